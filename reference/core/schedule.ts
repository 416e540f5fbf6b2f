import { WORD_BYTES } from "../../spec/pattern.js";
import { hex32 } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import type { DecodedMember, DecodedSet, IllegalSet } from "../encoding/decode.js";
import { effectsOf } from "../encoding/effects.js";
import { runsWhen } from "../encoding/instruction.js";
import { holdsIsap } from "../encoding/isap.js";
import { isDataRegister } from "../encoding/names.js";
import { printDecoded } from "../syntax/print.js";
import { type Binder, leastCyclesOf, type Operation, operationOf } from "./bind.js";
import type { DataRegister, Register } from "./register.js";
import type { RegisterFile } from "./register-file.js";

/** The core met words that are no valid execution set. */
export class IllegalSetError extends InputError {
  constructor(
    readonly address: number,
    readonly reason: string,
  ) {
    super(`no valid execution set at $${hex32(address)}: ${reason}`);
  }
}

/** What a set does for one value of T. */
export interface Schedule {
  readonly operations: readonly Operation[];
  /** The registers to commit, from the forms' `writes`. SR and EMR are committed after every set. */
  readonly dataWritten: readonly DataRegister[];
  readonly written: readonly Register[];
  readonly instructions: number;
  readonly cycles: number;
}

/** An execution set, ready to run on one core. */
export interface BoundSet {
  readonly decoded: DecodedSet | undefined;
  readonly address: number;
  readonly next: number;
  readonly markA: boolean;
  readonly markB: boolean;
  /** Whether it crosses a fetch boundary, which costs a jump to it one cycle (5-20). */
  readonly split: boolean;
  readonly whenTrue: Schedule;
  readonly whenFalse: Schedule;
  /** How often it has run by itself, since it was last fused. */
  runs: number;
  /** Its region, if that can be entered here. It takes a jump only while the count of sets is at most `lastEntry`. */
  fused: ((set: BoundSet, lastEntry: number) => void) | undefined;
  entry: number;
}

export const FETCH_BYTES = 16;

export const crossesFetchBoundary = ({ address, words }: DecodedSet): boolean =>
  (address % FETCH_BYTES) + words.length * WORD_BYTES > FETCH_BYTES;

interface Parts {
  readonly registers: RegisterFile;
  readonly binder: Binder;
}

function noteWritten(registers: RegisterFile, name: string, data: DataRegister[], others: Register[]): void {
  if (isDataRegister(name)) data.push(registers.dataNamed(name));
  else if (name === "nsp") others.push(registers.sp, registers.osp);
  else {
    const register = registers.named(name);
    if (register && register !== registers.sr && !others.includes(register)) others.push(register);
  }
}

function scheduleOf(
  { registers, binder }: Parts,
  set: DecodedSet,
  members: readonly DecodedMember[],
  hook?: () => void,
): Schedule {
  const dataWritten: DataRegister[] = [];
  const written: Register[] = set.markA || set.markB ? [...registers.lc] : [];
  // Memory has no second value, so loads run before read-modify-writes, and those before stores (2-56).
  const phases: [Operation[], Operation[], Operation[]] = [hook ? [operationOf(undefined, hook)] : [], [], []];
  let cycles = 1;
  for (const member of members) {
    const { reads, writes, updated } = effectsOf(member.instruction);
    phases[writes.memory ? (reads.memory ? 1 : 2) : 0].push(binder.bind(member, set));
    cycles = Math.max(cycles, leastCyclesOf(member.instruction));
    for (const name of writes.registers) noteWritten(registers, name, dataWritten, written);
    if (updated) noteWritten(registers, updated, dataWritten, written);
  }
  return {
    operations: phases[1].length + phases[2].length === 0 ? phases[0] : [...phases[0], ...phases[1], ...phases[2]],
    dataWritten,
    written,
    instructions: members.length,
    cycles,
  };
}

const boundSetOf = (
  decoded: DecodedSet | undefined,
  address: number,
  whenTrue: Schedule,
  whenFalse: Schedule,
): BoundSet => ({
  decoded,
  address,
  next: (address + (decoded?.words.length ?? 0) * WORD_BYTES) | 0,
  markA: decoded?.markA === true,
  markB: decoded?.markB === true,
  split: decoded !== undefined && crossesFetchBoundary(decoded),
  whenTrue,
  whenFalse,
  runs: 0,
  fused: undefined,
  entry: 0,
});

/** `hook` runs before the set's instructions. Illegal words and ISAP opcodes fail only when they are run. */
export function bindSet(parts: Parts, set: DecodedSet | IllegalSet, address: number, hook?: () => void): BoundSet {
  if (set.illegal !== undefined || holdsIsap(set)) {
    const fail = (): never => {
      if (set.illegal !== undefined) throw new IllegalSetError(address >>> 0, set.illegal);
      throw new InputError(
        `\`${printDecoded(set)}\` holds an ISAP opcode, and only its accelerator knows what that does`,
      );
    };
    const failing = {
      operations: [operationOf(undefined, fail)],
      dataWritten: [],
      written: [],
      instructions: 0,
      cycles: 0,
    };
    return boundSetOf(undefined, address, failing, failing);
  }
  if (set.members.every(({ condition }) => condition === "always")) {
    const schedule = scheduleOf(parts, set, set.members, hook);
    return boundSetOf(set, address, schedule, schedule);
  }
  const when = (t: boolean): Schedule =>
    scheduleOf(
      parts,
      set,
      set.members.filter(({ condition }) => runsWhen(condition, t)),
      hook,
    );
  return boundSetOf(set, address, when(true), when(false));
}
