import { leastCyclesOf } from "../../reference/core/bind.js";
import type { Core } from "../../reference/core/core.js";
import { LOOP_FLAGS, T } from "../../reference/core/flags.js";
import { Vector } from "../../reference/core/sequencer.js";
import { ODD } from "../../reference/core/stack.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { runsWhen } from "../../reference/encoding/instruction.js";
import type { Form } from "../../spec/form.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import type { Point } from "../../spec/points.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { pointNamed, spec, statusBitNamed } from "../../spec/spec.js";
import type { Case } from "../contract/case.js";
import { affect } from "./affect.js";
import { CIRCUMSTANCES } from "./circumstances.js";
import type { Observation } from "./observation.js";
import { isPrefixUncertain, type Pending, propagate } from "./propagate.js";
import { Uncertainty } from "./uncertainty.js";

const POINTS = new Map<Form, { point: Point; applies: (seen: Observation) => boolean }[]>(
  spec.forms.map((form) => [form, []]),
);
for (const point of spec.points.values()) {
  const applies = CIRCUMSTANCES[point.when] ?? point.fail("when", `no circumstance is named ${point.when}`);
  for (const form of point.forms) POINTS.get(form)!.push({ point, applies });
}

const isSpin = ({ members, address }: DecodedSet): boolean => {
  const [target] = members[0]?.instruction.operands ?? [];
  return members.length === 1 && target?.kind === "target" && target.address === address;
};

function srMaskOf(name: string): number {
  const { register, mask } = statusBitNamed(name);
  return register === "sr" ? mask : 0;
}

function branchesAcrossTop({ instruction: { form, operands } }: Observation, from: number): boolean {
  const [target] = operands;
  return target?.kind === "target" && isRelative(form) && Math.abs((target.address >>> 0) - from) > ADDRESS_SPACE / 2;
}

const isRelative = ({ operands: [slot] }: Form): boolean => slot?.kind === "target" && slot.relative;

function conflict({ stored }: Observation, other: Observation): boolean {
  const loadsLate = leastCyclesOf(other.instruction) > 1;
  return stored.some((byte) => other.stored.includes(byte) || (loadsLate && other.loaded.includes(byte)));
}

export type Masks = Pick<Case<"execute">, "doubtful" | "open">;

/** The masks are the state that is doubtful or open from the start. */
export interface Outset extends Masks {
  /** Without it, every point is heeded. One that is not is taken to be as the reference has it. */
  readonly heeds?: (point: string) => boolean;
}

/** Follows one run, and keeps track of which bits of the state are doubtful and which open. */
export class Standings {
  readonly doubtful: Uncertainty;
  readonly open: Uncertainty;
  private readonly both: readonly Uncertainty[];
  private readonly pending: Pending = { erasures: [], additions: [] };
  /** The instructions of the current set that have touched memory. */
  private accesses: Observation[] = [];
  private readonly storedWords = new Set<number>();
  private setAddress = 0;
  private srBeforeSet = 0;
  /** The flags of SR that the current set writes, whether or not they change. */
  private flagsWritten = 0;
  private isInShortLoopTail = false;
  private rasInDoubt = false;
  private shadowUnknown = false;
  private impreciseException = false;

  constructor(
    private readonly core: Core,
    private readonly start: Outset = {},
  ) {
    this.doubtful = new Uncertainty(core.memory.littleEndian, start.doubtful);
    this.open = new Uncertainty(core.memory.littleEndian, start.open);
    this.both = [this.doubtful, this.open];
  }

  private apply(point: Point, seen?: Observation, frame?: number): void {
    if (this.start.heeds?.(point.id) === false) return;
    this.pending.additions.push(() => affect(this[point.standing], point, seen, frame));
  }

  private note(id: string, frame?: number): void {
    this.apply(pointNamed(id), undefined, frame);
  }

  private isRewritten({ address, words }: DecodedSet): boolean {
    return words.some((_, index) => this.storedWords.has((address >>> 1) + index));
  }

