import type { Core } from "../../reference/core/core.js";
import { type Exception, isExternal } from "../../reference/core/exceptions.js";
import type { BoundSet } from "../../reference/core/schedule.js";
import { Vector } from "../../reference/core/sequencer.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { Distinct } from "../../support/distinct.js";
import { memoryField } from "../contract/state.js";
import { Credits } from "../coverage/credits.js";
import { ExceptionCredits } from "../coverage/exception-credits.js";
import { IdlePasses } from "./idle-passes.js";
import type { Image } from "./image.js";
import type { Observation } from "./observation.js";
import { addressRegistersOf, registersOf } from "./places.js";
import { type Listener, probedCore } from "./probe.js";
import { type Outset, Standings } from "./standings.js";

/** Someone who follows a run. It is not told of the idle passes of a loop that the oracle skips. */
export interface Watcher {
  /** Comes first. An interrupt may be entered before any set has run. */
  begin?(core: Core): void;
  beforeSet?(set: DecodedSet, core: Core, standings: Pick<Standings, "doubtful" | "open">): void;
  ran?(seen: Observation): void;
  /** A call or an exception pushed PC and SR. */
  framePushed?(address: number): void;
  exceptionEntered?(vector: Vector): void;
  afterSet?(core: Core, standings: Pick<Standings, "doubtful" | "open">): void;
}

export interface Premises extends Outset {
  readonly watcher?: Watcher;
  /** A trial gets no features or bins, which cost nearly as much as all the rest. */
  readonly isTrial?: boolean;
  /** A run that puts everything in doubt makes no case then. */
  readonly mustBeFirm?: boolean;
}

/** Steps a probed core, and passes what it does on to all who keep account of a run. */
export class Follower implements Listener {
  image: Image | undefined;
  readonly written: number[] = [];
  readonly core: Core = probedCore(this);
  readonly idlePasses = new IdlePasses(this.core, this.written);
  standings = new Standings(this.core);
  credits = new Credits();
  inputs = new Distinct();
  /** How often an implementation may have been late. */
  delays = 0;
  private exceptionCredits = new ExceptionCredits(this.core, this.credits);
  private watcher: Watcher | undefined;
  private isTrial = false;
  /** The stretches of memory among the inputs, each as one number. */
  private readonly loads = new Set<number>();

  /** Comes after the core's reset. */
  begin(premises: Premises): void {
    this.written.length = this.delays = 0;
    this.standings = new Standings(this.core, premises);
    this.credits = new Credits();
    this.exceptionCredits = new ExceptionCredits(this.core, this.credits);
    this.inputs = new Distinct();
    this.idlePasses.reset();
    if (this.loads.size > 0) this.loads.clear();
    this.isTrial = premises.isTrial ?? false;
    this.watcher = premises.watcher;
    this.watcher?.begin?.(this.core);
  }

  ran(seen: Observation): void {
    this.standings.ran(seen);
    this.idlePasses.ran(seen);
    this.watcher?.ran?.(seen);
    this.addInputs(seen);
    if (this.isTrial) return;
    this.credits.ran(seen);
    this.exceptionCredits.ran(seen);
  }

  private addInputs(seen: Observation): void {
    const { inputs, loads } = this;
    const { effects, loaded } = seen;
    const isSettled = seen.isRepeat && !seen.usesStackPointer && seen.instruction.form.group !== "loop";
    if (!isSettled) for (const name of registersOf(effects.reads, seen)) inputs.add(name);
    if (!isSettled || seen.step) for (const name of addressRegistersOf(seen)) inputs.add(name);
    if (!isSettled) for (const name of effects.reads.bits) inputs.add(name);
    if (loaded.length > 0) {
      const start = loaded.reduce((least, address) => Math.min(least, address));
      if (loads.size < loads.add(start + loaded.length * ADDRESS_SPACE).size)
        inputs.add(memoryField(start, loaded.length));
    }
    if (seen.usesStackPointer) inputs.add("EXP");
  }

  passEnded(loop: number, short: boolean, tail: number, repeats: boolean): void {
    this.idlePasses.passEnded(loop, repeats);
    this.standings.passEnded(short, tail, repeats);
    if (!this.isTrial) this.credits.passEnded(short, tail, repeats);
  }

  framePushed(address: number, betweenSets: boolean): void {
    this.standings.framePushed(address, betweenSets);
    this.credits.framePushed(this.core);
    this.watcher?.framePushed?.(address);
  }

  overflowed(): void {
    this.standings.overflowed();
    this.exceptionCredits.overflowed();
  }

  exceptionRaised(vector: Vector): void {
    if (vector !== Vector.trap) this.delays++;
    this.standings.exceptionRaised(vector);
  }

  beforeChoice(): void {
    this.exceptionCredits.beforeChoice();
  }

  beforeEntry(exception: Exception): void {
    this.standings.beforeEntry(exception);
    if (!isExternal(exception)) return;
    this.delays++;
    this.exceptionCredits.requestTaken(exception);
  }

  exceptionEntered(vector: Vector, frame: number, exception: Exception): void {
    this.standings.exceptionEntered(exception, frame);
    if (!isExternal(exception)) this.credits.exceptionEntered(vector);
    this.watcher?.exceptionEntered?.(vector);
  }

  /** The set must be a valid one. */
  step(bound: BoundSet): void {
    const set = bound.decoded!;
    if (set.members.some(({ condition }) => condition !== "always")) this.inputs.add("T");
    this.standings.beforeSet(set);
    if (!this.isTrial) this.credits.beforeSet(set, this.core);
    this.watcher?.beforeSet?.(set, this.core, this.standings);
    this.core.step(bound);
    if (this.core.sequencer.exceptions.queue.length > 0) this.beforeChoice();
    this.standings.afterSet();
    this.watcher?.afterSet?.(this.core, this.standings);
  }

  /** Says whether a set is to run. */
  attend(steps: number): boolean {
    const runs = this.core.attend(steps);
    this.standings.afterSet();
    return runs;
  }
}
