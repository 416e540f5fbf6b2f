import { WORD_BITS } from "../../reference/core/bits.js";
import { EXP, SLF, T } from "../../reference/core/flags.js";
import { activeLoop, loopFlag } from "../../reference/core/loops.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import type { Operand } from "../../reference/encoding/instruction.js";
import { isTag, partOf, registersIn } from "../../reference/encoding/names.js";
import { statusBitNamed } from "../../spec/spec.js";
import { affectBit, isHeld, STICKY_BITS } from "./affect.js";
import { longIn, putLong } from "./longs.js";
import { dependenceOn, modesOf } from "./modes.js";
import type { Observation } from "./observation.js";
import type { Pending } from "./pending.js";
import { addressRegistersOf, COUNTERS, LONG_MASK, registersOf, STARTS, wholeMask } from "./places.js";
import { common, type Uncertainty } from "./uncertainty.js";

// An uncertain value makes uncertain whatever is computed from it. This errs on the side of doubt, except that what
// only moves bits is followed bit by bit: a program can then save and restore an SR whose carry is in doubt.

const isStackPointer = (name: string): boolean => name.endsWith("sp");

function hasBit(marks: Uncertainty, name: string): boolean {
  const { register, mask } = statusBitNamed(name);
  return (marks.of(register) & mask) !== 0;
}

const partIn = (operand: Operand): string | undefined =>
  operand.kind === "register" ? partOf(operand.name) : undefined;
const isExtension = (operand: Operand): boolean => partIn(operand) === "e";

/** The bits of its source registers that an instruction looks at. */
function readMaskOf({ instruction: { form, operands } }: Observation, register: string): number {
  const whole =
    form.group === "dalu" ? !form.traits.has("packed") : operands.some(isExtension) || form.reads.includes("SM");
  return whole ? wholeMask(register) : LONG_MASK;
}

function erase(marks: Uncertainty, seen: Observation): void {
  const { form, operands } = seen.instruction;
  if (marks.bytes.size > 0) for (const address of seen.stored) marks.bytes.delete(address);
  if (marks.registers.size === 0 || form.reads.includes("T") || form.traits.has("cof")) return;
  for (const name of registersOf(seen.effects.writes, seen)) {
    if (marks.of(name) !== 0 && name !== "emr" && (isTag(name) || !operands.some(partIn)))
      marks.remove(name, wholeMask(name));
  }
  for (const name of seen.effects.writes.bits) {
    const { register, mask } = statusBitNamed(name);
    if ((marks.of(register) & mask) === 0) continue;
    // Whether DOVF was set before no longer matters once this instruction has overflowed.
    const isDecided = !STICKY_BITS.includes(name) || (name === "DOVF" && seen.overflowed && !(seen.emr & mask));
    if (isDecided) marks.remove(register, mask >>> 0);
  }
}

function spread(marks: Uncertainty, seen: Observation): void {
  // A push or a pop moves its stack pointer the same whatever the data is.
  for (const name of registersOf(seen.effects.writes, seen))
    if (seen.instruction.form.group !== "stack" || !isStackPointer(name)) marks.add(name, wholeMask(name));
  for (const name of seen.effects.writes.bits) if (!isHeld(name, seen)) affectBit(marks, name);
  marks.addBytes(seen.stored);
}

function spreadFromAddress(marks: Uncertainty, seen: Observation): void {
  spread(marks, seen);
  if (seen.effects.updated) marks.add(seen.effects.updated, LONG_MASK);
}

function hasAnyByte({ bytes }: Uncertainty, addresses: readonly number[], first = 0): boolean {
  for (let index = first; index < addresses.length && bytes.size > 0; index++)
    if (bytes.has(addresses[index]!)) return true;
  return false;
}

/** A frame's SR is copied bit for bit, so a doubtful carry does not put a call or a return in doubt. */
function propagateFlow(marks: Uncertainty, seen: Observation, pending: Pending, isSteered: boolean): void {
  const restoresSr = seen.effects.writes.registers.includes("sr");
  if (isSteered || hasAnyByte(marks, seen.loaded, restoresSr ? seen.loaded.length / 2 : 0)) marks.everything = true;
  if (!restoresSr) return;
  pending.erasures.add((from, bits) => from.remove("sr", bits), marks, LONG_MASK);
  pending.additions.add((into, bits) => into.add("sr", bits), marks, marks.longAt(seen.loaded[0]!));
}

const putCopy = (marks: Uncertainty, { target, bits }: { target: number | string; bits: number }): void =>
  typeof target === "number" ? marks.addLong(target, bits) : putLong(marks, target, bits);

