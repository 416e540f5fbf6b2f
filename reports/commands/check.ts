import type { Obstacle } from "../../reference/rules/files.js";
import { isError, type Located, type Violation } from "../../reference/rules/violation.js";
import { spec } from "../../spec/spec.js";
import { hex32 } from "../../support/hex.js";
import { jsonText } from "../../support/json.js";
import { counted, printable } from "../../support/text.js";
import { sarifOf } from "./sarif.js";

const DIAGNOSTICS_FORMAT = 1;

const statements = new Map(spec.rules.map(({ id, statement }) => [id, statement]));

/** As compilers write it, so that editors can follow it. Code without text has its address instead. */
const positionOf = ({ file, line, column, where }: Located): string =>
  line > 0 ? `${file}:${line}:${column}` : `${file}: ${where}`;

function linesOf(violation: Violation): string[] {
  const { severity, rule, message, other, page, fix } = violation;
  return [
    `${positionOf(violation)}: ${severity}: ${message} [${rule}]`,
    ...(other ? [`${positionOf(other)}: note: \`${other.text}\` is here`] : []),
    `  rule ${rule}, manual ${page.replaceAll(" ", ", ")}: ${statements.get(rule)}`,
    `  fix: ${fix}`,
  ];
}

function totalsOf(violations: readonly Violation[]): { errors: number; warnings: number } {
  const errors = violations.filter(isError).length;
  return { errors, warnings: violations.length - errors };
}

/** Nothing, if there is nothing to report. */
function textOf(violations: readonly Violation[]): string {
  if (violations.length === 0) return "";
  const { errors, warnings } = totalsOf(violations);
  const lines = [...violations.flatMap(linesOf), `${counted(errors, "error")}, ${counted(warnings, "warning")}`];
  return lines.map((line) => `${printable(line)}\n`).join("");
}

const placeOf = ({ file, line, column, address, text }: Located): object => ({
  file,
  ...(line > 0 && { line, column }),
  ...(address !== undefined && { address: hex32(address) }),
  instruction: text,
});

function jsonOf(violations: readonly Violation[], obstacles: readonly Obstacle[]): object {
  const listed = violations.map((violation) => {
    const { rule, severity, other, message, fix, page } = violation;
    return { rule, severity, ...placeOf(violation), other: other && placeOf(other), message, fix, page };
  });
  const unchecked = obstacles.map(({ file, line, column, message }) => ({
    file,
    ...(line > 0 && { line, column }),
    message,
  }));
  const { errors, warnings } = totalsOf(violations);
  return { format: DIAGNOSTICS_FORMAT, errors: errors + unchecked.length, warnings, violations: listed, unchecked };
}

/** The ways to write broken rules. For people, what kept a file from being checked goes to standard error. */
export const DIAGNOSTICS = {
  text: textOf,
  json: (violations: readonly Violation[], obstacles: readonly Obstacle[]): string =>
    jsonText(jsonOf(violations, obstacles)),
  sarif: (violations: readonly Violation[], obstacles: readonly Obstacle[]): string =>
    jsonText(sarifOf(violations, obstacles)),
};
