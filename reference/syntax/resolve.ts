import type { Condition } from "../../spec/prefixes.js";
import type { ExecutionSet, Instruction, Member, Operand } from "../encoding/instruction.js";
import { SelectionError, type SelectOptions, select } from "../encoding/select.js";
import { fractionBitsOf, UNSIZED_MOVE } from "../encoding/spellings.js";
import { type Scope, scopeAt } from "./expression.js";
import { Fraction, fixedPoint, whole } from "./fraction.js";
import { isMisnumbered, type SourceOperand } from "./operands.js";
import { type Item, parseItems, type SourceInstruction } from "./parse.js";
import { Scanner, SourceError } from "./scanner.js";

export const UNKNOWN_ISAP = "only the ISAP's own assembler can encode this. Write its opcode as {isap NUMBER}";

function resolveOperand(source: SourceOperand, scope: Scope, mnemonic: string): Operand {
  const { column } = source;
  switch (source.kind) {
    case "register":
      return { kind: "register", name: source.name, negated: source.negated };
    case "immediate": {
      const value = source.value(scope) ?? 0;
      const bits = value instanceof Fraction && fractionBitsOf(mnemonic);
      return { kind: "immediate", value: bits ? fixedPoint(value, bits, column) : whole(value, column) };
    }
    case "address":
      return { kind: "target", address: whole(source.value(scope) ?? 0, column) };
    case "memory": {
      const { base, index, update, value } = source;
      return { kind: "memory", base, index, update, offset: value && whole(value(scope) ?? 0, column) };
    }
  }
}

/** A MOVE without a size puts a fraction where fractions belong: in the high half. */
function mnemonicFor({ mnemonic, operands: [first] }: SourceInstruction, scope: Scope): string {
  const movesFraction =
    mnemonic === UNSIZED_MOVE && first?.kind === "immediate" && first.value(scope) instanceof Fraction;
  return movesFraction ? "move.f" : mnemonic;
}

/** A name such as D16 is read as a symbol. Where none can stand, it was meant as a register. */
function refuseMisnumbered({ text, column }: SourceInstruction, scope: Scope): void {
  for (const { 0: name, index } of text.matchAll(/[\w$]+/g)) {
    if (isMisnumbered(name) && !scope.has(name)) throw new SourceError(`there is no register ${name}`, column + index);
  }
}

/**
 * Gives an instruction its values and its form. A `<` or `>` in the text overrides `options.size`. While a value is
 * not known, the instruction takes a stand-in that fits, and by default its long form.
 */
export function resolveInstruction(source: SourceInstruction, scope: Scope, options: SelectOptions = {}): Instruction {
  const unknown = source.operands.filter(
    (operand) => "value" in operand && operand.value && operand.value(scope) === undefined,
  );
  const size =
    source.operands.find((operand) => operand.size)?.size ?? options.size ?? (unknown.length > 0 ? ">" : undefined);
  const mnemonic = mnemonicFor(source, scope);
  const operands = source.operands.map((operand) => resolveOperand(operand, scope, mnemonic));
  const standsIn = unknown.some(({ kind }) => kind === "address");
  try {
    // Address 0 is within any branch's reach of itself.
    const instruction = select(mnemonic, operands, standsIn ? 0 : scope.address, { ...options, size });
    if (!standsIn) return instruction;
    const here = (operand: Operand): Operand =>
      operand.kind === "target" ? { ...operand, address: scope.address } : operand;
    return { ...instruction, operands: instruction.operands.map(here) };
  } catch (error) {
    if (!(error instanceof SelectionError)) throw error;
    refuseMisnumbered(source, scope);
    throw new SourceError(error.message, source.operands[error.operand ?? -1]?.column ?? source.column);
  }
}

/** An item with the condition that governs it: that of the last IFc before it (7-2). */
export function withConditions<T extends Item>(items: readonly T[]): { item: T; condition: Condition }[] {
  let condition: Condition = "always";
  return items.map((item) => {
    if (item.kind === "condition") condition = item.condition;
    return { item, condition };
  });
}

function resolveSet(items: readonly Item[], scope: Scope, options?: SelectOptions): ExecutionSet {
  const members: Member[] = [];
  const marks = { markA: false, markB: false };
  for (const { item, condition } of withConditions(items)) {
    if (item.kind === "isap") throw new SourceError(UNKNOWN_ISAP, item.column);
    if (item.kind === "mark") marks[item.mark] = true;
    if (item.kind === "instruction") members.push({ instruction: resolveInstruction(item, scope, options), condition });
  }
  return { members, ...marks };
}

/** Parses the text of one execution set at `address`, with or without brackets. It may hold no symbol. */
export function parseSet(text: string, address: number, options?: SelectOptions): ExecutionSet {
  const scanner = new Scanner(text.replace(/;.*$/gm, ""));
  const bracketed = scanner.take("[");
  const items = parseItems(scanner);
  if (bracketed) scanner.expect("]");
  if (items.length === 0) scanner.expected("an instruction");
  if (scanner.peek() !== "") scanner.expected("the end of the set");
  return resolveSet(items, scopeAt(address), options);
}
