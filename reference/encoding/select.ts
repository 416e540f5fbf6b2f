import type { Form } from "../../spec/form.js";
import type { FormOperand, NumberField } from "../../spec/operands.js";
import { InputError } from "../../support/input.js";
import { TWO_16, TWO_32 } from "../core/bits.js";
import { expandAlias } from "./aliases.js";
import { fitInstruction, Misfit } from "./fit.js";
import type { Instruction, Operand } from "./instruction.js";
import { withoutBaseNames } from "./names.js";
import { kinOf, type Spelling, spellingsNamed, UNSIZED_MOVE, unknownMnemonic } from "./spellings.js";

/** `<` asks for the shortest form of an instruction, and `>` for the longest. */
export type Size = "<" | ">";

/** An instruction that no form can encode. `operand` is the one to blame, if one is. */
export class SelectionError extends InputError {
  constructor(
    message: string,
    readonly operand?: number,
  ) {
    super(message);
  }
}

/** A bit pattern that fills its field may be spelled signed or unsigned (2-41). */
function respelled(value: number, field: NumberField, isPattern: boolean): number {
  const span = field.max - field.min + Math.abs(field.scale);
  if (field.signed && value >= TWO_32 / 2 && value < TWO_32) return value - TWO_32;
  if (!isPattern || (span !== TWO_16 && span !== TWO_32)) return value;
  if (value > field.max && value < span) return value - span;
  return value < field.min && value >= -span / 2 ? value + span : value;
}

/** Text cannot tell a target from an absolute address. */
const isOfKind = ({ kind }: Operand, slot: FormOperand): boolean =>
  kind === slot.kind || (kind === "target" && slot.kind === "memory");

/** Brings a written operand to the shape that a slot has for it. */
function adapted(operand: Operand, slot: FormOperand, { form, exact }: Spelling): Operand {
  if (operand.kind === "immediate" && slot.kind === "immediate") {
    // The mask of AND is zero-extended, and a loop count is a number: neither can be spelled negative.
    const isPattern = !exact && form.group !== "loop" && (slot.number.signed || form.group !== "dalu");
    return { kind: "immediate", value: respelled(operand.value, slot.number, isPattern) };
  }
  if (operand.kind === "target") {
    const address = operand.address < 0 && operand.address >= -TWO_32 / 2 ? operand.address + TWO_32 : operand.address;
    return slot.kind === "memory" ? { kind: "memory", offset: address } : { kind: "target", address };
  }
  if (operand.kind === "memory" && operand.base && operand.offset !== undefined) {
    return operand.offset >= TWO_32 / 2 && operand.offset < TWO_32
      ? { ...operand, offset: operand.offset - TWO_32 }
      : operand;
  }
  const bareStack = operand.kind === "memory" && operand.base === "sp" && !operand.update && !operand.index;
  return bareStack ? { ...operand, offset: operand.offset ?? 0 } : operand;
}

function* arrangements(form: Form, operands: readonly Operand[]): Generator<readonly Operand[]> {
  yield operands;
  const [a, b, ...rest] = operands;
  if (form.traits.has("commutative") && a?.kind === "register" && b?.kind === "register" && !b.negated) {
    yield [{ ...a, name: b.name }, { ...b, name: a.name }, ...rest];
  }
}

/** The operand restriction of Appendix A that an instruction breaks, if any. */
export function forbiddenOperand({ form, operands }: Instruction, traits = form.traits): string | undefined {
  if (!traits.has("no-sp") && !traits.has("distinct")) return undefined;
  const names = operands.flatMap((operand) => (operand.kind === "register" ? [operand.name] : []));
  if (traits.has("no-sp") && names.includes("sp")) return "SP is not allowed as its operand";
  return traits.has("distinct") && names[0] === names[1] ? "it may not name one register twice" : undefined;
}

interface Attempt {
  readonly spelling: Spelling;
  readonly instruction: Instruction;
  readonly misfit?: Misfit;
}

