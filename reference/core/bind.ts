import type { Form } from "../../spec/form.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import type { DecodedMember, DecodedSet } from "../encoding/decode.js";
import { modeOf } from "../encoding/fit.js";
import type { Instruction, MemoryOperand, Operand } from "../encoding/instruction.js";
import { isDataRegister, partOf, registersIn } from "../encoding/names.js";
import { type Agu, strideOf } from "./agu.js";
import { Extensions, Half, Indexing, MemoryLocation } from "./locations.js";
import type { Memory } from "./memory.js";
import { DataRegister, type Location, Register } from "./register.js";
import type { RegisterFile } from "./register-file.js";

/** What an instruction knows besides its operands. Its semantics get it after them. */
export interface Site {
  /** -1 for `-Da`, and else 1. */
  readonly sign: number;
  readonly loop: number;
  readonly cycles: readonly number[];
  readonly delayed: boolean;
  readonly isCall: boolean;
  /** The address of the next set. */
  readonly next: number;
}

export type Argument = Location | readonly DataRegister[] | Site | undefined;
export type Run = (a: Argument, b: Argument, c: Argument, d: Argument) => void;

/**
 * What each instruction does, given its operands in assembler order and then its `Site`. The key is a form's whole
 * name, or else its mnemonic with `load` or `store`, or else its mnemonic.
 */
export type Semantics = Record<string, (...operands: never[]) => void>;

/** An instruction tied to the registers of one core, ready to run. */
export interface Operation {
  readonly member: DecodedMember | undefined;
  readonly run: Run;
  readonly a: Argument;
  readonly b: Argument;
  readonly c: Argument;
  readonly d: Argument;
}

export const operationOf = (
  member: DecodedMember | undefined,
  run: Run,
  a?: Argument,
  b?: Argument,
  c?: Argument,
  d?: Argument,
): Operation => ({ member, run, a, b, c, d });

const constant = (value: number): Register => new Register().load(value);
const ONE = constant(1);

/** Cycles that an instruction takes at least. */
export function leastCyclesOf(instruction: Instruction): number {
  const { form } = instruction;
  // A change of flow counts its own cycles, as they depend on how it ends.
  if (form.traits.has("cof")) return 1;
  return (form.cycles[0] ?? 1) + (modeOf(instruction)?.extraCycles ?? 0);
}

/** What operands are bound to. */
interface Parts {
  readonly registers: RegisterFile;
  readonly memory: Memory;
  readonly agu: Agu;
  semanticsOf(form: Form): Run;
}

/** Turns decoded instructions into operations. */
export class Binder {
  constructor(private readonly parts: Parts) {}

  bind(member: DecodedMember, set: DecodedSet): Operation {
    const { form, operands, loop } = member.instruction;
    const site: Site = {
      sign: operands[0]?.kind === "register" && operands[0].negated ? -1 : 1,
      loop: loop ?? 0,
      cycles: form.cycles,
      delayed: form.traits.has("delayed"),
      isCall: form.traits.has("call"),
      next: (set.address + set.words.length * WORD_BYTES) | 0,
    };
    const at = (place: number): Argument => {
      if (place < operands.length) return this.operand(operands[place]!, form, set.address);
      return place === operands.length ? site : undefined;
    };
    return operationOf(member, this.parts.semanticsOf(form), at(0), at(1), at(2), at(3));
  }

  operand(operand: Operand, form: Form, address: number): Argument {
    switch (operand.kind) {
      case "register":
        return operand.name === "pc" ? constant(address) : this.registers(operand.name);
      case "immediate":
        return form.group === "dalu" ? new DataRegister().load(operand.value) : constant(operand.value);
      case "target":
        return constant(operand.address);
      case "memory":
        return this.memory(operand, form.width);
    }
  }

  private registers(name: string): Location | DataRegister[] {
    const { registers } = this.parts;
    const whole = registers.whole(name);
    if (whole) return whole;
    const names = registersIn(name);
    const data = isDataRegister(name) ? names.map((each) => registers.dataNamed(each)) : [];
    const first = data[0] ?? registers.named(names[0]!)!;
    const part = partOf(name);
    if (part === "e") {
      const even = registers.d.indexOf(data[0]!) & ~1;
      return new Extensions(registers.d[even]!, registers.d[even + 1]!, data);
    }
    return part ? new Half(first, part === "h") : data.length > 1 ? data : first;
  }

  private memory({ base, index, update, offset }: MemoryOperand, width: number): MemoryLocation {
    const { registers, memory, agu } = this.parts;
    const pointer = base ? registers.named(base)! : constant(offset!);
    const displaced = base !== undefined && offset !== undefined;
    const count = index ? registers.named(index)! : displaced ? constant(offset) : ONE;
    const stride = strideOf(displaced ? 1 : update === "-" ? -width : width, width);
    const indexing = update ? Indexing.after : index || displaced ? Indexing.before : Indexing.never;
    return new MemoryLocation(memory, agu, pointer, count, stride, indexing);
  }
}
