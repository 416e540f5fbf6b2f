import { leastCyclesOf } from "../../reference/core/bind.js";
import type { Core } from "../../reference/core/core.js";
import { type Exception, KINDS } from "../../reference/core/exceptions.js";
import { DI, DOVF, LOOP_FLAGS, OVE, T } from "../../reference/core/flags.js";
import { Vector } from "../../reference/core/sequencer.js";
import { ODD, SLOT_BYTES } from "../../reference/core/stack.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { runsWhen } from "../../reference/encoding/instruction.js";
import type { Form } from "../../spec/form.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { pointNamed, spec, statusBitNamed } from "../../spec/spec.js";
import type { Case } from "../contract/case.js";
import type { InterruptField } from "../contract/protocol.js";
import { changeOf, type Occasion } from "./affect.js";
import { CIRCUMSTANCES } from "./circumstances.js";
import { DebugUnit, eoncePlaceOf } from "./debug-unit.js";
import { NOTHING, type Observation } from "./observation.js";
import { Pending } from "./pending.js";
import { LONG_MASK } from "./places.js";
import { isPrefixUncertain, propagate } from "./propagate.js";
import { Uncertainty } from "./uncertainty.js";

const POINTS = new Map(
  [...spec.points.values()].map((point) => [
    point,
    {
      point,
      change: changeOf(point),
      applies: CIRCUMSTANCES[point.when] ?? point.fail("when", `no circumstance is named ${point.when}`),
    },
  ]),
);
type Prepared = NonNullable<ReturnType<typeof POINTS.get>>;

/** What every run of a form asks of its row. */
const factsOf = (form: Form) => ({
  points: [...POINTS.values()].filter(({ point }) => point.forms.has(form)),
  isCof: form.traits.has("cof"),
  isWait: form.mnemonic === "WAIT",
  isReturn: form.traits.has("return"),
  readsRas: form.reads.includes("RAS"),
  writesRas: form.writes.includes("RAS"),
  readsStack: form.reads.includes("stack"),
  movesSp: form.group === "stack" && form.reads.includes("SP"),
});
const FACTS = new Map<Form, ReturnType<typeof factsOf>>();

/** What is in question after each entry. */
const ENTRY_POINTS: Readonly<Record<string, readonly string[]>> = {
  trap: ["exception-keeps"],
  illegal: ["exception-keeps"],
  overflow: ["exception-keeps", "overflow-entry", "overflow-entry-flags"],
  nmi: ["interrupt-entry", "interrupt-entry-loops", "nmi-level"],
  interrupt: ["interrupt-entry", "interrupt-entry-loops"],
};

function srMaskOf(name: string): number {
  const { register, mask } = statusBitNamed(name);
  return register === "sr" ? mask : 0;
}

