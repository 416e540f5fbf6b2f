import { Core } from "../../reference/core/core.js";
import { type Exception, FIGURES, isExternal, KINDS } from "../../reference/core/exceptions.js";
import { INTERRUPT_LEVEL, LEVEL_SHIFT } from "../../reference/core/flags.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import { IllegalSetError } from "../../reference/core/schedule.js";
import { Vector } from "../../reference/core/sequencer.js";
import { SLOT_BYTES } from "../../reference/core/stack.js";
import type { Endian } from "../../spec/endian.js";
import { intercept } from "../../support/intercept.js";
import { connectLines, type Lines } from "../contract/lines.js";

export const LONGEST_DELAY = FIGURES["longest-delay"].value;

/** One way to take exceptions, among those that the manual allows. */
export interface Timing {
  /** Steps before a request, or an imprecise exception, can be taken: the first for the first, and so on in a circle. */
  readonly delays: readonly number[];
  /** The delay starts when the core could take something, and not when that arises. */
  readonly fromUnmasking?: boolean;
  /** An NMI and an overflow leave I[2:0] alone. */
  readonly keepsLevel?: boolean;
  /** Only a pending jump and the start of an NMI's handler keep sets together. */
  readonly ignoresGuards?: boolean;
}

export interface Start extends Lines {
  readonly endian: Endian;
  readonly values: RegisterValues;
  readonly blocks: readonly { readonly address: number; readonly bytes: Uint8Array }[];
  readonly steps: number;
}

/** What happened on the way, under one timing. */
export class Course {
  readonly written: number[] = [];
  /** The address that each entry but TRAP's pushed. */
  readonly cuts: number[] = [];
  /** The frames of the imprecise exceptions. */
  readonly imprecise: number[] = [];
  /** Where ESP stood outside all handlers, and the most bytes that one handler and its frame took above that. */
  readonly tops: number[] = [];
  depth = 0;
  /** The points that it rests on. */
  readonly points = new Set<string>();
  /** Whether `keepsLevel` or `ignoresGuards` could make a difference. */
  guessedLevel = false;
  guarded = false;
  /** Whether it ended with nothing pending. */
  settled = false;
}

/** The reference, wrapped so that it takes exceptions by any timing. */
export class TimedCore {
  readonly core = new Core();
  private timing: Timing = { delays: [0] };
  private course = new Course();
  private arisen = 0;
  /** With `fromUnmasking`, the step at which the current delay ends. */
  private readyAt: number | undefined;
  /** The handlers that have not returned, innermost last. */
  private readonly handlers: (Exception & { readonly frame: number })[] = [];

  constructor() {
    const { core } = this;
    const { sequencer, stack, registers, semantics } = core;
    core.fusesHotSets = false;
    intercept(sequencer, "raise", (raise) => (vector) => raise(vector, vector === Vector.trap ? 0 : this.lag()));
    intercept(sequencer.exceptions, "winner", (winner) => () => this.whenReady(winner()));
    intercept(sequencer, "take", (take) => (exception) => this.take(exception, take));
    intercept(sequencer, "guard", (guard) => (sets) => {
      this.course.guarded = true;
      if (!this.timing.ignoresGuards) guard(sets);
    });
    intercept(sequencer.exceptions, "endsWait", (endsWait) => () => {
      const { exceptions } = sequencer;
      const nmi = exceptions.queue.find((each) => each.kind === KINDS.nmi && exceptions.isDue(each));
      if (nmi) this.course.points.add(exceptions.isMasked(nmi) ? "leaving-halt" : "nmi-in-wait");
      return endsWait();
    });
    intercept(stack, "push", (push) => (sp, half, value) => {
      const frame = this.handlers.at(-1)?.frame;
      if (sp === registers.esp && frame !== undefined)
        this.course.depth = Math.max(this.course.depth, ((sp.value - frame) | 0) + SLOT_BYTES);
      push(sp, half, value);
    });
    intercept(core, "step", (step) => (set) => {
      const { tops } = this.course;
      if (this.handlers.length === 0 && tops.at(-1) !== registers.esp.value) tops.push(registers.esp.value);
      step(set);
    });
    for (const name of ["RTE", "RTED"]) {
      intercept(semantics, name, (rte) => (site) => {
        this.handlers.pop();
        rte(site);
      });
    }
  }

  run({ endian, values, blocks, steps, interrupts, eonce }: Start, timing: Timing): Course {
    const { core } = this;
    const course = new Course();
    [this.timing, this.course, this.arisen, this.readyAt] = [timing, course, 0, undefined];
    this.handlers.length = 0;
    core.memory.firstWrites = undefined;
    core.reset(endian, values);
    for (const { address, bytes } of blocks) core.memory.writeBytes(address, bytes);
    // Requests that rise together reach the core together.
    const lags = new Map([...new Set(interrupts?.map(({ step }) => step))].map((step) => [step, this.lag()]));
    connectLines(core, {
      interrupts: interrupts?.map((each) => ({ ...each, step: each.step + lags.get(each.step)! })),
      eonce,
    });
    core.memory.firstWrites = course.written;
    try {
      core.run(steps);
      course.settled = !core.sequencer.pending;
    } catch (error) {
      if (!(error instanceof IllegalSetError)) throw error;
    }
    return course;
  }

  private nextDelay(): number {
    const { delays } = this.timing;
    return delays[this.arisen++ % delays.length]!;
  }

  private lag(): number {
    return this.timing.fromUnmasking ? 0 : this.nextDelay();
  }

  private whenReady(winner: Exception | undefined): Exception | undefined {
    if (!this.timing.fromUnmasking || winner?.kind === KINDS.trap) return winner;
    this.readyAt = winner && (this.readyAt ?? this.core.sets + this.nextDelay());
    return this.readyAt !== undefined && this.readyAt <= this.core.sets ? winner : undefined;
  }

  private take(exception: Exception, take: (exception: Exception) => void): void {
    const { course, handlers } = this;
    const { sequencer, registers } = this.core;
    const { kind } = exception;
    const level = registers.sr.value & INTERRUPT_LEVEL;
    if (kind === KINDS.interrupt && handlers.some((each) => each.level > 0 && each.level <= level >> LEVEL_SHIFT))
      course.points.add("nested-interrupt");
    if (kind === KINDS.nmi && handlers.some((each) => each.kind === kind)) course.points.add("nmi-after-inner-rte");
    if (sequencer.exceptions.queue.some((each) => each !== exception && !isExternal(each)))
      course.points.add("exceptions-pile-up");
    if (kind !== KINDS.trap) course.cuts.push(registers.pc);
    if (kind !== KINDS.trap && !isExternal(exception)) course.imprecise.push(registers.esp.value >>> 0);
    if (handlers.length === 0) course.tops.push(registers.esp.value);
    handlers.push({ ...exception, frame: registers.esp.value });
    take(exception);
    course.guarded ||= sequencer.exceptions.queue.length > 0;
    if (this.timing.ignoresGuards && kind !== KINDS.nmi) sequencer.protectedUntil = 0;
    this.readyAt = undefined;
    if (kind !== KINDS.nmi && kind !== KINDS.overflow) return;
    course.guessedLevel = true;
    if (this.timing.keepsLevel) registers.sr.load((registers.sr.value & ~INTERRUPT_LEVEL) | level);
  }
}
