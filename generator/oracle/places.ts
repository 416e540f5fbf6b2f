import { MODULUS_MASK, Modifier } from "../../reference/core/agu.js";
import { powerOfTwo, TWO_32 } from "../../reference/core/bits.js";
import { EXP } from "../../reference/core/flags.js";
import { activeLoop } from "../../reference/core/loops.js";
import type { Touched } from "../../reference/encoding/effects.js";
import { BANK_SIZE } from "../../reference/encoding/names.js";
import { registersByName, registersOfFamily } from "../../spec/spec.js";
import { BYTE_MASK } from "../../support/sizes.js";
import { type AddressStep, arithmeticOf, type Observation } from "./observation.js";

// The protocol's names for the state that an instruction used.

export const LONG_MASK = TWO_32 - 1;
export const EXTENSION_MASK = BYTE_MASK * TWO_32;
export const wholeMask = (register: string): number => powerOfTwo(registersByName.get(register)?.bits ?? 0) - 1;

export function physical(name: string, sr: number): string {
  if (name !== "sp" && name !== "osp") return name;
  return (name === "sp") === ((sr & EXP) !== 0) ? "esp" : "nsp";
}

export const [COUNTERS, STARTS] = [registersOfFamily("lc"), registersOfFamily("sa")];
export const isLoopRegister = (name: string): boolean => name.startsWith("lc") || name.startsWith("sa");

export const loopOf = ({ instruction, sr }: Observation): number => instruction.loop ?? activeLoop(sr);

/** Without PC and RAS, and with the registers of only the loop that was meant. */
export function registersOf({ registers, isGeneral }: Touched, seen: Observation): readonly string[] {
  if (isGeneral) return registers;
  const own = seen.instruction.form.group === "loop" ? String(loopOf(seen)) : undefined;
  const names: string[] = [];
  for (const name of registers) {
    const isOtherLoop = own !== undefined && isLoopRegister(name) && !name.endsWith(own);
    if (name !== "pc" && name !== "ras" && !isOtherLoop) names.push(physical(name, seen.sr));
  }
  return names;
}

const [POINTERS, MODULI] = [registersOfFamily("r"), registersOfFamily("m")];

export const modulusOf = ({ modifier }: AddressStep): string => MODULI[modifier & MODULUS_MASK]!;
export const baseOf = ({ pointer }: AddressStep): string => POINTERS[pointer + BANK_SIZE]!;

/** The registers behind an address or an AGU sum, those of its modifier too. */
export function addressRegistersOf({ effects: { addressing }, step, sr }: Observation): readonly string[] {
  const isLinear = !step || step.modifier === Modifier.linear;
  if (isLinear && addressing[0] !== "sp") return addressing;
  const names = addressing.map((name) => physical(name, sr));
  if (isLinear) return names;
  names.push("mctl");
  if (step.modifier >= Modifier.modulo) names.push(modulusOf(step));
  if (arithmeticOf(step.modifier) === "modulo") names.push(baseOf(step));
  return names;
}
