import picocolors from "picocolors";
import type { Colors } from "picocolors/types.js";
import { spec } from "../../spec/spec.js";
import { MISTAKES } from "../../suites/adapters/fault.js";
import type { Outcome } from "../../suites/judge/verdict.js";
import { brief, clip, counted, firstOf, printable, table } from "../../support/text.js";
import type { Counted } from "../analysis/counts.js";
import type { Example } from "../analysis/example.js";
import type { Finding } from "../analysis/findings.js";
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
const MOST_DIFFERENCES = 10;
const LONGEST_VALUE = 200;
const LABEL_WIDTH = 9;
/** Of the cell with the expected value, for the actual one to stand beside it. */
const WIDEST_SIDE_BY_SIDE = 30;

const namesOf = (items: readonly Counted[]): string =>
  firstOf(
    items.map(({ name }) => printable(name)),
    MOST_NAMES,
  ).join(", ");

function differenceLines({ differences = [] }: Example): string[] {
  const shown = (value: string): string => clip(printable(value), LONGEST_VALUE);
  const rows = differences.map(({ field, expected, actual, standing }) => [
    shown(field),
    `expected ${shown(expected)}`,
    `actual ${shown(actual)}`,
    standing === "firm" ? "" : "(doubtful)",
  ]);
  // Text is easier to compare when one line stands under the other.
  const isLong = rows.some(([, expected = ""]) => expected.length > WIDEST_SIDE_BY_SIDE);
  const lines = table(
    isLong
      ? rows.flatMap(([field = "", expected = "", actual = "", note = ""]) => [
          [field, expected, note],
          ["", actual.replace(" ", "   "), ""],
        ])
      : rows,
    4,
  );
  return firstOf(lines, MOST_DIFFERENCES);
}

export function exampleLines(example: Example, colors: Colors): string[] {
  const { id, source, words, inputs, page, points = [], mistake, reason, log, replay } = example;
  const parts: [label: string, lines: readonly string[]][] = [
    ["case", [id]],
    ["source", firstOf(source.split("\n"), MOST_LINES)],
    ["words", words.length > 0 ? [firstOf(words, MOST_LINES).join(" ")] : []],
    ["inputs", inputs.length > 0 ? [inputs.map(({ name, value }) => `${name}=${value}`).join(" ")] : []],
    ["differs", differenceLines(example)],
    [
      "rests on",
      firstOf(
        points.map((point) => `${point}: ${spec.points.get(point)?.statement ?? ""}`),
        MOST_NAMES,
      ),
    ],
    ["error", reason === undefined ? [] : [reason]],
    [
      "stderr",
      log
        ?.split("\n")
        .slice(-MOST_NAMES)
        .map((line) => clip(line, LONGEST_VALUE)) ?? [],
    ],
    ["fix", mistake ? [MISTAKES[mistake].fix] : []],
    ["manual", page ? [`page ${page}`] : []],
    ["replay", [replay]],
  ];
  return parts.flatMap(([label, lines]) =>
    lines.map((line, index) => `  ${colors.dim((index === 0 ? label : "").padEnd(LABEL_WIDTH))}${printable(line)}`),
  );
}

export function findingHeadline({ outcome, op, cause, count, known }: Finding, colors: Colors): string {
  const tag = colors[TINTS[outcome]](`${known ? "known " : ""}${outcome.toUpperCase()}`);
  return `${colors.bold(`${tag} ${printable(cause)}`)} ${colors.dim(`(${counted(count, `${op} case`)})`)}`;
}

export function findingLines(finding: Finding, colors: Colors): string[] {
  const { subjects, fields, example } = finding;
  const scope = `in ${namesOf(subjects)}${fields.length > 0 ? `; wrong: ${namesOf(fields)}` : ""}`;
  return [findingHeadline(finding, colors), `  ${scope}`, ...exampleLines(example, colors), ""];
}

export const headlineOf = ({ known, outcome, cause, count, op }: Finding): string =>
  `${known ? "known " : ""}${outcome}: ${brief(cause)} (${counted(count, `${op} case`)})`;

const NO_COLORS = picocolors.createColors(false);

/** A finding's smallest case, as the terminal shows it. */
export const exampleText = ({ example }: Finding): string =>
  exampleLines(example, NO_COLORS)
    .map((line) => brief(line, LONGEST_LINE))
    .join("\n");
