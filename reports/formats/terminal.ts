import picocolors from "picocolors";
import { countsAgainst, OUTCOMES } from "../../suites/judge/verdict.js";
import { clip, counted, firstOf, formatCount, printable, table } from "../../support/text.js";
import { statusesOf } from "../analysis/blame.js";
import { type Column, suitesIn } from "../analysis/comparison.js";
import { type Counts, noCounts, sumOf } from "../analysis/counts.js";
import { withinOffer } from "../analysis/offered.js";
import { WRONG } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { findingHeadline, findingLines } from "./finding-text.js";
import { coverageTextOf, isPassInPart, notOfferedOf, verdictTextOf } from "./phrases.js";

export type Colors = ReturnType<typeof picocolors.createColors>;

/** Colour goes to a terminal only, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const forced = Boolean(FORCE_COLOR) && FORCE_COLOR !== "0";
  return picocolors.createColors(!NO_COLOR && (forced || (stream.isTTY === true && TERM !== "dumb")));
}

const MOST_FINDINGS = 10;
/** Shown in full only when nothing failed, so that they do not push failures off the screen. */
const MOST_DOUBTS = 3;
const MOST_POINTS = 10;
const MOST_ROWS = 25;
const MOST_SKIPS = 6;
const LONGEST_REASON = 200;
/** One failure ranks above any likely count of doubts. */
const FAILURE_WEIGHT = 2 ** 24;

const countRows = (heading: string, rows: readonly (readonly [string, Counts])[]): string[] =>
  table([
    [heading, ...OUTCOMES],
    ...rows.map(([name, counts]) => [printable(name), ...OUTCOMES.map((outcome) => formatCount(counts[outcome]))]),
  ]);

/** The instructions, rules and features with something wrong, worst first. */
function subjectLines(summary: Summary, all: boolean): string[] {
  const { subjects } = summary;
  const statuses = statusesOf(summary);
  const rows = Object.entries(subjects).map(([name, row]): [string, Counts] => [name, sumOf(Object.values(row))]);
  const badness = ({ failed, errored, doubtful }: Counts): number => (failed + errored) * FAILURE_WEIGHT + doubtful;
  const isWrong = (name: string): boolean => WRONG.some((outcome) => statuses.get(name) === outcome);
  const wrong = rows.filter(([, counts]) => badness(counts) > 0).sort(([, a], [, b]) => badness(b) - badness(a));
  const blamed = rows
    .filter(([name, counts]) => badness(counts) === 0 && isWrong(name))
    .map(([name]) => printable(name));
  const untried = rows.filter(([name]) => statuses.get(name) === "skipped").length;
  const bad = wrong.length + blamed.length;
  const listed = all || wrong.length > 0 ? countRows("instruction, rule or feature", all ? rows : wrong) : [];
  const overview = `By instruction, rule and feature: ${rows.length - bad - untried} right, ${bad} wrong or doubtful, ${untried} not supported.`;
  const elsewhere =
    blamed.length > 0 ? [`Wrong only in the cases of others: ${firstOf(blamed, MOST_ROWS).join(", ")}.`] : [];
  return [overview, ...(all ? listed : firstOf(listed, MOST_ROWS)), ...elsewhere, ""];
}

function verdictLine(summary: Summary, colors: Colors): string {
  const tint =
    summary.verdict === "passed" && !isPassInPart(summary)
      ? colors.green
      : summary.verdict === "failed"
        ? colors.red
        : colors.yellow;
  const counts = OUTCOMES.map((outcome) => `${formatCount(summary[outcome])} ${outcome}`).join(", ");
  return `${colors.bold(tint(verdictTextOf(summary).toUpperCase()))}: ${counts}`;
}

/** With `all`, the points on which nothing differed too. */
function pointLines({ points = [] }: Summary, all: boolean): string[] {
  const rows = points
    .filter(({ differed }) => all || differed > 0)
    .map(({ id, agreed, differed, unclear }) => [printable(id), ...[agreed, differed, unclear].map(formatCount)]);
  const lines = table([["doubtful point", "agreed", "differed", "unclear"], ...rows]);
  return rows.length === 0 ? [] : [...(all ? lines : firstOf(lines, MOST_POINTS + 1)), ""];
}

function noteLines(summary: Summary): string[] {
  const { skips, baseline, notOffered, leftOut, stopped, command, doubtful, strict } = summary;
  return [
    ...(notOffered.skipped > 0 ? [`Not offered, so skipped: ${notOfferedOf(summary)}.`] : []),
    ...firstOf(
      skips.map(({ name, count }) => `Skipped ${formatCount(count)}: ${clip(printable(name), LONGEST_REASON)}`),
      MOST_SKIPS,
    ),
    ...(command === "replay" ? [] : [`Coverage passed: ${coverageTextOf(summary)}.`]),
    ...(doubtful > 0 && !strict
      ? ["Doubtful cases rest on evidence other than the manual, and fail only with --strict."]
      : []),
    ...(baseline
      ? [`Baseline: ${counted(baseline.known, "known failure")}, ${counted(baseline.regressions, "regression")}.`]
      : []),
    ...firstOf(
      (baseline?.fixed ?? []).map((name) => `Now passes, and can leave the baseline: ${printable(name)}`),
      MOST_ROWS,
    ),
    ...leftOut.map((words) => `Left out: ${words}.`),
    ...stopped.map((reason) => `Incomplete: ${printable(reason)}.`),
  ];
}

/** With `verbose`, every finding and every instruction is shown. */
export function renderSummary(summary: Summary, colors: Colors, verbose = false): string {
  const { implementation, suiteVersion, seed, shard, findings, seconds } = summary;
  const offered = withinOffer(summary);
  const fresh = findings.filter(({ known }) => !known);
  const grave = fresh.filter(({ outcome }) => countsAgainst(outcome, summary.strict)).length;
  const inFull = verbose ? findings : fresh.slice(0, Math.min(MOST_FINDINGS, grave || MOST_DOUBTS));
  const headlines = findings.slice(inFull.length).map((finding) => findingHeadline(finding, colors));
  const facts = [
    `suite ${printable(suiteVersion)}`,
    `seed ${seed}`,
    ...(shard ? [`shard ${shard.index}/${shard.count}`] : []),
    `${seconds.toFixed(1)} s`,
  ];
  return [
    `${colors.bold(printable(`${implementation.name} ${implementation.version}`))} ${colors.dim(`(${facts.join(", ")})`)}`,
    "",
    ...inFull.flatMap((finding) => findingLines(finding, colors)),
    ...(headlines.length > 0 ? [...firstOf(headlines, MOST_ROWS), ""] : []),
    ...subjectLines(offered, verbose),
    ...pointLines(summary, verbose),
    ...countRows(
      "suite",
      suitesIn([summary]).map((suite) => [suite, summary.suites[suite] ?? noCounts()]),
    ),
    "",
    ...noteLines(offered),
    verdictLine(summary, colors),
    "",
  ].join("\n");
}

/** The summary of each run, and their labels if there are several. */
export function renderRuns(runs: readonly Column[], colors: Colors, verbose = false): string {
  const labels = runs.map(({ label }) => `  ${label}\n`).join("");
  return [
    ...runs.map(({ summary }) => renderSummary(summary, colors, verbose)),
    ...(runs.length > 1 ? [`These are separate runs, compared side by side and not merged:\n${labels}`] : []),
  ].join("\n");
}

export const pageLine = (path: string): string => `Report: ${printable(path)}\n`;
