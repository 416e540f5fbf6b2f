import { assemble, type Program } from "../../reference/assembler/assemble.js";
import { MODIFIER_MASK, Modifier } from "../../reference/core/agu.js";
import { lowBits } from "../../reference/core/bits.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import { computesAddress, memoryOperandOf } from "../../reference/encoding/effects.js";
import { encodeSet } from "../../reference/encoding/encode.js";
import type { ExecutionSet, Instruction } from "../../reference/encoding/instruction.js";
import { modifiedPointer } from "../../reference/encoding/names.js";
import { printSet } from "../../reference/syntax/print.js";
import type { Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { registerNamed, statusBitNamed } from "../../spec/spec.js";
import { dollarHex, hex16 } from "../../support/hex.js";
import { CASE_FORMAT, type Case } from "../contract/case.js";
import { modifierShift } from "../oracle/observation.js";
import { type Premises, predict, Unusable } from "../oracle/oracle.js";
import { physical } from "../oracle/places.js";
import type { Background, Scenario } from "../oracle/scenario.js";

/** What a generator says about a case. The rest comes from running it. */
export type Label = Pick<Case, "id" | "suite" | "subject" | "form" | "page">;

/** A case's source has no indentation, and an assembler wants only labels in column 1. */
export const indented = (source: string): string =>
  /[\n:]/.test(source) ? source.replace(/^(?!\w+:)/gm, " ") : ` ${source}`;

export const assembleLines = (lines: readonly string[], address: number, tolerant = false): Program =>
  assemble(indented(lines.join("\n")), { address, tolerant });

/** A set as words and as text, for one address. */
export interface Written {
  readonly words: readonly number[];
  readonly text: string;
}

export const writtenAt = (
  set: ExecutionSet,
  address: number,
  words: readonly number[] = encodeSet(set, address),
): Written => ({
  words,
  text: printSet(set, { address }),
});

const MOST_PROGRAM_STEPS = 100_000;

/** An execute case in the making. */
export class Draft implements Scenario {
  readonly values: RegisterValues;
  readonly code: { address: number; words: number[] }[] = [];
  readonly data: { address: number; bytes: ArrayLike<number> }[] = [];
  readonly loads: number[] = [];
  readonly lines: string[] = [];
  steps = 1;
  until: number | undefined = undefined;
  touchesCode = false;

  constructor(
    readonly background: Background,
    readonly endian: Endian,
  ) {
    this.values = background.values.slice();
  }

  /** Unsigned. Besides the protocol's names it takes `sp` and `osp`, by the EXP of the moment. */
  get(name: string): number {
    return this.values[this.registerOf(name).index]!;
  }

  set(name: string, value: number): void {
    const { index, bits, mask } = this.registerOf(name);
    this.values[index] = lowBits(bits > 32 ? value : value & mask, bits);
  }

  private registerOf(name: string) {
    return registerNamed(name === "sp" || name === "osp" ? physical(name, this.get("sr")) : name);
  }

  has(bit: string): boolean {
    const { register, mask } = statusBitNamed(bit);
    return (this.get(register) & mask) !== 0;
  }

  setBit(bit: string, on: boolean): void {
    const { register, mask } = statusBitNamed(bit);
    this.set(register, on ? this.get(register) | mask : this.get(register) & ~mask);
  }

  /** Has no effect on a register that MCTL does not govern. */
  setModifier(register: string, code: number): void {
    const pointer = modifiedPointer(register);
    const shift = modifierShift(pointer);
    if (pointer >= 0) this.set("mctl", (this.get("mctl") & ~(MODIFIER_MASK << shift)) | (code << shift));
  }

  /** Makes an instruction's access aligned, and its address arithmetic linear. */
  makeLinear(instruction: Instruction): void {
    const { form, operands } = instruction;
    const memory = memoryOperandOf(instruction);
    if (memory?.base) this.set(memory.base, this.get(memory.base) & -form.width);
    if (memory?.base && computesAddress(memory)) this.setModifier(memory.base, Modifier.linear);
    if (form.group !== "address") return;
    for (const operand of operands) if (operand.kind === "register") this.setModifier(operand.name, Modifier.linear);
  }

  /** Where the next set goes. */
  get address(): number {
    const block = this.code.at(-1);
    return block ? block.address + block.words.length * WORD_BYTES : this.get("pc");
  }

  /** Starts a block of code elsewhere. */
  org(address: number): void {
    this.code.push({ address, words: [] });
    this.lines.push(`org p:${dollarHex(address)}`);
  }

  add(set: ExecutionSet, words?: readonly number[]): void {
    this.addWritten(writtenAt(set, this.address, words));
  }

  addWritten({ words, text }: Written): this {
    const { address } = this;
    if (this.code.length === 0) this.code.push({ address, words: [] });
    this.code.at(-1)!.words.push(...words);
    this.lines.push(text);
    return this;
  }

  /** Takes a whole program, which starts at PC and runs until it reaches the label `done`, if it has one. */
  addProgram(
    lines: readonly string[],
    { sets, symbols }: Program = assembleLines(lines, this.address),
  ): ReadonlyMap<string, number> {
    for (const { address, words, afterBreak } of sets) {
      if (afterBreak) this.code.push({ address, words: [] });
      this.code.at(-1)!.words.push(...words);
    }
    this.lines.push(...lines);
    this.until = symbols.get("done");
    this.steps = MOST_PROGRAM_STEPS;
    return symbols;
  }

  /** Puts numbers of `width` bytes each into memory, in the case's byte order. */
  addData(address: number, width: number, values: readonly number[]): void {
    const bytes = Buffer.alloc(values.length * width);
    const write = this.endian === "big" ? bytes.writeIntBE : bytes.writeIntLE;
    for (const [index, value] of values.entries()) write.call(bytes, value, index * width, width);
    this.data.push({ address, bytes });
  }

  toCase({ id, suite, subject, form, page }: Label, premises?: Premises): Case<"execute"> | Unusable {
    const prediction = predict(this, premises);
    if (prediction instanceof Unusable) return prediction;
    const { features, bins, inputs, request, expected, doubtful, open } = prediction;
    const source = this.lines.join("\n");
    const words: string[] = [];
    for (const block of this.code) for (const word of block.words) words.push(hex16(word));
    return {
      format: CASE_FORMAT,
      id,
      suite,
      subject,
      form,
      page,
      source,
      words,
      inputs,
      features,
      bins,
      request,
      expected,
      doubtful,
      open,
    };
  }
}

/** Chance can make a case unusable, as when its data lands on its code. Another try then gives a usable one. */
export function usableCase(
  tries: number,
  attempt: () => Case<"execute"> | Unusable | undefined,
): Case<"execute"> | undefined {
  for (let left = tries; ; left--) {
    const result = attempt();
    if (!(result instanceof Unusable)) return result;
    if (left === 1) throw new Error(`a directed case cannot be made: ${result.reason}`);
  }
}
