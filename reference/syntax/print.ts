import { type Form, stemOf } from "../../spec/form.js";
import type { Condition } from "../../spec/prefixes.js";
import { spec } from "../../spec/spec.js";
import { dollarHex } from "../../support/hex.js";
import { SHORTHANDS, spellWith } from "../encoding/aliases.js";
import type { DecodedSet } from "../encoding/decode.js";
import { encodeSet } from "../encoding/encode.js";
import { fitInstruction, Misfit } from "../encoding/fit.js";
import {
  type ExecutionSet,
  type Instruction,
  type Member,
  type MemoryOperand,
  NOP,
  type Operand,
  sameCarry,
} from "../encoding/instruction.js";
import { ISAP } from "../encoding/isap.js";
import type { Size } from "../encoding/select.js";

interface PrintOptions {
  /** The name to print for an address, if it has one. */
  readonly symbolAt?: (address: number) => string | undefined;
  /** The set's address. With it, `>` marks each instruction that would otherwise assemble to a shorter form. */
  readonly address?: number;
}

const LARGEST_DECIMAL = 255;
const numberText = (value: number): string => (Math.abs(value) > LARGEST_DECIMAL ? dollarHex(value) : String(value));
const addressText = (address: number, options: PrintOptions): string =>
  options.symbolAt?.(address) ?? dollarHex(address);

function memoryText({ base, index, update, offset }: MemoryOperand, size: string, options: PrintOptions): string {
  if (!base) return `(${size}${addressText(offset ?? 0, options)})`;
  if (update) return `(${base})${update}${index ?? ""}`;
  if (offset !== undefined) return `(${base}${offset < 0 ? "-" : "+"}${size}${numberText(Math.abs(offset))})`;
  return index ? `(${base}+${index})` : `(${base})`;
}

function operandText(operand: Operand, size: string, isMask: boolean, options: PrintOptions): string {
  switch (operand.kind) {
    case "register":
      return operand.negated ? `-${operand.name}` : operand.name;
    case "immediate":
      return `#${size}${isMask ? dollarHex(operand.value) : numberText(operand.value)}`;
    case "target":
      return size + addressText(operand.address, options);
    case "memory":
      return memoryText(operand, size, options);
  }
}

const hasNumber = (operand: Operand): boolean =>
  operand.kind === "memory" ? operand.offset !== undefined : operand.kind !== "register";

const STEMS = new Map([...spec.forms, ...spec.aliases, ISAP].map(({ mnemonic }) => [mnemonic, stemOf(mnemonic)]));

export const mnemonicOf = ({ form, loop }: Instruction): string => `${STEMS.get(form.mnemonic)}${loop ?? ""}`;

/** Writes a mnemonic and its operands. `size` goes on the last operand that holds a number. */
export function spell(
  mnemonic: string,
  operands: readonly Operand[],
  { size, isMask = false }: { size?: Size; isMask?: boolean } = {},
  options: PrintOptions = {},
): string {
  const sized = size ? operands.findLastIndex(hasNumber) : -1;
  return operands.reduce(
    (text, operand, place) =>
      text + (place === 0 ? " " : ",") + operandText(operand, place === sized ? `${size}` : "", isMask, options),
    mnemonic,
  );
}

const SHORTER_FORMS = new Map<Form, Form[]>();

function shorterFormsOf(form: Form): Form[] {
  const isRival = (other: Form): boolean =>
    other.mnemonic === form.mnemonic &&
    other.pattern.words < form.pattern.words &&
    other.operands.map(({ kind }) => kind).join() === form.operands.map(({ kind }) => kind).join();
  if (!SHORTER_FORMS.has(form)) SHORTER_FORMS.set(form, spec.forms.filter(isRival));
  return SHORTER_FORMS.get(form) as Form[];
}

const hasShorterForm = ({ form, operands, loop }: Instruction, address: number): boolean =>
  shorterFormsOf(form).some((other) => !(fitInstruction({ form: other, operands, loop }, address) instanceof Misfit));

export function printInstruction(instruction: Instruction, options: PrintOptions = {}): string {
  const [first] = instruction.operands;
  if (instruction.form === ISAP && first?.kind === "immediate") return `{isap ${dollarHex(first.value)}}`;
  const size = options.address !== undefined && hasShorterForm(instruction, options.address) ? ">" : undefined;
  const style = { size, isMask: instruction.form.group === "bit-mask" } as const;
  for (const alias of SHORTHANDS) {
    const operands = alias.form === instruction.form && spellWith(alias, instruction);
    if (operands) return spell(stemOf(alias.mnemonic), operands, style, options);
  }
  return spell(mnemonicOf(instruction), instruction.operands, style, options);
}

/** Source puts IFA last. */
const SUBGROUP_ORDER: readonly Condition[] = ["ift", "iff", "always"];

function inSourceOrder(members: readonly Member[]): readonly Member[] {
  if (members.every(({ condition }) => condition === members[0]?.condition)) return members;
  const rank = ({ condition }: Member): number => SUBGROUP_ORDER.indexOf(condition);
  const grouped = members.toSorted((a, b) => rank(a) - rank(b));
  return sameCarry(grouped, members) ? grouped : members;
}

/** Prints a set on one line, in lower case, with two spaces between instructions. */
export function printSet({ members, markA, markB }: ExecutionSet, options: PrintOptions = {}): string {
  let governing: Condition = "always";
  const texts = inSourceOrder(members).map(({ instruction, condition }) => {
    const keyword = condition === governing ? "" : condition === "always" ? "ifa " : `${condition} `;
    governing = condition;
    return keyword + printInstruction(instruction, options);
  });
  if (markA) texts.push("lpmarka");
  if (markB) texts.push("lpmarkb");
  return texts.join("  ");
}

/** Prints a decoded set so that it assembles to the same length: with its source NOPs, and without its pads. */
export function printDecoded(set: DecodedSet, { symbolAt }: PrintOptions = {}): string {
  const { members, address, markA, markB } = set;
  if (!set.prefix) return printSet(set, { symbolAt, address });
  const condition = SUBGROUP_ORDER.findLast((each) => members.some((member) => member.condition === each)) ?? "always";
  const withNops = (count: number): ExecutionSet => ({
    members: [...members, ...Array<Member>(count).fill({ instruction: NOP, condition })],
    markA,
    markB,
  });
  const least = members.length === 0 ? 1 : 0;
  const spare = set.words.length - encodeSet(withNops(least), address).length;
  return printSet(withNops(least + Math.max(spare, 0)), { symbolAt, address });
}
