import type { Site } from "./bind.js";
import { type Clock, NEVER } from "./clock.js";
import { type Exception, Exceptions, FIGURES, type Interrupt, isExternal, KINDS } from "./exceptions.js";
import { C, EXP, INTERRUPT_LEVEL, LOOP_FLAGS, SCALING, SLF, T } from "./flags.js";
import type { RegisterFile } from "./register-file.js";
import type { Stack } from "./stack.js";

/** An offset from VBA, and those of the exceptions that instructions raise. */
export type Vector = number;
export const Vector = { trap: KINDS.trap.offset, illegal: KINDS.illegal.offset, overflow: KINDS.overflow.offset };

/** Sets that run before an imprecise exception is taken. */
export const IMPRECISE_DELAY = FIGURES["usual-delay"].value;
export const PROTECTED_SETS = FIGURES["protected-sets"].value;
const CLEARED_ON_ENTRY = SLF | LOOP_FLAGS | SCALING | T | C;
const SET_ON_ENTRY = EXP | INTERRUPT_LEVEL;
/** The least that a delayed call costs, and a delayed return without its shadow pointer (5-20, 5-21). */
export const STACK_ACCESS_CYCLES = 2;

/** Decides which set comes next: jumps, delay slots, exceptions and halts. Times are counts of sets run. */
export class Sequencer {
  readonly exceptions: Exceptions;
  /** The set after which `complete` has work to do. */
  dueAt = NEVER;
  /** Cycles of the current set: those of its slowest instruction (7-1). */
  setCycles = 0;
  /** Set by STOP, WAIT and DEBUG. Only a core that waits is woken by an interrupt. */
  halted = false;
  waiting = false;
  /** No exception but TRAP is taken before these: the start of a handler, and what `guard` was asked for. */
  protectedUntil = 0;
  guardedUntil = 0;

  private jumpAt = NEVER;
  private target = 0;
  /** Whether the jump fetches its target anew. A short loop stays in its buffer. */
  private refetches = false;
  /** For a delayed jump: its instruction, its full and its least cost, and the cycles of the rest of its set. */
  private delayed: Site | undefined = undefined;
  private cost = 0;
  private leastCost = 0;
  private grouped = 0;

  constructor(
    private readonly registers: RegisterFile,
    private readonly stack: Stack,
    private readonly clock: Clock,
    /** Whether the set at PC crosses a fetch boundary. */
    private readonly isSplit: () => boolean,
  ) {
    this.exceptions = new Exceptions(registers, clock);
  }

  reset(): void {
    this.forgetJump();
    this.dueAt = NEVER;
    this.protectedUntil = this.guardedUntil = 0;
    this.halted = this.waiting = false;
    this.exceptions.reset();
  }

  forgetJump(): void {
    this.jumpAt = NEVER;
    this.delayed = undefined;
  }

  /** Whether the next set is the slot of a jump that is taken. */
  get inDelaySlot(): boolean {
    return this.delayed !== undefined;
  }

  /** Whether a delay slot or a loop's jump is still to come. */
  get jumping(): boolean {
    return this.jumpAt !== NEVER;
  }

  /** Whether a jump is still to come, or an exception that has arisen and is not masked. */
  get pending(): boolean {
    return this.dueAt !== NEVER && (this.jumping || this.exceptions.queue.some(this.isPending));
  }

  private readonly isPending = (exception: Exception): boolean =>
    !isExternal(exception) || (this.exceptions.isDue(exception) && this.exceptions.admits(exception));

  takes(cycles: number): void {
    if (cycles > this.setCycles) this.setCycles = cycles;
  }

  /** Goes to `target` after this set and `delay` more. */
  schedule(target: number, delay: number, refetches: boolean): void {
    this.target = target;
    this.refetches = refetches;
    this.dueAt = this.jumpAt = this.clock.sets + delay;
  }

  jump(target: number, site: Site, cost: number, leastCost = 1): void {
    this.schedule(target, site.delayed ? 1 : 0, true);
    if (site.delayed) {
      this.delayed = site;
      this.cost = cost;
      this.leastCost = leastCost;
      this.grouped = this.setCycles;
    } else {
      this.takes(cost);
    }
  }

  /** A delayed call pushes its frame only after the slot. */
  call(target: number, site: Site): void {
    const { registers, stack } = this;
    const cost = site.cycles[0]!;
    if (site.delayed) {
      this.jump(target, site, cost, STACK_ACCESS_CYCLES);
    } else {
      stack.call(registers.sp, site.next, registers.sr.value);
      this.jump(target, site, this.setCycles >= cost ? cost + 1 : cost);
    }
  }

  /** Keeps this set and some more together, though no jump is pending. */
  guard(sets: number): void {
    this.guardedUntil = this.clock.sets + sets;
  }

  halt(waits: boolean): void {
    this.halted = true;
    this.waiting = waits;
  }

  raise(vector: Vector, delay: number): void {
    this.exceptions.raise(vector, this.clock.sets + delay);
    this.dueAt = Math.min(this.dueAt, this.exceptions.dueAt);
  }

  /** The request rises once the count of sets is `at`. */
  request(interrupt: Interrupt, at: number): void {
    this.exceptions.request(interrupt, at);
    this.dueAt = Math.min(this.dueAt, at);
  }

  /** Runs between two sets, when `dueAt` has come. */
  complete(): void {
    const { clock, exceptions } = this;
    if (this.jumpAt <= clock.sets) {
      if (this.delayed) this.finishDelayed(this.delayed);
      this.registers.jumpTo(this.target);
      if (this.refetches && this.isSplit()) clock.cycles++;
      this.jumpAt = NEVER;
    }
    if (exceptions.dueAt <= clock.sets) this.arbitrate();
    this.dueAt = Math.min(this.jumpAt, exceptions.dueAt);
  }

  /** Wakes the core, and takes an exception, if the time has come for either. */
  arbitrate(): void {
    const { clock, exceptions } = this;
    if (this.waiting && exceptions.endsWait()) this.halted = this.waiting = false;
    // Nothing comes between a jump and its slot (5-19).
    const winner = this.halted || this.jumping ? undefined : exceptions.winner();
    if (winner && (winner.kind === KINDS.trap || clock.sets >= Math.max(this.protectedUntil, this.guardedUntil)))
      this.take(winner);
  }

  /** The slot's cycles come off the cost of its jump (5-19). */
  private finishDelayed(site: Site): void {
    const { registers, stack, clock } = this;
    const slot = this.setCycles;
    this.delayed = undefined;
    clock.cycles += Math.max(this.cost - slot, this.leastCost, this.grouped) - this.grouped;
    if (!site.isCall) return;
    if (this.grouped + slot >= site.cycles[site.cycles.length - 1]!) clock.cycles++;
    stack.call(registers.sp, registers.pc, registers.sr.value);
    registers.sp.commit();
  }

  take(exception: Exception): void {
    this.enter(exception.vector);
    this.exceptions.serve(exception);
    this.protectedUntil = this.clock.sets + PROTECTED_SETS;
  }

  /** The entry sequence of. */
  enter(vector: Vector): void {
    const { registers, stack } = this;
    const { esp, sr, vba } = registers;
    stack.pushFrame(esp, registers.pc, sr.value);
    esp.commit();
    sr.write((sr.value & ~CLEARED_ON_ENTRY) | SET_ON_ENTRY);
    registers.commitStatus();
    registers.jumpTo(vba.value | vector);
  }
}
