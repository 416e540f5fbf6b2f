import type { Core } from "../../reference/core/core.js";
import { newRegisterValues } from "../../reference/core/register-file.js";
import type { Vector } from "../../reference/core/sequencer.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { Distinct } from "../../support/distinct.js";
import type { Case } from "../contract/case.js";
import { blocksOf, changedRegisters, memoryField } from "../contract/state.js";
import { Credits } from "../coverage/credits.js";
import { Image } from "./image.js";
import type { Observation } from "./observation.js";
import { addressRegistersOf, registersOf, usesStackPointer } from "./places.js";
import { type Listener, probedCore } from "./probe.js";
import type { Scenario } from "./scenario.js";
import { Standings } from "./standings.js";

/** The part of an execute case that comes from running it. */
export type Prediction = Pick<
  Case<"execute">,
  "request" | "expected" | "doubtful" | "open" | "inputs" | "features" | "bins"
>;

/** A scenario that makes no case. */
export class Unusable {
  constructor(
    readonly reason: string,
    /** The most steps with which it would have made one. */
    readonly soundSteps: number,
  ) {}
}

/** Runs scenarios on the reference, and says what an implementation must do and how sure that is. */
class Oracle implements Listener {
  image: Image | undefined;
  readonly written: number[] = [];
  private readonly core: Core = probedCore(this);
  private readonly before = newRegisterValues();
  private readonly after = newRegisterValues();
  private standings = new Standings(this.core);
  private credits = new Credits();
  private inputs = new Distinct();

  ran(seen: Observation): void {
    this.standings.ran(seen);
    this.credits.ran(seen);
    const { reads } = seen.effects;
    for (const name of registersOf(reads, seen)) this.inputs.add(name);
    for (const name of addressRegistersOf(seen)) this.inputs.add(name);
    for (const name of reads.bits) this.inputs.add(name);
    if (seen.loaded.length > 0) this.inputs.add(memoryField(Math.min(...seen.loaded), seen.loaded.length));
    if (usesStackPointer(seen)) this.inputs.add("EXP");
  }

  passEnded(short: boolean, tail: number, repeats: boolean): void {
    this.standings.passEnded(short, tail, repeats);
    this.credits.passEnded(short, tail, repeats);
  }

  framePushed(address: number, betweenSets: boolean): void {
    this.standings.framePushed(address, betweenSets);
  }

  exceptionRaised(vector: Vector): void {
    this.standings.exceptionRaised(vector);
  }

  exceptionEntered(vector: Vector, frame: number): void {
    this.standings.exceptionEntered(vector, frame);
    this.credits.exceptionEntered(vector);
  }

  private step(set: DecodedSet): void {
    if (set.members.some(({ condition }) => condition !== "always")) this.inputs.add("T");
    this.standings.beforeSet(set);
    this.credits.beforeSet(set, this.core);
    this.core.step();
    this.standings.afterSet();
  }

  private run({ steps, until }: Scenario, image: Image): Unusable | undefined {
    const { core } = this;
    let soundSteps = 0;
    while (core.sets < steps && (core.registers.pc >>> 0 !== until || core.sequencer.pending)) {
      const { decoded } = core.fetch();
      if (!decoded) return new Unusable("it reaches words that are no valid set", soundSteps);
      if (core.halted) return new Unusable("it goes on after a halt", soundSteps);
      this.step(decoded);
      if (image.collided) return new Unusable("its code and its data meet", soundSteps);
      if (this.standings.open.everything)
        return new Unusable(`it rests on ${this.standings.open.points.list}`, soundSteps);
      if (!core.sequencer.pending) soundSteps = core.sets;
    }
    if (core.sequencer.pending) return new Unusable("it ends with a jump or an exception pending", soundSteps);
    return until === undefined || core.registers.pc >>> 0 === until
      ? undefined
      : new Unusable("it does not end", soundSteps);
  }

  predict(scenario: Scenario): Prediction | Unusable {
    const { core, before, after } = this;
    const { endian, background } = scenario;
    core.reset(endian, scenario.values);
    core.registers.save(before);
    const image = new Image(core.memory, scenario);
    this.image = image;
    this.written.length = 0;
    this.standings = new Standings(core);
    this.credits = new Credits();
    this.inputs = new Distinct();
    const unusable = this.run(scenario, image);
    if (unusable) return unusable;
    if (core.sets > 1) image.padAfter(core.registers.pc);
    return {
      inputs: this.inputs.list,
      features: this.credits.features.list,
      bins: this.credits.bins.list,
      request: {
        op: "execute",
        endian,
        steps: core.sets,
        registers: changedRegisters(background.values, before, { ...background.registers }),
        memory: image.blocks(),
      },
      expected: {
        registers: changedRegisters(before, core.registers.save(after)),
        memory: blocksOf(this.written, (address) => core.memory.readByte(address)),
        cycles: core.cycles,
      },
      doubtful: this.standings.doubtful.toMask(),
      open: this.standings.open.toMask(),
    };
  }
}

const oracle = new Oracle();

export const predict = (scenario: Scenario): Prediction | Unusable => oracle.predict(scenario);