  beforeSet(set: DecodedSet): void {
    const sr = this.core.registers.sr.value;
    this.srBeforeSet = sr;
    this.flagsWritten = 0;
    this.accesses = [];
    for (const marks of this.both) if (!marks.isClear && isPrefixUncertain(marks, set, sr)) marks.everything = true;
    if (set.standing !== "firm") this.note("encoding-witness");
    if (this.storedWords.size > 0 && this.isRewritten(set)) this.note("rewritten-code");
    this.setAddress = set.address;
    if (set.address + set.words.length * WORD_BYTES >= ADDRESS_SPACE) this.note("pc-wraps");
    let carryWriters = 0;
    for (const { condition, instruction } of set.members) {
      if (!runsWhen(condition, (sr & T) !== 0)) this.note("skipped-cycles");
      else if (instruction.form.writes.includes("C") && ++carryWriters > 1) this.note("carry-order");
    }
    if (this.isInShortLoopTail && (set.markA || set.markB)) this.note("short-loop-marks");
    this.isInShortLoopTail = false;
    if (set.markA && set.markB) this.note("both-marks");
    if ((set.markA || set.markB) && (sr & LOOP_FLAGS) === 0) this.note("no-active-loop");
    // Only a program that waits in a loop does the same whenever the exception comes.
    if (this.impreciseException && !isSpin(set) && this.start.heeds?.("imprecise-exception") !== false) {
      this.open.everything = true;
      this.open.points.add("imprecise-exception");
    }
  }

  ran(seen: Observation): void {
    const { form } = seen.instruction;
    for (const marks of this.both) propagate(marks, seen, this.pending);
    for (const { point, applies } of POINTS.get(form)!) if (applies(seen)) this.apply(point, seen);
    if (seen.loaded.length + seen.stored.length > 0) {
      if (this.accesses.some((other) => conflict(seen, other) || conflict(other, seen))) this.note("access-conflict");
      this.accesses.push(seen);
    }
    for (const byte of seen.stored) this.storedWords.add(byte >>> 1);
    if (branchesAcrossTop(seen, this.setAddress)) this.note("pc-wraps");
    if (!form.traits.has("cof")) for (const name of seen.effects.writes.bits) this.flagsWritten |= srMaskOf(name);
    if (this.rasInDoubt && form.reads.includes("RAS")) this.note("rtstkd-ras");
    if (form.writes.includes("RAS"))
      this.rasInDoubt = form.mnemonic === "RTSTKD" && (seen.rasWasValid || this.rasInDoubt);
    if (form.cyclesStanding === "doubtful") this.note("inferred-cycles");
    const needsShadow = form.reads.includes("stack") && !(seen.rasWasValid && form.mnemonic === "RTS");
    if (needsShadow && this.shadowUnknown) this.note("shadow-after-call");
    if (form.traits.has("return")) this.shadowUnknown = true;
    else if (form.group === "stack" && form.reads.includes("SP")) this.shadowUnknown = false;
  }

  passEnded(short: boolean, tail: number, repeats: boolean): void {
    this.isInShortLoopTail = short && tail > 0;
    if (!short && tail === 0 && repeats) this.note("loop-cycles");
  }

  framePushed(address: number, betweenSets: boolean): void {
    this.shadowUnknown = true;
    if (betweenSets) this.afterSet();
    for (const marks of this.both) {
      const stacked = marks.of("sr");
      this.pending.additions.push(() => marks.addLong(address + ODD, stacked));
    }
    const changed = betweenSets ? (this.srBeforeSet ^ this.core.registers.sr.value) | this.flagsWritten : 0;
    if (changed === 0 || this.start.heeds?.("frame-flags") === false) return;
    const point = pointNamed("frame-flags");
    this.apply(point);
    this[point.standing].addLong(address + ODD, changed);
  }

  exceptionRaised(vector: Vector): void {
    if (vector !== Vector.trap) this.impreciseException = true;
  }

  exceptionEntered(vector: Vector, frame: number): void {
    this.impreciseException = false;
    this.note("exception-keeps");
    if (vector !== Vector.trap) this.note("imprecise-exception", frame);
    if (vector !== Vector.overflow) return;
    this.note("overflow-entry");
    this.note("overflow-entry-flags");
  }

  afterSet(): void {
    const { erasures, additions } = this.pending;
    for (const change of erasures) change();
    for (const change of additions) change();
    erasures.length = additions.length = 0;
  }
}