function attempts(spellings: readonly Spelling[], written: readonly Operand[], address: number): Attempt[] {
  const found: Attempt[] = [];
  for (const spelling of spellings) {
    const { form, alias, loop } = spelling;
    if (written.length !== (alias?.operandCount ?? form.operands.length)) continue;
    const expanded = alias ? expandAlias(alias, written) : written;
    // Most forms of a mnemonic differ in this, and it costs far less than to try them.
    if (!expanded.every((operand, place) => isOfKind(operand, form.operands[place]!))) continue;
    const shaped = expanded.map((operand, place) => adapted(operand, form.operands[place]!, spelling));
    for (const operands of arrangements(form, shaped)) {
      const instruction = { form, operands, loop };
      const result = fitInstruction(instruction, address);
      if (!(result instanceof Misfit)) found.push({ spelling, instruction });
      else if (result.ofValue) found.push({ spelling, instruction, misfit: result });
    }
  }
  return found;
}

function spelledAsPointers(operand: Operand): Operand {
  if (operand.kind === "register") return { ...operand, name: withoutBaseNames(operand.name) };
  return operand.kind === "memory" && operand.base ? { ...operand, base: withoutBaseNames(operand.base) } : operand;
}

/** Names the mnemonics near to one that do take some operands. */
function kinHint(mnemonic: string, written: readonly Operand[], address: number): string {
  const takers = kinOf(mnemonic).filter((other) =>
    attempts(spellingsNamed(other)!, written, address).some(({ misfit }) => !misfit),
  );
  return takers.length > 0 ? `. Did you mean ${takers.map((taker) => taker.toUpperCase()).join(" or ")}?` : "";
}

export interface SelectOptions {
  readonly size?: Size;
  /** The length that an earlier choice gave the instruction. It overrides `size`. */
  readonly words?: number;
  /** Accepts operands that the manual forbids but that have an encoding. */
  readonly lenient?: boolean;
}

/** Finds the shortest form that encodes an instruction of a set at `address`. */
export function select(
  mnemonic: string,
  written: readonly Operand[],
  address: number,
  { size, words, lenient }: SelectOptions = {},
): Instruction {
  const spellings = spellingsNamed(mnemonic);
  if (!spellings) throw new SelectionError(unknownMnemonic(mnemonic));
  let shaped = attempts(spellings, written, address);
  if (shaped.length === 0) shaped = attempts(spellings, written.map(spelledAsPointers), address);
  if (shaped.length === 0) {
    const names = new Set(spellings.map(({ form, alias }) => (alias ?? form).name));
    const hint = kinHint(mnemonic, written, address);
    if (mnemonic === UNSIZED_MOVE)
      throw new SelectionError(`move needs a size, except for an immediate to a whole register or a word${hint}`);
    throw new SelectionError(
      `no form of ${mnemonic} takes these operands${hint || "."} Its forms: ${[...names].join("; ")}`,
    );
  }
  const wordsOf = ({ spelling }: Attempt): number => spelling.form.pattern.words;
  const asked = words ?? (size && wordsOf(shaped.at(size === "<" ? 0 : -1)!));
  const sized = asked ? shaped.filter((attempt) => wordsOf(attempt) === asked) : shaped;
  const chosen = sized.find(({ misfit }) => !misfit);
  if (!chosen) {
    const { misfit, spelling } = sized.at(-1)!;
    const { name } = spelling.alias ?? spelling.form;
    const hint = asked ? "" : kinHint(mnemonic, written, address);
    throw new SelectionError(`${misfit!.explain()} in ${name}${hint}`, spelling.alias ? undefined : misfit!.operand);
  }
  const forbidden = !lenient && forbiddenOperand(chosen.instruction, chosen.spelling.alias?.traits);
  if (forbidden) throw new SelectionError(`${mnemonic}: ${forbidden}`);
  return chosen.instruction;
}
