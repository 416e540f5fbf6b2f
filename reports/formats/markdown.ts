import { OUTCOMES } from "../../suites/judge/verdict.js";
import { brief, counted, formatCount } from "../../support/text.js";
import { type Column, comparedSubjects, suitesIn } from "../analysis/comparison.js";
import { type Counts, noCounts, totalOf } from "../analysis/counts.js";
import type { Finding } from "../analysis/findings.js";
import { withinOffer } from "../analysis/offered.js";
import { countsIn, countsText, STATUSES, statusOf, WRONG } from "../analysis/status.js";
import type { RunVerdict, Summary } from "../analysis/summary.js";
import { PAGE_FILE } from "../html/anchor.js";
import { withinBytes } from "./budget.js";
import { exampleText, headlineOf } from "./finding-text.js";
import {
  coverageTextOf,
  factsOf,
  fixedOf,
  gapsOf,
  isPassInPart,
  LONGEST_LINE,
  meaningOf,
  nameOf,
  notOfferedOf,
  verdictTextOf,
} from "./phrases.js";
import { escapeXml } from "./xml.js";

// GitHub drops a job summary of more than 1 MiB. The parts that can grow share much less than that.
const FINDING_BYTES = 200_000;
const TABLE_BYTES = 100_000;
const MOST_FINDINGS = 25;

const MARKS: Record<RunVerdict, string> = { passed: "✅", failed: "❌", incomplete: "⚠️", "nothing judged": "⚠️" };

/** Whatever could begin markup, a link or a mention becomes a character reference, which is always text. */
const quoted = (text: string): string =>
  `<code>${text.replace(/[&<>"`*_[\]|\\~$!@:]|(?<=www)\./gi, (character) => `&#${character.charCodeAt(0)};`)}</code>`;

const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
const more = (left: number, noun: string): string[] =>
  left > 0 ? [`And ${counted(left, noun)} more, in ${PAGE_FILE}.`] : [];
const bullets = (items: readonly string[]): string => items.map((item) => `- ${quoted(item)}`).join("\n");
const folded = (title: string, body: string): string => `<details><summary>${title}</summary>\n\n${body}\n\n</details>`;
const document = (blocks: readonly string[]): string => `${blocks.join("\n\n")}\n`;

function table(headings: readonly string[], rows: readonly (readonly string[])[], align = "--:"): string {
  const shown = withinBytes(TABLE_BYTES, rows, row);
  const head = [row(headings), row(headings.map((_, column) => (column === 0 ? ":--" : align)))];
  return [[...head, ...shown].join("\n"), ...more(rows.length - shown.length, "row")].join("\n\n");
}

const countCells = (counts: Counts): string[] => OUTCOMES.map((outcome) => formatCount(counts[outcome]));
const verdictOf = (summary: Summary): string =>
  `${MARKS[isPassInPart(summary) ? "incomplete" : summary.verdict]} ${verdictTextOf(summary)}`;

function findingBlocks(findings: readonly Finding[], bytes: number): string[] {
  const shown = withinBytes(bytes, findings.slice(0, MOST_FINDINGS), (finding) =>
    folded(quoted(headlineOf(finding)), `<pre>${escapeXml(exampleText(finding))}</pre>`),
  );
  return [...shown, ...more(findings.length - shown.length, "finding")];
}

const section = (title: string, items: readonly unknown[], ...blocks: string[]): string[] =>
  items.length > 0 ? [`### ${title}`, ...blocks] : [];

