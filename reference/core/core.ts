import type { Endian } from "../../spec/endian.js";
import type { Form } from "../../spec/form.js";
import { registerNamed } from "../../spec/spec.js";
import { type DecodedSet, decodeSet, type IllegalSet } from "../encoding/decode.js";
import { Agu } from "./agu.js";
import { Binder, type Run, type Semantics } from "./bind.js";
import { Clock, NEVER } from "./clock.js";
import { Dalu } from "./dalu.js";
import { Eonce, type EonceWiring } from "./eonce.js";
import { BEM, DOVF, OVE, T } from "./flags.js";
import { fuse, isCalm } from "./fuse.js";
import { Loops } from "./loops.js";
import { Memory } from "./memory.js";
import { MOST_FUSED_SETS } from "./region.js";
import { newRegisterValues, RegisterFile, type RegisterValues } from "./register-file.js";
import { type BoundSet, bindSet, type Schedule } from "./schedule.js";
import { semanticsFor, semanticsKeyOf } from "./semantics/index.js";
import { IMPRECISE_DELAY, Sequencer, Vector } from "./sequencer.js";
import { SetCache } from "./set-cache.js";
import { Stack } from "./stack.js";

/** Runs after which a set is hot. The sets that then run for a while are fused with it. */
const HOT_RUNS = 2000;
const WATCHED_SETS = 4000;
/** A shorter run would be over before its regions were fast. */
export const SETS_BEFORE_FUSING = 100_000;

/** The registers after reset. */
function resetValues(): RegisterValues {
  const values = newRegisterValues();
  const { index, reset } = registerNamed("sr");
  values[index] = reset;
  return values;
}

/** The SC140 core with its memory. */
export class Core {
  readonly clock = new Clock();
  readonly registers = new RegisterFile();
  readonly memory: Memory = new Memory(() => this.cache.forget());
  readonly cache: SetCache = new SetCache(this.memory, (words, address) =>
    bindSet(this, this.decode(words, address >>> 0), address, this.hooks.get(address)),
  );
  readonly agu = new Agu(this.registers);
  readonly dalu = new Dalu(this.registers.sr, () => this.overflow());
  readonly stack = new Stack(this.memory);
  readonly sequencer = new Sequencer(this.registers, this.stack, this.clock, () => this.fetch().split);
  readonly loops = new Loops(this.registers, this.sequencer, this.clock);
  readonly binder: Binder = new Binder(this);
  readonly semantics: Semantics = semanticsFor(this);

  /** Fused sets do not pass through `step`, `execute` and `commit`, so whoever wraps those turns this off first. */
  fusesHotSets = true;

  private readonly hooks = new Map<number, () => void>();

  constructor(endian: Endian = "big") {
    this.reset(endian);
  }

  get sets(): number {
    return this.clock.sets;
  }
  set sets(count: number) {
    this.clock.sets = count;
  }
  get instructions(): number {
    return this.clock.instructions;
  }
  set instructions(count: number) {
    this.clock.instructions = count;
  }
  get cycles(): number {
    return this.clock.cycles;
  }
  set cycles(count: number) {
    this.clock.cycles = count;
  }
  get halted(): boolean {
    return this.sequencer.halted;
  }
  set halted(isHalted: boolean) {
    this.sequencer.halted = isHalted;
  }

  /** Clears memory and all hidden state, and loads the registers. EMR.BEM follows `endian`. */
  reset(endian: Endian, values: RegisterValues = resetValues()): void {
    const { registers, memory } = this;
    memory.littleEndian = endian === "little";
    this.loadRegisters(values);
    registers.sp.shadowValid = registers.osp.shadowValid = this.stack.rasValid = false;
    memory.clear();
    memory.attach(undefined);
    this.cache.forget();
    this.sequencer.reset();
    this.loops.reset();
    this.clock.reset();
  }

  /** Puts the debug unit's registers into memory, until the next reset. */
  attachEonce(wiring: EonceWiring): Eonce {
    const eonce = new Eonce(wiring, this.clock, this.sequencer.exceptions);
    this.memory.attach(eonce);
    return eonce;
  }

