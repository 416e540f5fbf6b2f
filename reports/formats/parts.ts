import type { Colors } from "picocolors/types.js";
import { spec } from "../../spec/spec.js";
import { MISTAKES } from "../../suites/adapters/fault.js";
import type { Difference, Verdict } from "../../suites/judge/verdict.js";
import { clip, firstOf, printable, table } from "../../support/text.js";

/** Some lines under one label. A part without lines is left out. */
export type Part = [label: string, lines: readonly string[]];

const MOST_LINES = 6;
const MOST_DIFFERENCES = 10;
const LONGEST_VALUE = 200;
const LABEL_WIDTH = 9;
/** Of the cell with the expected value, for the actual one to stand beside it. */
const WIDEST_SIDE_BY_SIDE = 30;

function differenceLines(differences: readonly Difference[]): string[] {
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

/** What went wrong in one case. */
export const verdictParts = ({
  differences = [],
  points = [],
  reason,
  log,
  mistake,
}: Omit<Verdict, "outcome">): Part[] => [
  ["differs", differenceLines(differences)],
  [
    "rests on",
    firstOf(
      points.map((point) => `${point}: ${spec.points.get(point)?.statement ?? ""}`),
      MOST_LINES,
    ),
  ],
  ["error", reason === undefined ? [] : [reason]],
  ["stderr", (log?.split("\n").slice(-MOST_LINES) ?? []).map((line) => clip(line, LONGEST_VALUE))],
  ["fix", mistake ? [MISTAKES[mistake].fix] : []],
];

export const partLines = (parts: readonly Part[], colors: Colors): string[] =>
  parts.flatMap(([label, lines]) =>
    lines.map((line, index) => `  ${colors.dim((index === 0 ? label : "").padEnd(LABEL_WIDTH))}${printable(line)}`),
  );
