import { LONG_BYTES, WORD_BITS, WORD_MASK } from "../../reference/core/bits.js";
import { ODD } from "../../reference/core/stack.js";
import { isDataRegister, registersIn, tagOf } from "../../reference/encoding/names.js";
import type { Point } from "../../spec/points.js";
import { registerNamed, spec, statusBitNamed } from "../../spec/spec.js";
import type { Observation } from "./observation.js";
import type { Change } from "./pending.js";
import { COUNTERS, EXTENSION_MASK, isLoopRegister, LONG_MASK, loopOf, physical, STARTS, wholeMask } from "./places.js";
import type { Uncertainty } from "./uncertainty.js";

function operandRegisters({ instruction: { operands }, sr }: Observation, places: readonly unknown[]): string[] {
  const names: string[] = [];
  for (const place of places) {
    const operand = typeof place === "number" ? operands.at(place) : undefined;
    if (operand?.kind === "register") for (const name of registersIn(operand.name)) names.push(physical(name, sr));
  }
  return names;
}

const results = (seen: Observation): string[] => operandRegisters(seen, seen.instruction.form.writes);

function affectResult(into: Uncertainty, seen: Observation): void {
  for (const name of results(seen)) into.add(name, wholeMask(name));
  into.addBytes(seen.stored);
}

const affectReserved = (into: Uncertainty, name: string): void => into.add(name, ~registerNamed(name).mask >>> 0);

/** What each word of a point's `affects` stands for, given the instruction that it concerns. */
const OF_INSTRUCTION: Readonly<Record<string, (into: Uncertainty, seen: Observation) => void>> = {
  result: affectResult,
  extension(into, seen) {
    for (const name of results(seen)) if (isDataRegister(name)) into.add(name, EXTENSION_MASK);
  },
  "low-word"(into, seen) {
    for (const name of results(seen)) into.add(name, WORD_MASK);
  },
  Ln(into, seen) {
    for (const name of operandRegisters(seen, [-1])) if (isDataRegister(name)) into.add(tagOf(name), 1);
  },
  address(into, seen) {
    if (seen.effects.updated) into.add(seen.effects.updated, LONG_MASK);
    else if (seen.stored.length > 0) into.everything = true;
    else affectResult(into, seen);
  },
  partner(into, seen) {
    const isOdd = seen.stored[0]! % (2 * LONG_BYTES) === ODD;
    into.addLong(seen.stored[0]!, isOdd ? WORD_MASK : WORD_MASK << WORD_BITS);
  },
  "reserved-bits"(into, { effects }) {
    for (const name of effects.writes.registers) if (name === "sr" || name === "emr") affectReserved(into, name);
  },
  "SR.reserved": (into) => affectReserved(into, "sr"),
  LFn(into, seen) {
    for (const name of results(seen).filter(isLoopRegister)) {
      const flag = `LF${name.at(-1)}`;
      if (!(seen.sr & statusBitNamed(flag).mask)) affectBit(into, flag);
    }
  },
  LCn: (into, seen) => into.add(COUNTERS[loopOf(seen)]!, LONG_MASK),
  SAn: (into, seen) => into.add(STARTS[loopOf(seen)]!, LONG_MASK),
};

/** The bits that no instruction clears, except by writing their whole register. */
export const STICKY_BITS: readonly string[] = ["S", "DOVF", "ILIN"];

/** A sticky bit that is 1 stays 1, whatever an instruction that can only set it does. */
export function isHeld(bit: string, seen: Observation): boolean {
  if (!STICKY_BITS.includes(bit)) return false;
  const { register, mask } = statusBitNamed(bit);
  return (seen[register] & mask) !== 0 && !seen.effects.writes.registers.includes(register);
}

export function affectBit(into: Uncertainty, name: string): void {
  const { register, mask } = statusBitNamed(name);
  into.add(register, mask >>> 0);
}

/** What a point concerns: an instruction, the address of a stack frame, or nothing in particular. */
export type Occasion = Observation | number | undefined;

const OF_RUN: Readonly<Record<string, Change<Occasion>>> = {
  everything(into) {
    into.everything = true;
  },
  cycles(into) {
    into.cycles = true;
  },
  PC: (into) => into.add("pc", LONG_MASK),
  "frame-pc"(into, frame) {
    if (typeof frame === "number") into.addLong(frame, LONG_MASK);
  },
};

function effectOf(target: string): Change<Occasion>[] {
  const effect = OF_RUN[target] ?? (OF_INSTRUCTION[target] as Change<Occasion> | undefined);
  if (!spec.statusBits.has(target)) return effect ? [effect] : [];
  return [
    (into, seen) => {
      if (typeof seen !== "object" || !isHeld(target, seen)) affectBit(into, target);
    },
  ];
}

/** Marks what a point puts in question. */
export function changeOf({ id, affects }: Point): Change<Occasion> {
  const effects = affects.flatMap(effectOf);
  return (into, occasion) => {
    into.points.add(id);
    for (const effect of effects) effect(into, occasion);
  };
}