  /** EMR.BEM follows the byte order, whatever the values say. */
  loadRegisters(values: RegisterValues): void {
    const { emr } = this.registers;
    this.registers.load(values);
    emr.load(this.memory.littleEndian ? emr.value & ~BEM : emr.value | BEM);
  }

  /** Calls `hook` each time the set at `address` is about to run. */
  onReach(address: number, hook: () => void): void {
    this.hooks.set(address | 0, hook);
    this.cache.forgetAll();
  }

  /** Runs until the core halts, or for `steps` sets. It throws an `IllegalSetError` at words that are no valid set. */
  run(steps: number): void {
    const { clock, sequencer } = this;
    const end = clock.sets + steps;
    const lastEntry = end - MOST_FUSED_SETS;
    while (this.attend(end)) {
      while (clock.sets < end && !sequencer.halted) {
        const set = this.fetch();
        const canEnter = clock.sets <= lastEntry && isCalm(this);
        if (canEnter && set.fused !== undefined) set.fused(set, lastEntry);
        else if (set.fused === undefined && ++set.runs >= HOT_RUNS && canEnter && this.fuses) this.fuseFromHere(end);
        else this.step(set);
      }
    }
  }

  private get fuses(): boolean {
    return this.fusesHotSets && this.clock.sets >= SETS_BEFORE_FUSING;
  }

  private fuseFromHere(end: number): void {
    const path: BoundSet[] = [];
    while (path.length < WATCHED_SETS && this.clock.sets < end && !this.halted) {
      const set = this.fetch();
      path.push(set);
      this.step(set);
    }
    fuse(this, path);
  }

  /** Takes a request that came between two sets, or waits for one that rises by step `end`. Says whether a set is to run. */
  attend(end: number): boolean {
    const { clock, sequencer } = this;
    if (sequencer.dueAt <= clock.sets) sequencer.complete();
    while (sequencer.waiting) {
      const { nextAt } = sequencer.exceptions;
      if (nextAt === NEVER || nextAt > end) break;
      clock.sets = nextAt;
      sequencer.complete();
    }
    return clock.sets < end && !sequencer.halted;
  }

  /** Runs one set. `fuse` writes these same steps out for a stretch of sets. */
  step(set: BoundSet = this.fetch()): void {
    const { registers, sequencer, clock } = this;
    const schedule = registers.sr.has(T) ? set.whenTrue : set.whenFalse;
    clock.sets++;
    clock.instructions += schedule.instructions;
    sequencer.setCycles = schedule.cycles;
    if (set.markA || set.markB) this.loops.mark(set.address, set.markA, set.markB);
    this.execute(schedule);
    this.commit(schedule);
    registers.pc = set.next;
    clock.cycles += sequencer.setCycles;
    if (sequencer.dueAt <= clock.sets) sequencer.complete();
  }

  execute({ operations }: Schedule): void {
    for (let index = 0; index < operations.length; index++) {
      const { run, a, b, c, d } = operations[index]!;
      run(a, b, c, d);
    }
  }

  commit({ dataWritten, written }: Schedule): void {
    for (let index = 0; index < dataWritten.length; index++) dataWritten[index]!.commit();
    for (let index = 0; index < written.length; index++) written[index]!.commit();
    this.registers.commitStatus();
  }

  /** The set that PC points at. */
  fetch(): BoundSet {
    return this.cached(this.registers.pc) ?? this.cache.fill(this.registers.pc);
  }

  cached(address: number): BoundSet | undefined {
    return this.cache.at(address);
  }

  decode(words: readonly number[], address: number): DecodedSet | IllegalSet {
    return decodeSet(words, address);
  }

  semanticsOf(form: Form): Run {
    return this.semantics[semanticsKeyOf(form, this.semantics)] as Run;
  }

  /** The exception needs OVE, and a change of DOVF from 0 to 1 (3-4). */
  private overflow(): void {
    const { sr, emr } = this.registers;
    if (sr.has(OVE) && !emr.has(DOVF)) this.sequencer.raise(Vector.overflow, IMPRECISE_DELAY);
    emr.assign(DOVF, true);
  }
}