/** Follows a move, a push or a pop of one long, and says whether it could. */
function followCopy(marks: Uncertainty, seen: Observation, pending: Pending): boolean {
  const { operands } = seen.instruction;
  const from = operands[0]!;
  const to = operands.at(-1)!;
  const source = seen.loaded.length > 0 ? seen.loaded[0]! : from.kind === "register" ? from.name : undefined;
  const target = seen.stored.length > 0 ? seen.stored[0]! : to.kind === "register" ? to.name : "emr";
  if (source === undefined || target === "emr") return false;
  const bits = typeof source === "number" ? marks.longAt(source) : longIn(marks, source);
  pending.erasures.add(erase, marks, seen);
  pending.additions.add(putCopy, marks, { target, bits });
  return true;
}

/** Each bit of its result depends on that bit alone. */
function followBitMask(marks: Uncertainty, seen: Observation, pending: Pending): void {
  const { form, operands } = seen.instruction;
  const half = operands[1]?.kind === "register" ? operands[1].name : undefined;
  const [name] = half ? registersIn(half) : [];
  const mask = (seen.value(0) << (half && partOf(half) === "h" ? WORD_BITS : 0)) >>> 0;
  const bytes = seen.loaded.flatMap((address) =>
    marks.bytes.has(address) ? [[address, marks.bytes.get(address)!] as const] : [],
  );
  const testsUncertain = form.writes.includes("T") && (name ? common(marks.of(name), mask) !== 0 : bytes.length > 0);
  const forces = form.writes.includes(1) && form.mnemonic !== "BMCHG" && name !== "emr";
  pending.erasures.add(erase, marks, seen);
  if (name && forces) pending.erasures.add((from, bits) => from.remove(name, bits), marks, mask);
  for (const [address, bits] of bytes) pending.additions.add((into, at) => into.bytes.set(at, bits), marks, address);
  if (testsUncertain) pending.additions.add(affectBit, marks, "T");
}

/** A mode that is in doubt matters only to a set that comes out otherwise under it. */
function readsUncertainBits(marks: Uncertainty, { effects, instruction, core }: Observation): boolean {
  const bits = effects.reads.bits.filter((name) => hasBit(marks, name));
  const modes = modesOf([{ instruction, condition: "always" }], marks).filter(({ name }) => bits.includes(name));
  if (modes.length < bits.length) return true;
  const dependent = dependenceOn(modes, core);
  for (const { register, mask } of modes) dependent.remove(register, mask);
  return dependent.everything || !dependent.isClear;
}

function hasAnyBit(marks: Uncertainty, names: readonly string[]): boolean {
  for (const name of names) if (hasBit(marks, name)) return true;
  return false;
}

function hasAnyRegister(marks: Uncertainty, names: readonly string[]): boolean {
  for (const name of names) if (marks.of(name) !== 0) return true;
  return false;
}

/** Of an uncertain register that is no part of an address. A change of flow only copies SR. */
function readsUncertain(marks: Uncertainty, seen: Observation, isFlow: boolean): boolean {
  const { reads } = seen.effects;
  for (const name of registersOf(reads, seen)) {
    const bits = marks.of(name);
    if (bits !== 0 && !(isFlow && name === "sr") && common(bits, readMaskOf(seen, name)) !== 0) return true;
  }
  return hasAnyBit(marks, reads.bits) && readsUncertainBits(marks, seen);
}

export function propagate(marks: Uncertainty, seen: Observation, pending: Pending): void {
  if (marks.isClear) return;
  const { form } = seen.instruction;
  const isFlow = form.traits.has("cof");
  const data = readsUncertain(marks, seen, isFlow);
  const address = hasAnyRegister(marks, addressRegistersOf(seen));
  const stack =
    form.group === "stack" && hasAnyRegister(marks, registersOf(seen.effects.reads, seen).filter(isStackPointer));
  const copies = form.group === "stack" || form.mnemonic === "MOVE.L";
  if (stack || (address && seen.stored.length > 0) || (seen.usesStackPointer && marks.of("sr") & EXP)) {
    marks.everything = true;
  } else if (isFlow) {
    propagateFlow(marks, seen, pending, data);
  } else if (!address && form.group === "bit-mask") {
    followBitMask(marks, seen, pending);
  } else if (!address && copies && followCopy(marks, seen, pending)) {
    return;
  } else if (data || address || hasAnyByte(marks, seen.loaded)) {
    pending.additions.add(address ? spreadFromAddress : spread, marks, seen);
  } else {
    pending.erasures.add(erase, marks, seen);
  }
}

/** Whether what a set's prefix does depends on an uncertain value. */
export function isPrefixUncertain(marks: Uncertainty, set: DecodedSet, sr: number): boolean {
  if (marks.of("sr") & T && set.members.some(({ condition }) => condition !== "always")) return true;
  if (!set.markA && !set.markB) return false;
  const loop = activeLoop(sr);
  const start = sr & SLF ? 0 : marks.of(STARTS[loop]!);
  return (marks.of("sr") & (SLF | -loopFlag(loop))) !== 0 || marks.of(COUNTERS[loop]!) + start !== 0;
}
