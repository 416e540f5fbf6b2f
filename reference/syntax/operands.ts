import { registersByName } from "../../spec/spec.js";
import { BANK_SIZE } from "../encoding/names.js";
import type { Size } from "../encoding/select.js";
import { type Expression, mapped, parseExpression, type Stop } from "./expression.js";
import { whole } from "./fraction.js";
import { type Scanner, SourceError } from "./scanner.js";

/** An operand as written. An `address` is a branch target or an absolute memory operand. */
export type SourceOperand = { readonly column: number; readonly size?: Size } & (
  | { readonly kind: "register"; readonly name: string; readonly negated: boolean }
  | { readonly kind: "immediate" | "address"; readonly value: Expression }
  | {
      readonly kind: "memory";
      readonly base: string;
      readonly index?: string;
      readonly update?: "+" | "-";
      readonly value?: Expression;
    }
);

/** The compiler's labels look like limit tags, and no instruction names one, so those stay symbols. */
const WHOLE_REGISTERS = [
  ...[...registersByName.values()].filter(({ bits }) => bits > 1).map(({ name }) => name),
  ...Array.from({ length: BANK_SIZE }, (_, number) => `b${number}`),
  "sp",
  "osp",
];
/** Each name maps to itself, so that all its uses share one string. */
const REGISTER_NAMES = new Map(
  WHOLE_REGISTERS.flatMap((whole) => ["", ".h", ".l", ".e"].map((part) => [whole + part, whole + part] as const)),
);

export const isRegisterName = (name: string): boolean => REGISTER_NAMES.has(name.toLowerCase());

/** Whether a name is numbered as registers are, and yet is none, as D16. */
export const isMisnumbered = (name: string): boolean => /^([drnmb]|lc|sa)\d+$/i.test(name) && !isRegisterName(name);

/** Code for Motorola's earlier DSPs names a memory space before an address. */
export function refuseMemorySpace(scanner: Scanner): void {
  const { column } = scanner;
  const space = scanner.match(/[xylp]:/iy);
  if (space)
    throw new SourceError(
      `the SC140 has one address space for code and data, and no X or Y memory: leave out "${space}"`,
      column,
    );
}

function parseRegister(scanner: Scanner): string | undefined {
  const { offset } = scanner;
  const name = REGISTER_NAMES.get(scanner.name()?.toLowerCase() ?? "");
  if (!name) scanner.offset = offset;
  return name;
}

const parseSize = (scanner: Scanner): Size | undefined => scanner.match(/[<>]/y) as Size | undefined;

function parseRegisters(scanner: Scanner, column: number): SourceOperand | undefined {
  const negated = scanner.take("-");
  if (!negated) scanner.take("+");
  let name = parseRegister(scanner);
  if (!name) return undefined;
  while (scanner.take(":")) name += `:${parseRegister(scanner) ?? scanner.expected("a register")}`;
  return { kind: "register", name, negated, column };
}

function parseIndirect(scanner: Scanner, column: number): SourceOperand | undefined {
  const base = scanner.take("(") ? parseRegister(scanner) : undefined;
  if (!base) return undefined;
  if (scanner.take(")")) {
    const update = scanner.match(/[-+]/y) as "+" | "-" | undefined;
    return { kind: "memory", base, update, index: update && parseRegister(scanner), column };
  }
  if (!/[-+]/.test(scanner.peek())) scanner.expected('"+", "-" or ")"');
  const index = scanner.attempt(() => (scanner.take("+") ? parseRegister(scanner) : undefined));
  const marked = index ? undefined : scanner.match(/[-+][<>]/y);
  const written = index ? undefined : parseExpression(scanner);
  scanner.expect(")");
  const negated = written && mapped(written, (value) => 0 - whole(value, column));
  const size = marked?.charAt(1) as Size | undefined;
  return { kind: "memory", base, index, value: marked?.startsWith("-") ? negated : written, size, column };
}

export function parseOperand(scanner: Scanner, stops: Stop): SourceOperand {
  const { column } = scanner;
  if (scanner.take("#"))
    return { kind: "immediate", size: parseSize(scanner), value: parseExpression(scanner, stops), column };
  const named =
    scanner.attempt(() => parseRegisters(scanner, column)) ?? scanner.attempt(() => parseIndirect(scanner, column));
  if (named) return named;
  refuseMemorySpace(scanner);
  const enclosed = scanner.match(/\((?=\s*[<>])/y);
  const operand: SourceOperand = {
    kind: "address",
    size: parseSize(scanner),
    value: parseExpression(scanner, stops),
    column,
  };
  if (enclosed) scanner.expect(")");
  return operand;
}
