import picocolors from "picocolors";
import type { Colors } from "picocolors/types.js";
import type { Outcome } from "../../suites/judge/verdict.js";
import { brief, clip, counted, firstOf, formatCount, printable } from "../../support/text.js";
import type { Example } from "../analysis/example.js";
import type { Finding } from "../analysis/findings.js";
import { divergenceParts } from "./divergence-text.js";
import { type Part, partLines, verdictParts } from "./parts.js";
import { LONGEST_LINE } from "./phrases.js";

// One finding and its example as text, for the terminal and for the report files.

const TINTS = {
  passed: "green",
  failed: "red",
  doubtful: "yellow",
  skipped: "dim",
  errored: "magenta",
} as const satisfies Record<Outcome, keyof Colors>;

const MOST_NAMES = 6;
const MOST_LINES = 24;
const LONGEST_SOURCE = 100;

const namesOf = (names: readonly string[]): string => firstOf(names.map(printable), MOST_NAMES).join(", ");

const isIdle = (line: string | undefined): boolean => line !== undefined && /^nop( +nop)*$/.test(line);

/** Shrinking leaves NOPs where sets were, and a run of them reads best as one line. */
export function sourceLines(source: string): string[] {
  const lines = source.split("\n").map((line) => line.trim());
  return lines.flatMap((line, at) => {
    if (!isIdle(line)) return [line];
    if (isIdle(lines[at - 1])) return [];
    const end = lines.findIndex((each, index) => index > at && !isIdle(each));
    const count = (end < 0 ? lines.length : end) - at;
    return [count > 1 ? `nop  ; ${count} sets` : "nop"];
  });
}

/** How the whole case got to its failure, and what had to run before it. */
export function historyParts({ divergence, after = [] }: Example): Part[] {
  const earlier = after.map(({ id, source }) => `${id}: ${clip(sourceLines(source).join("; "), LONGEST_SOURCE)}`);
  return [...(divergence ? divergenceParts(divergence) : []), ["needs", firstOf(earlier, MOST_NAMES)]];
}

function exampleParts(example: Example): Part[] {
  const { id, shrunk, source, words, inputs, page, replay } = example;
  return [
    ["case", [id]],
    ...historyParts(example),
    [shrunk ? "shrunk" : "source", firstOf(sourceLines(source), MOST_LINES)],
    ["words", words.length > 0 ? [firstOf(words, MOST_LINES).join(" ")] : []],
    ["inputs", inputs.length > 0 ? [inputs.map(({ name, value }) => `${name}=${value}`).join(" ")] : []],
    ...verdictParts(example),
    ["manual", page ? [`page ${page}`] : []],
    ["replay", [replay]],
  ];
}

export const exampleLines = (example: Example, colors: Colors): string[] => partLines(exampleParts(example), colors);

/** A further example is there to be compared with the first, so it is brief. */
function otherLines(example: Example, colors: Colors): string[] {
  const parts = exampleParts({ ...example, divergence: undefined, words: [], page: "" }).slice(1);
  const [[, code] = ["", []], ...rest] = parts.filter(([, lines]) => lines.length > 0);
  return partLines([["also", code], ...rest], colors);
}

/** Such as `12 execute cases, 3 of them doubtful`. */
export const casesText = (finding: Finding): string =>
  [
    counted(finding.count, `${finding.op} case`),
    ...(["errored", "doubtful"] as const).flatMap((outcome) => {
      const count = finding[outcome];
      return count ? [`${formatCount(count)} of them ${outcome}`] : [];
    }),
  ].join(", ");

export function findingHeadline(finding: Finding, colors: Colors): string {
  const { outcome, cause, known } = finding;
  const tag = colors[TINTS[outcome]](`${known ? "known " : ""}${outcome.toUpperCase()}`);
  return `${colors.bold(`${tag} ${printable(cause)}`)} ${colors.dim(`(${casesText(finding)})`)}`;
}

/** The instructions that it is known to need say more than the subjects of the cases that ran into it. */
export const placesOf = ({ instructions, subjects, op }: Finding): readonly string[] =>
  instructions?.length && op !== "check" ? instructions : subjects.map(({ name }) => name);

function detailLines({ hint, example, others = [] }: Finding, colors: Colors): string[] {
  return [
    ...partLines([["hint", hint ? [hint] : []]], colors),
    ...exampleLines(example, colors),
    ...others.flatMap((other) => otherLines(other, colors)),
  ];
}

export function findingLines(finding: Finding, colors: Colors): string[] {
  const { when = [], fields } = finding;
  const scope = [
    `in ${namesOf(placesOf(finding))}`,
    ...(when.length > 0 ? [`only with ${namesOf(when)}`] : []),
    ...(fields.length > 0 ? [`wrong: ${namesOf(fields.map(({ name }) => name))}`] : []),
  ];
  return [findingHeadline(finding, colors), `  ${scope.join("; ")}`, ...detailLines(finding, colors), ""];
}

export const headlineOf = (finding: Finding): string =>
  `${finding.known ? "known " : ""}${finding.outcome}: ${brief(finding.cause)} (${casesText(finding)})`;

const NO_COLORS = picocolors.createColors(false);

/** A finding's examples, as the terminal shows them. */
export const exampleText = (finding: Finding): string =>
  detailLines(finding, NO_COLORS)
    .map((line) => brief(line, LONGEST_LINE))
    .join("\n");