export function renderMarkdown(whole: Summary): string {
  const summary = withinOffer(whole);
  const { suites, subjects, findings, skips, leftOut, notOffered, points = [] } = summary;
  const [gaps, fixed] = [gapsOf(summary), fixedOf(summary)];
  const wrong = Object.entries(subjects)
    .map(([name, bySuite]) => ({ name, counts: countsIn(bySuite) }))
    .filter(({ counts }) => WRONG.some((outcome) => counts[outcome] > 0))
    .sort((a, b) => b.counts.failed + b.counts.errored - a.counts.failed - a.counts.errored)
    .map(({ name, counts }) => [quoted(brief(name)), ...countCells(counts)]);
  const doubts = points.map(({ id, agreed, differed, unclear }) => [
    quoted(brief(id)),
    ...[agreed, differed, unclear].map(formatCount),
  ]);
  const bySuite = suitesIn([summary])
    .filter((suite) => totalOf(suites[suite] ?? noCounts()) > 0)
    .map((suite) => [quoted(brief(suite)), ...countCells(suites[suite] ?? noCounts())]);
  const skipped = skips.map(({ name, count }) => [quoted(brief(name, LONGEST_LINE)), formatCount(count)]);
  return document([
    `## SC140 conformance: ${verdictOf(summary)}`,
    [nameOf(summary), ...factsOf(summary)].map(quoted).join(" · "),
    meaningOf(summary),
    ...section("Left out", leftOut, bullets(leftOut)),
    ...section("Incomplete", gaps, bullets(gaps)),
    table(["Suite", ...OUTCOMES], [...bySuite, ["**all**", ...countCells(summary).map((cell) => `**${cell}**`)]]),
    `Coverage passed: ${coverageTextOf(summary)}.`,
    ...(notOffered.names.length > 0 ? [`Not offered: ${notOfferedOf(summary)}.`] : []),
    ...section("Findings", findings, ...findingBlocks(findings, FINDING_BYTES)),
    ...section(
      "Wrong or doubtful",
      wrong,
      folded(`${formatCount(wrong.length)} by name`, table(["Instruction, rule or feature", ...OUTCOMES], wrong)),
    ),
    ...section(
      "Doubtful points",
      doubts,
      folded(
        `${formatCount(points.filter(({ differed }) => differed > 0).length)} of ${formatCount(points.length)} differ`,
        table(["Point", "Cases that agreed", "Differed", "Unclear"], doubts),
      ),
    ),
    ...section("Skipped", skips, table(["Reason", "Cases"], skipped)),
    ...section("Now passing, and free to leave the baseline", fixed, bullets(fixed)),
  ]);
}

export function renderComparisonMarkdown(whole: readonly Column[]): string {
  const columns = whole.map((column) => ({ ...column, summary: withinOffer(column.summary) }));
  const labels = columns.map(({ label }) => quoted(label));
  const summaries = columns.map(({ summary }) => summary);
  const cellOf = (counts: Counts = noCounts()): string => `${STATUSES[statusOf(counts)].mark} ${countsText(counts)}`;
  const differing = comparedSubjects(columns)
    .filter(({ counts }) => new Set(counts.map(statusOf)).size > 1)
    .map(({ name, counts }) => [quoted(brief(name)), ...counts.map(cellOf)]);
  const overview = [
    ["Verdict", ...summaries.map(verdictOf)],
    [
      "Complete",
      ...summaries.map((summary) => (summary.complete ? "yes" : `no: ${quoted(brief(gapsOf(summary).join("; ")))}`)),
    ],
    ["Run", ...summaries.map((summary) => quoted(brief(factsOf(summary).join(", "))))],
    ...OUTCOMES.map((outcome) => [outcome, ...summaries.map((summary) => formatCount(summary[outcome]))]),
    ["Coverage passed", ...summaries.map(coverageTextOf)],
    ["Not offered", ...summaries.map(notOfferedOf)],
    ["Left out", ...summaries.map(({ leftOut }) => leftOut.map((words) => quoted(brief(words))).join(" "))],
    ...suitesIn(summaries).map((suite) => [
      quoted(brief(suite)),
      ...summaries.map(({ suites }) => cellOf(suites[suite])),
    ]),
  ];
  return document([
    `## SC140 conformance: ${counted(columns.length, "run")} compared`,
    table(["", ...labels], overview, ":--"),
    ...section("Where they differ", differing, table(["Instruction, rule or feature", ...labels], differing, ":--")),
    ...summaries.flatMap(({ findings }, index) =>
      section(`Findings for ${labels[index]}`, findings, ...findingBlocks(findings, FINDING_BYTES / columns.length)),
    ),
  ]);
}
