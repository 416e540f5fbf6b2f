import { WORD_BITS } from "../../spec/pattern.js";
import { Fraction, fixedPoint, numeric, type Quantity, whole } from "./fraction.js";
import { SourceError } from "./scanner.js";

type Unary = (a: Quantity, column: number) => Quantity;
export type Binary = (a: Quantity, b: Quantity, column: number) => Quantity;
type Plain = (a: number, b: number) => number;

export function checked(value: number, column: number): number {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value + 0;
  throw new SourceError("the value is too large, or comes from a division by zero", column);
}

const test =
  (holds: (a: number, b: number) => unknown): Binary =>
  (a, b) =>
    holds(numeric(a), numeric(b)) ? 1 : 0;

const onWholes =
  (operate: Plain): Binary =>
  (a, b, column) =>
    checked(operate(whole(a, column), whole(b, column)), column);

const bitwise = (operate: (a: bigint, b: bigint) => bigint): Binary =>
  onWholes((a, b) => Number(operate(BigInt(a), BigInt(b))));

/** A fraction on either side gives a fraction. */
const arithmetic =
  (operate: Plain): Binary =>
  (a, b, column) => {
    const exact = checked(operate(numeric(a), numeric(b)), column);
    return typeof a === "number" && typeof b === "number" ? Math.trunc(exact) + 0 : new Fraction(exact);
  };

const subtract = arithmetic((a, b) => a - b);

/** As in C, loosest first. */
const LEVELS: readonly Record<string, Binary>[] = [
  { "||": test((a, b) => a || b) },
  { "&&": test((a, b) => a && b) },
  { "|": bitwise((a, b) => a | b) },
  { "^": bitwise((a, b) => a ^ b) },
  { "&": bitwise((a, b) => a & b) },
  { "==": test((a, b) => a === b), "!=": test((a, b) => a !== b) },
  {
    "<": test((a, b) => a < b),
    "<=": test((a, b) => a <= b),
    ">": test((a, b) => a > b),
    ">=": test((a, b) => a >= b),
  },
  { "<<": onWholes((a, b) => Math.floor(a * 2 ** b)), ">>": onWholes((a, b) => Math.floor(a / 2 ** b)) },
  { "+": arithmetic((a, b) => a + b), "-": subtract },
  { "*": arithmetic((a, b) => a * b), "/": arithmetic((a, b) => a / b), "%": arithmetic((a, b) => a % b) },
];
export const BINARY = new Map(
  LEVELS.flatMap((level, rank) => Object.entries(level).map(([symbol, apply]) => [symbol, { rank, apply }])),
);
export const OPERATOR = /\|\||&&|<<|>>|[<>=!]=|[-+*/%&|^<>]/y;

export const UNARY: Readonly<Record<string, Unary>> = {
  "-": (a, column) => subtract(0, a, column),
  "+": (a) => a,
  "~": (a, column) => -whole(a, column) - 1,
  "!": (a) => Number(!numeric(a)),
};

export const CONVERSIONS: ReadonlyMap<string, Unary> = new Map<string, Unary>([
  ["@CVI", (a, column) => checked(Math.trunc(numeric(a)), column)],
  ["@CVF", (a) => new Fraction(numeric(a))],
  ["@FRC", (a, column) => fixedPoint(new Fraction(numeric(a)), WORD_BITS, column)],
]);