function branchesAcrossTop({ instruction: { form, operands } }: Observation, from: number): boolean {
  const target = operands.at(0);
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
  /** Whether an exception was raised whose time is not fixed. */
  isImprecise = false;
  private readonly both: readonly Uncertainty[];
  private readonly pending = new Pending();
  /** The instructions of the current set that have touched memory. */
  private accesses: readonly Observation[] = NOTHING;
  private readonly storedWords = new Set<number>();
  private setAddress = 0;
  private srBeforeSet = 0;
  /** The flags of SR that the current set writes, whether or not they change. */
  private flagsWritten = 0;
  private isInShortLoopTail = false;
  private rasInDoubt = false;
  private shadowUnknown = false;
  /** Whether the last set could raise the overflow exception. */
  private wasArmed = false;
  private hasWaited = false;
  private readonly debugUnit = new DebugUnit();

  constructor(
    private readonly core: Core,
    private readonly start: Outset = {},
  ) {
    this.doubtful = new Uncertainty(core.memory.littleEndian, start.doubtful);
    this.open = new Uncertainty(core.memory.littleEndian, start.open);
    this.both = [this.doubtful, this.open];
  }

  private apply({ point, change }: Prepared, occasion: Occasion): void {
    if (this.start.heeds?.(point.id) === false) return;
    this.pending.additions.add(change, this[point.standing], occasion);
  }

  /** Takes effect with the next `afterSet`. */
  note(id: string, frame?: number): void {
    this.apply(POINTS.get(pointNamed(id))!, frame);
  }

  private isRewritten({ address, words }: DecodedSet): boolean {
    for (let index = 0; index < words.length; index++) if (this.storedWords.has((address >>> 1) + index)) return true;
    return false;
  }

  beforeSet(set: DecodedSet): void {
    const sr = this.core.registers.sr.value;
    this.srBeforeSet = sr;
    this.flagsWritten = 0;
    this.accesses = NOTHING;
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
    // An overflow that only some implementations flag raises an exception in only those.
    if (this.wasArmed) for (const marks of this.both) if (marks.of("emr") & DOVF) marks.everything = true;
    this.wasArmed =
      (sr & OVE) !== 0 && !this.core.registers.emr.has(DOVF) && !this.both.some((marks) => marks.of("emr") & DOVF);
    if (this.hasWaited) this.open.remove("pc", LONG_MASK);
    this.hasWaited = false;
  }

  ran(seen: Observation): void {
    const { form } = seen.instruction;
    const facts = FACTS.get(form) ?? FACTS.set(form, factsOf(form)).get(form)!;
    const place = eoncePlaceOf(seen);
    if (place !== undefined) this.accessedEonce(seen, place);
    if (facts.isWait) this.hasWaited = true;
    for (const marks of this.both) propagate(marks, seen, this.pending);
    for (const point of facts.points) if (point.applies(seen)) this.apply(point, seen);
    if (seen.loaded.length + seen.stored.length > 0) this.accessed(seen);
    if (branchesAcrossTop(seen, this.setAddress)) this.note("pc-wraps");
    if (!facts.isCof) for (const name of seen.effects.writes.bits) this.flagsWritten |= srMaskOf(name);
    if (this.rasInDoubt && facts.readsRas) this.note("rtstkd-ras");
    if (facts.writesRas) this.rasInDoubt = form.mnemonic === "RTSTKD" && (seen.rasWasValid || this.rasInDoubt);
    if (form.cyclesStanding === "doubtful") this.note("inferred-cycles");
    const needsShadow = facts.readsStack && !(seen.rasWasValid && form.mnemonic === "RTS");
    if (needsShadow && this.shadowUnknown) this.note("shadow-after-call");
    if (facts.isReturn) this.shadowUnknown = true;
    else if (facts.movesSp) this.shadowUnknown = false;
  }

  private accessed(seen: Observation): void {
    for (const other of this.accesses) if (conflict(seen, other) || conflict(other, seen)) this.note("access-conflict");
    this.accesses = [...this.accesses, seen];
    for (const byte of seen.stored) this.storedWords.add(byte >>> 1);
  }

  private accessedEonce(seen: Observation, place: number): void {
    for (const id of this.debugUnit.accessed(seen, place, this.open)) this.note(id);
    this.pending.additions.add((open, { stored }) => open.addBytes(stored), this.open, seen);
  }

  passEnded(short: boolean, tail: number, repeats: boolean): void {
    this.isInShortLoopTail = short && tail > 0;
    if (!short && tail === 0 && repeats) this.note("loop-cycles");
  }

  framePushed(address: number, betweenSets: boolean): void {
    this.shadowUnknown = true;
    if (betweenSets) this.afterSet();
    for (const marks of this.both) {
      if (marks.isClear) continue;
      for (let byte = 0; byte < SLOT_BYTES; byte++) marks.bytes.delete((address + byte) >>> 0);
      this.pending.additions.add((into, stacked) => into.addLong(address + ODD, stacked), marks, marks.of("sr"));
    }
    const changed = betweenSets ? (this.srBeforeSet ^ this.core.registers.sr.value) | this.flagsWritten : 0;
    if (changed === 0 || this.start.heeds?.("frame-flags") === false) return;
    this.note("frame-flags");
    this[pointNamed("frame-flags").standing].addLong(address + ODD, changed);
  }

  /** Whether it raises an exception depends on OVE and DOVF. */
  overflowed(): void {
    if (!this.core.registers.sr.has(OVE)) return;
    for (const marks of this.both) if (marks.of("sr") & OVE || marks.of("emr") & DOVF) marks.everything = true;
  }

  exceptionRaised(vector: Vector): void {
    if (vector === Vector.trap) return;
    this.debugUnit.exceptionRaised();
    this.isImprecise ||= this.start.heeds?.("imprecise-exception") !== false;
  }

  /** DI that a request sets, and not the instruction, masks only if the bit is where the reference has it. */
  requested(interrupts: readonly InterruptField[]): void {
    if (!this.core.registers.sr.has(DI) || interrupts.every(({ nmi }) => nmi)) return;
    this.doubtful.everything = true;
    this.doubtful.points.add("di-position");
  }

  /** Only TRAP is taken so soon after its set that the flags may not have settled. */
  beforeEntry({ kind }: Exception): void {
    if (kind === KINDS.trap) return;
    this.srBeforeSet = this.core.registers.sr.value;
    this.flagsWritten = 0;
  }

  exceptionEntered({ kind }: Exception, frame: number): void {
    for (const id of ENTRY_POINTS[kind.name]!) this.note(id);
    if (this.hasWaited) this.note("wait-resume", frame);
  }

  afterSet(): void {
    this.pending.settle();
  }
}
