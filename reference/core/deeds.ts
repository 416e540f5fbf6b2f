import { statusBitNamed } from "../../spec/spec.js";
import { effectsOf } from "../encoding/effects.js";
import type { Instruction } from "../encoding/instruction.js";
import type { BoundSet, Schedule } from "./schedule.js";

/** What a region must know of a set. One bit each, so that a set has those of all its instructions. */
export const Does = {
  delay: 1 << 0,
  /** It tells the sequencer of its cycles. */
  timing: 1 << 1,
  load: 1 << 2,
  store: 1 << 3,
  changeMode: 1 << 4,
  useCounter: 1 << 5,
  writeSr: 1 << 6,
  writeEmr: 1 << 7,
  /** A hook or a halt may end the run, and ILLEGAL ends the calm. */
  interfere: 1 << 8,
} as const;

const isCounter = (name: string): boolean => name.startsWith("lc");
const writing = (register: string): number =>
  register === "sr" ? Does.writeSr : register === "emr" ? Does.writeEmr : 0;

function deedsOf(instruction: Instruction): number {
  const { traits, group } = instruction.form;
  const { reads, writes } = effectsOf(instruction);
  let deeds = (reads.memory ? Does.load : 0) | (writes.memory ? Does.store : 0);
  if (traits.has("delayed")) deeds |= Does.delay;
  if (traits.has("cof") || group === "stack") deeds |= Does.timing;
  if (traits.has("halts") || writes.bits.includes("ILIN")) deeds |= Does.interfere;
  if (writes.registers.includes("sr") || writes.bits.includes("EXP")) deeds |= Does.changeMode;
  if (reads.registers.some(isCounter) || writes.registers.some(isCounter)) deeds |= Does.useCounter;
  for (const name of writes.registers) deeds |= writing(name);
  for (const bit of writes.bits) deeds |= writing(statusBitNamed(bit).register);
  return deeds;
}

const deedsIn = ({ operations }: Schedule): number =>
  operations.reduce((deeds, { member }) => deeds | (member ? deedsOf(member.instruction) : Does.interfere), 0);

const known = new WeakMap<BoundSet, number>();

/** Whether a set does any of some things, for either value of T. */
export function does(set: BoundSet, deeds: number): boolean {
  const { whenTrue, whenFalse } = set;
  if (!known.has(set)) known.set(set, deedsIn(whenTrue) | (whenFalse === whenTrue ? 0 : deedsIn(whenFalse)));
  return (known.get(set)! & deeds) !== 0;
}
