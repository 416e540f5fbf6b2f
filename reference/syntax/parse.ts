import type { Condition } from "../../spec/prefixes.js";
import { ISAP_MNEMONIC } from "../encoding/isap.js";
import { isMnemonic, takesOperands, unknownMnemonic } from "../encoding/spellings.js";
import { parseExpression } from "./expression.js";
import { isMisnumbered, isRegisterName, parseOperand, type SourceOperand } from "./operands.js";
import { Scanner, SourceError } from "./scanner.js";

export interface SourceInstruction {
  readonly kind: "instruction";
  /** In lower case. */
  readonly mnemonic: string;
  readonly operands: readonly SourceOperand[];
  /** As written. */
  readonly text: string;
  readonly column: number;
}

/** One piece of an execution set's text. */
export type Item =
  | SourceInstruction
  | { readonly kind: "condition"; readonly condition: Condition; readonly column: number }
  | { readonly kind: "mark"; readonly mark: "markA" | "markB"; readonly column: number }
  | { readonly kind: "isap"; readonly text: string; readonly column: number };

const CONDITIONS = new Map<string, Condition>([
  ["ift", "ift"],
  ["iff", "iff"],
  ["ifa", "always"],
]);
const MARKS = new Map<string, "markA" | "markB">([
  ["lpmarka", "markA"],
  ["lpmarkb", "markB"],
]);

/** Whether a word, in lower case, can begin an item. */
export const beginsItem = (word: string): boolean => isMnemonic(word) || CONDITIONS.has(word) || MARKS.has(word);

/** A copy without the spare room of a list that has grown. A long program keeps many short lists. */
export const trimmed = <T>(list: readonly T[]): T[] => list.slice();

/** Whether a name is that of a symbol. It may be an instruction's too. */
type IsSymbol = (name: string) => boolean;

/** After a name, these go on with an expression or a list, and begin no operand. */
const CONTINUATION = /\s*[,)]|[-+*/%|^<>=!]|\s+[-+*/%|^<>=!]+\s/y;

/** Whether an `&` after a value stands between two instructions, and is no operator. */
function separates({ text, offset }: Scanner, isSymbol: IsSymbol): boolean {
  const ahead = new Scanner(text, offset);
  if (["", "{"].includes(ahead.peek())) return true;
  const name = ahead.name() ?? "";
  CONTINUATION.lastIndex = ahead.offset;
  if (!beginsItem(name.toLowerCase()) || CONTINUATION.test(text)) return false;
  return !isSymbol(name) || ["#", "("].includes(ahead.peek()) || isRegisterName(ahead.wordAhead());
}

/** Refuses a register's name where an instruction should begin. */
export function refuseRegister(word: string, column: number): void {
  if (isMisnumbered(word)) throw new SourceError(`there is no register ${word}`, column);
  if (!isRegisterName(word)) return;
  throw new SourceError(
    `expected an instruction, found the register ${word}. Is a comma or a mnemonic missing?`,
    column,
  );
}

/** Reads what follows a `{`: an opcode by its number, or an instruction for the ISAP's own assembler (6-64). */
function parseIsap(scanner: Scanner, column: number): Item {
  if (!scanner.match(/isap(?![\w.])/iy)) {
    const text = scanner.match(/[^};]+/y) ?? scanner.expected("an ISAP instruction");
    scanner.expect("}");
    return { kind: "isap", text: text.trim(), column };
  }
  scanner.take("#");
  const opcode = { kind: "immediate", column: scanner.column, value: parseExpression(scanner) } as const;
  scanner.expect("}");
  return instructionItem(scanner, ISAP_MNEMONIC, [opcode], column);
}

const instructionItem = (scanner: Scanner, mnemonic: string, operands: SourceOperand[], column: number): Item => ({
  kind: "instruction",
  mnemonic,
  operands: trimmed(operands),
  text: scanner.text.slice(column - 1, scanner.offset).trim(),
  column,
});

export function parseItem(scanner: Scanner, isSymbol: IsSymbol = () => false): Item {
  const { column } = scanner;
  if (scanner.take("{")) return parseIsap(scanner, column);
  const mnemonic = (scanner.name() ?? scanner.expected("an instruction")).toLowerCase();
  const condition = CONDITIONS.get(mnemonic);
  if (condition) return { kind: "condition", condition, column };
  const mark = MARKS.get(mnemonic);
  if (mark) return { kind: "mark", mark, column };
  if (!isMnemonic(mnemonic)) {
    refuseRegister(mnemonic, column);
    throw new SourceError(unknownMnemonic(mnemonic), column);
  }
  const operands: SourceOperand[] = [];
  if (takesOperands(mnemonic)) {
    do operands.push(parseOperand(scanner, (at) => separates(at, isSymbol)));
    while (scanner.take(","));
    // Here, so that the instruction is not blamed for the operand that it then lacks.
    if (scanner.peek() !== "") refuseRegister(scanner.wordAhead(), scanner.column);
  }
  return instructionItem(scanner, mnemonic, operands, column);
}

/**
 * Reads the items of a set up to the end of the line or a `]`. An `&` may stand between two, and in a set of several
 * lines at either end of a line.
 */
export function readItems(
  scanner: Scanner,
  take: (item: Item) => void,
  inBrackets: boolean,
  isSymbol?: IsSymbol,
): void {
  const hasMore = (): boolean => scanner.peek() !== "" && scanner.peek() !== "]";
  if (inBrackets) scanner.take("&");
  while (hasMore()) {
    take(parseItem(scanner, isSymbol));
    if (scanner.take("&") && !inBrackets && !hasMore()) scanner.expected("an instruction");
  }
}

export function parseItems(scanner: Scanner): Item[] {
  const items: Item[] = [];
  readItems(scanner, (item) => items.push(item), false);
  return items;
}
