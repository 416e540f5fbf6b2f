import type { Core } from "../../reference/core/core.js";
import { newRegisterValues, type RegisterValues, registerValuesOf } from "../../reference/core/register-file.js";
import type { Vector } from "../../reference/core/sequencer.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import type { Endian } from "../../spec/endian.js";
import { Distinct } from "../../support/distinct.js";
import { parseHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import type { Request } from "../contract/protocol.js";
import { blocksOf, changedRegisters, memoryField } from "../contract/state.js";
import { Credits } from "../coverage/credits.js";
import { IdlePasses } from "./idle-passes.js";
import { Image } from "./image.js";
import type { Observation } from "./observation.js";
import { addressRegistersOf, registersOf, usesStackPointer } from "./places.js";
import { type Listener, probedCore } from "./probe.js";
import type { Scenario } from "./scenario.js";
import { type Outset, Standings } from "./standings.js";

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

/** Someone who follows a run. It is not told of the idle passes of a loop that the oracle skips. */
export interface Watcher {
  beforeSet?(set: DecodedSet, core: Core, standings?: Pick<Standings, "doubtful" | "open">): void;
  ran?(seen: Observation): void;
  /** A call or an exception pushed PC and SR. */
  framePushed?(address: number): void;
  exceptionEntered?(vector: Vector): void;
  afterSet?(core: Core, standings: Pick<Standings, "doubtful" | "open">): void;
}

export interface Premises extends Outset {
  readonly watcher?: Watcher;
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
  private readonly idlePasses = new IdlePasses(this.core, this.written);
  private watcher: Watcher | undefined;

  ran(seen: Observation): void {
    this.standings.ran(seen);
    this.credits.ran(seen);
    this.idlePasses.ran(seen);
    this.watcher?.ran?.(seen);
    const { reads } = seen.effects;
    for (const name of registersOf(reads, seen)) this.inputs.add(name);
    for (const name of addressRegistersOf(seen)) this.inputs.add(name);
    for (const name of reads.bits) this.inputs.add(name);
    if (seen.loaded.length > 0) this.inputs.add(memoryField(Math.min(...seen.loaded), seen.loaded.length));
    if (usesStackPointer(seen)) this.inputs.add("EXP");
  }

  passEnded(loop: number, short: boolean, tail: number, repeats: boolean): void {
    this.idlePasses.passEnded(loop, repeats);
    this.standings.passEnded(short, tail, repeats);
    this.credits.passEnded(short, tail, repeats);
  }

  framePushed(address: number, betweenSets: boolean): void {
    this.standings.framePushed(address, betweenSets);
    this.watcher?.framePushed?.(address);
  }

  exceptionRaised(vector: Vector): void {
    this.standings.exceptionRaised(vector);
  }

  exceptionEntered(vector: Vector, frame: number): void {
    this.standings.exceptionEntered(vector, frame);
    this.credits.exceptionEntered(vector);
    this.watcher?.exceptionEntered?.(vector);
  }

  private step(set: DecodedSet): void {
    if (set.members.some(({ condition }) => condition !== "always")) this.inputs.add("T");
    this.standings.beforeSet(set);
    this.credits.beforeSet(set, this.core);
    this.watcher?.beforeSet?.(set, this.core, this.standings);
    this.core.step();
    this.standings.afterSet();
    this.watcher?.afterSet?.(this.core, this.standings);
  }

  private run({ steps, until }: Pick<Scenario, "steps" | "until">, isLenient = false): Unusable | undefined {
    const { core } = this;
    let soundSteps = 0;
    while (core.sets < steps && (core.registers.pc >>> 0 !== until || core.sequencer.pending)) {
      const { decoded } = core.fetch();
      if (!decoded) return new Unusable("it reaches words that are no valid set", soundSteps);
      if (core.halted) return new Unusable("it goes on after a halt", soundSteps);
      this.step(decoded);
      if (this.image?.collided) return new Unusable("its code and its data meet", soundSteps);
      if (this.standings.open.everything && !isLenient)
        return new Unusable(`it rests on ${this.standings.open.points.list}`, soundSteps);
      if (core.sequencer.pending) continue;
      this.idlePasses.skip(steps, this.standings);
      soundSteps = core.sets;
    }
    if (core.sequencer.pending) return new Unusable("it ends with a jump or an exception pending", soundSteps);
    return until === undefined || core.registers.pc >>> 0 === until
      ? undefined
      : new Unusable("it does not end", soundSteps);
  }

  private start(endian: Endian, values: RegisterValues, premises: Premises): void {
    const { core } = this;
    this.image = undefined;
    core.reset(endian, values);
    core.registers.save(this.before);
    this.written.length = 0;
    this.standings = new Standings(core, premises);
    this.credits = new Credits();
    this.inputs = new Distinct();
    this.idlePasses.reset();
    this.watcher = premises.watcher;
  }

  private outcome(request: Request<"execute">): Prediction {
    const { core, before, after } = this;
    return {
      inputs: this.inputs.list,
      features: this.credits.features.list,
      bins: this.credits.bins.list,
      request,
      expected: {
        registers: changedRegisters(before, core.registers.save(after)),
        memory: blocksOf(this.written, (address) => core.memory.readByte(address)),
        cycles: core.cycles,
      },
      doubtful: this.standings.doubtful.toMask(),
      open: this.standings.open.toMask(),
    };
  }

  predict(scenario: Scenario, premises: Premises): Prediction | Unusable {
    const { core } = this;
    const { endian, background } = scenario;
    this.start(endian, scenario.values, premises);
    const image = new Image(core.memory, scenario);
    this.image = image;
    const unusable = this.run(scenario);
    if (unusable) return unusable;
    if (core.sets > 1) image.padAfter(core.registers.pc);
    return this.outcome({
      op: "execute",
      endian,
      steps: core.sets,
      registers: changedRegisters(background.values, this.before, { ...background.registers }),
      memory: image.blocks(),
    });
  }

  predictRequest(request: Request<"execute">, premises: Premises): Prediction | Unusable {
    const { endian, registers, memory } = request;
    this.start(
      endian,
      registerValuesOf(({ name }) => parseHex(registers[name] ?? "0")),
      premises,
    );
    for (const { address, bytes } of memory) this.core.memory.writeBytes(parseHex(address), Buffer.from(bytes, "hex"));
    return this.run(request, true) ?? this.outcome(request);
  }
}

const oracle = new Oracle();

export const predict = (scenario: Scenario, premises: Premises = {}): Prediction | Unusable =>
  oracle.predict(scenario, premises);

/** For a request as it stands, such as a case cut short or changed. All of its outcome may turn out to be open. */
export const predictRequest = (request: Request<"execute">, premises: Premises = {}): Prediction | Unusable =>
  oracle.predictRequest(request, premises);
