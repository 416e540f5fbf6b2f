import { MODIFIER_BITS, MODULUS_MASK, Modifier, type Stride } from "../../reference/core/agu.js";
import type { Argument } from "../../reference/core/bind.js";
import { fits32, fits40, wrap40 } from "../../reference/core/bits.js";
import type { Core } from "../../reference/core/core.js";
import { SCALING, SCALING_SHIFT, SM } from "../../reference/core/flags.js";
import { DataRegister, Register } from "../../reference/core/register.js";
import { type Effects, effectsOf, type Touched } from "../../reference/encoding/effects.js";
import { modeOf } from "../../reference/encoding/fit.js";
import type { Instruction } from "../../reference/encoding/instruction.js";
import type { AddressMode } from "../../spec/operands.js";

/** One use of the AGU's adder. */
export interface AddressStep {
  /** The number of R0-R7, or -1. */
  readonly pointer: number;
  readonly from: number;
  readonly to: number;
  /** The exact distance in bytes. */
  readonly distance: number;
  readonly stride: Stride;
  readonly modifier: number;
  readonly base: number;
  readonly modulus: number;
}

type Arithmetic = keyof typeof Modifier | "reserved";

export function arithmeticOf(modifier: number): Arithmetic {
  if (modifier >= Modifier.modulo) return (modifier & ~MODULUS_MASK) === Modifier.modulo ? "modulo" : "wrapAround";
  return modifier === Modifier.linear ? "linear" : modifier === Modifier.reverseCarry ? "reverseCarry" : "reserved";
}

export const modifierShift = (pointer: number): number => pointer * MODIFIER_BITS;

type Known = Pick<Observation, "instruction" | "operands" | "effects" | "mode" | "usesStackPointer">;

const hasStackPointer = ({ registers, isGeneral }: Touched): boolean =>
  !isGeneral && (registers.includes("sp") || registers.includes("osp"));

/** What is the same in each run of a bound instruction. */
export function knownOf(instruction: Instruction, operands: readonly Argument[]): Known {
  const effects = effectsOf(instruction);
  const { reads, writes, addressing } = effects;
  const usesStackPointer = hasStackPointer(reads) || hasStackPointer(writes) || addressing[0] === "sp";
  return { instruction, operands, effects, mode: modeOf(instruction), usesStackPointer };
}

export const NOTHING: readonly never[] = [];

/** What one instruction did. It is read right after the instruction ran, when registers hold both their values. */
export class Observation {
  readonly sr: number;
  readonly emr: number;
  readonly rasWasValid: boolean;
  /** The exact DALU result, and what rounding made of it. */
  exact: number | undefined = undefined;
  rounded: number | undefined = undefined;
  /** What MOVES did to each of its registers. */
  readonly limited: { readonly value: number; readonly limit: number; readonly stored: number }[] = [];
  step: AddressStep | undefined = undefined;
  /** Byte addresses. */
  readonly loaded: number[] = [];
  readonly stored: number[] = [];
  misaligned = false;
  /** Where it jumps to, if it does. */
  target: number | undefined = undefined;

  readonly instruction: Instruction;
  readonly operands: readonly Argument[];
  readonly effects: Effects;
  readonly mode: AddressMode | undefined;
  readonly usesStackPointer: boolean;

  constructor(
    readonly core: Core,
    known: Known,
    /** Whether the same bound instruction has run before in this run. */
    readonly isRepeat: boolean,
  ) {
    this.instruction = known.instruction;
    this.operands = known.operands;
    this.effects = known.effects;
    this.mode = known.mode;
    this.usesStackPointer = known.usesStackPointer;
    this.sr = core.registers.sr.value;
    this.emr = core.registers.emr.value;
    this.rasWasValid = core.stack.rasValid;
  }

  /** The value of a whole register or an immediate, from before the set. */
  value(place: number): number {
    const operand = this.operands.at(place);
    return operand instanceof DataRegister || operand instanceof Register ? operand.value : 0;
  }

  /** The data registers among the operands that it reads. */
  get sources(): DataRegister[] {
    return this.operands.filter(
      (operand, place): operand is DataRegister =>
        operand instanceof DataRegister && this.instruction.form.reads.includes(place),
    );
  }

  /** The last operand, if it is a data register. */
  get destination(): DataRegister | undefined {
    const last = this.operands.at(-1);
    return last instanceof DataRegister ? last : undefined;
  }

  get saturating(): boolean {
    return (this.sr & SM) !== 0;
  }

  /** S1 S0, whatever SM is. */
  get scaling(): number {
    return (this.sr & SCALING) >> SCALING_SHIFT;
  }

  get overflowed(): boolean {
    return this.exact !== undefined && !(fits40(this.exact) && fits40(this.rounded ?? 0));
  }

  get clamped(): boolean {
    const result = wrap40(this.rounded ?? this.exact ?? 0);
    return !fits32(result) && fits32(this.destination?.next ?? result);
  }
}
