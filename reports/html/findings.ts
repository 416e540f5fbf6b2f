import { spec } from "../../spec/spec.js";
import { MISTAKES } from "../../suites/adapters/fault.js";
import type { Difference } from "../../suites/judge/verdict.js";
import { brief, firstOf } from "../../support/text.js";
import type { Example } from "../analysis/example.js";
import type { Finding } from "../analysis/findings.js";
import { withinBytes } from "../formats/budget.js";
import { casesText, historyParts, placesOf, sourceLines } from "../formats/finding-text.js";
import { LONGEST_LINE, listOf } from "../formats/phrases.js";
import { render } from "./templates.js";

/** The rest of a page is about 1.5 MB at most, and the whole must stay under 5. */
const FULL_BYTES = 1_500_000;
const HEADLINE_BYTES = 300_000;
const MOST_IN_FULL = 200;
const OPEN_AT_FIRST = 2;
const MOST_LINES = 40;
const MOST_ROWS = 24;
const LONGEST_COMMAND = 4000;

interface Stretch {
  text: string;
  readonly differs: boolean;
}

/** Values of one length are compared digit by digit. Others differ between their common start and end. */
function stretchesOf(text: string, other: string): Stretch[] {
  const [own, theirs] = [[...text], [...other]];
  const start = own.findIndex((character, at) => character !== theirs[at]);
  const end = own.findLastIndex((character, at) => character !== theirs[at + theirs.length - own.length]);
  const stretches: Stretch[] = [];
  for (const [at, character] of own.entries()) {
    const differs = own.length === theirs.length ? character !== theirs[at] : start >= 0 && at >= start && at <= end;
    const last = stretches.at(-1);
    if (last?.differs === differs) last.text += character;
    else stretches.push({ text: character, differs });
  }
  return stretches;
}

function differenceView({ field, expected, actual, standing }: Difference) {
  const [wanted, given] = [brief(expected, LONGEST_LINE), brief(actual, LONGEST_LINE)];
  return {
    field: brief(field),
    values: [stretchesOf(wanted, given), stretchesOf(given, wanted)],
    isDoubtful: standing !== "firm",
  };
}

const blockOf = (lines: readonly string[]): string => lines.map((line) => brief(line, LONGEST_LINE)).join("\n");

function exampleView(example: Example, index: number) {
  const { differences = [], points = [], mistake, reason, log } = example;
  return {
    isOther: index > 0,
    shrunk: example.shrunk,
    history: historyParts(example).flatMap(([label, lines]) =>
      lines.length > 0 ? [{ label, text: blockOf(lines) }] : [],
    ),
    id: brief(example.id, LONGEST_LINE),
    page: brief(example.page),
    source: blockOf(firstOf(sourceLines(example.source), MOST_LINES)),
    words: brief(firstOf(example.words, MOST_LINES).join(" "), LONGEST_LINE),
    inputs: example.inputs.slice(0, MOST_LINES).map(({ name, value }) => ({ name: brief(name), value: brief(value) })),
    differences: differences.slice(0, MOST_ROWS).map(differenceView),
    moreDifferences: Math.max(0, differences.length - MOST_ROWS),
    points: points
      .slice(0, MOST_ROWS)
      .map((id) => ({ id: brief(id), statement: spec.points.get(id)?.statement ?? "" })),
    reason: reason && brief(reason, LONGEST_LINE),
    // Handlebars has a helper named log.
    stderr: log && blockOf(log.split("\n").slice(-MOST_ROWS)),
    fix: mistake && MISTAKES[mistake].fix,
    replay: brief(example.replay, LONGEST_COMMAND),
  };
}

const headlineView = (finding: Finding) => ({
  outcome: finding.outcome,
  known: finding.known,
  cause: brief(finding.cause),
  cases: casesText(finding),
  subjects: listOf(placesOf(finding)),
  when: listOf(finding.when ?? []),
  fields: listOf(finding.fields.map(({ name }) => name)),
  hint: finding.hint && brief(finding.hint, LONGEST_LINE),
});

export const findingId = (index: number, run = 0): string => `finding-${run > 0 ? `${run}-` : ""}${index + 1}`;

/** As many findings in full as there is room for, and then as many headlines. `runs` share the room of one page. */
export function findingsView(findings: readonly Finding[], run = 0, runs = 1) {
  const full = withinBytes(FULL_BYTES / runs, findings.slice(0, MOST_IN_FULL / runs), (finding, index) =>
    render("finding", {
      ...headlineView(finding),
      id: findingId(index, run),
      isOpen: runs === 1 && index < OPEN_AT_FIRST && !finding.known,
      examples: [finding.example, ...(finding.others ?? [])].map(exampleView),
    }),
  );
  const headlines = withinBytes(HEADLINE_BYTES / runs, findings.slice(full.length), (finding) =>
    render("headline", headlineView(finding)),
  );
  return { total: findings.length, full, headlines, left: findings.length - full.length - headlines.length };
}
