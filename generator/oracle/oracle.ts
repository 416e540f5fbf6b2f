import { newRegisterValues, type RegisterValues, registerValuesOf } from "../../reference/core/register-file.js";
import type { Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { parseHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import { connectLines, type Lines } from "../contract/lines.js";
import type { Request } from "../contract/protocol.js";
import { blocksOf, changedRegisters } from "../contract/state.js";
import { Follower, type Premises } from "./follower.js";
import { Image } from "./image.js";
import { allowLatitude, isParked, LONGEST_HOLD } from "./latitude.js";
import type { Scenario } from "./scenario.js";

export type { Premises, Watcher } from "./follower.js";

/** The part of an execute case that comes from running it. */
export type Prediction = Pick<
  Case<"execute">,
  "request" | "expected" | "doubtful" | "open" | "inputs" | "features" | "bins"
>;

/** A scenario that makes no case. */
export class Unusable {
  constructor(readonly reason: string) {}
}

type Plan = Pick<Scenario, "steps" | "until" | "parks" | "interrupts">;

/** Runs scenarios on the reference, and says what an implementation must do and how sure that is. */
class Oracle {
  private readonly follower = new Follower();
  private readonly before = newRegisterValues();
  private readonly after = newRegisterValues();

  private run(
    { steps, until, parks, interrupts }: Plan,
    { mustBeFirm }: Premises,
    isLenient = false,
  ): Unusable | undefined {
    const { follower } = this;
    const { core, standings } = follower;
    const { sequencer, registers } = core;
    while (follower.attend(steps) && (registers.pc >>> 0 !== until || sequencer.pending)) {
      const bound = core.fetch();
      const { decoded } = bound;
      if (!decoded) return new Unusable("it reaches words that are no valid set");
      const { cycles } = core;
      follower.step(bound);
      if (follower.image?.collided) return new Unusable("its code and its data meet");
      if (standings.open.everything && !isLenient) return new Unusable(`it rests on ${standings.open.points.list}`);
      if (mustBeFirm && standings.doubtful.everything) return new Unusable("all of it is in doubt");
      if (sequencer.pending) continue;
      if (until !== undefined && !interrupts && decoded.members.length === 0 && this.isAstray(until, steps))
        return new Unusable("it does not end");
      if (parks && isParked(core, decoded)) return this.linger(core.cycles - cycles);
      if (sequencer.exceptions.queue.length === 0) follower.idlePasses.skip(steps, standings);
    }
    if (sequencer.pending) return new Unusable("it ends with a jump or an exception pending");
    if (sequencer.waiting && parks) return this.linger(0);
    if (sequencer.waiting && interrupts) core.sets = steps;
    if (registers.pc >>> 0 === until) return undefined;
    if (core.sets < steps) return new Unusable("it goes on after a halt");
    return until === undefined ? undefined : new Unusable("it does not end");
  }

  /** Whether nothing but the NOPs of memory that nobody gave lies within the steps that are left. */
  private isAstray(until: number, steps: number): boolean {
    const { core, image } = this.follower;
    const [start, bytes] = [core.registers.pc >>> 0, (steps - core.sets + 1) * WORD_BYTES];
    return (until - start) >>> 0 > bytes && image !== undefined && image.isUntouched(start, bytes);
  }

  /** Lets the steps pass, all alike, that the latest implementation needs to park too. */
  private linger(cyclesEach: number): undefined {
    const { core, delays } = this.follower;
    const steps = Math.max(delays, 1) * LONGEST_HOLD;
    core.sets += steps;
    core.cycles += steps * cyclesEach;
  }

  private start(endian: Endian, values: RegisterValues, lines: Lines, premises: Premises): void {
    const { follower } = this;
    const { core } = follower;
    follower.image = undefined;
    core.reset(endian, values);
    connectLines(core, lines);
    core.registers.save(this.before);
    follower.begin(premises);
    if (lines.interrupts) follower.standings.requested(lines.interrupts);
  }

  private outcome(request: Request<"execute">): Prediction {
    const { before, after } = this;
    const { core, standings, credits, inputs, written } = this.follower;
    if (request.interrupts || standings.isImprecise) allowLatitude(request, before, core, written, standings);
    credits.afterRun(core);
    return {
      inputs: inputs.list,
      features: credits.features.list,
      bins: credits.bins.list,
      request,
      expected: {
        registers: changedRegisters(before, core.registers.save(after)),
        memory: blocksOf(written, (address) => core.memory.readByte(address)),
        cycles: core.cycles,
      },
      doubtful: standings.doubtful.toMask(),
      open: standings.open.toMask(),
    };
  }

  predict(scenario: Scenario, premises: Premises): Prediction | Unusable {
    const { core } = this.follower;
    const { endian, background, interrupts, eonce } = scenario;
    this.start(endian, scenario.values, scenario, premises);
    const image = new Image(core.memory, scenario);
    this.follower.image = image;
    const unusable = this.run(scenario, premises);
    if (unusable) return unusable;
    if (core.sets > 1) image.padAfter(core.registers.pc);
    const prediction = this.outcome({
      op: "execute",
      endian,
      steps: core.sets,
      registers: changedRegisters(background.values, this.before, { ...background.registers }),
      memory: image.blocks(),
      ...(interrupts && { interrupts }),
      ...(eonce && { eonce }),
    });
    if (premises.mustBeFirm && prediction.doubtful?.everything) return new Unusable("all of it is in doubt");
    return prediction.open?.everything ? new Unusable("it depends on when an exception is taken") : prediction;
  }

  predictRequest(request: Request<"execute">, premises: Premises): Prediction | Unusable {
    const { endian, registers, memory } = request;
    this.start(
      endian,
      registerValuesOf(({ name }) => parseHex(registers[name] ?? "0")),
      request,
      premises,
    );
    for (const { address, bytes } of memory)
      this.follower.core.memory.writeBytes(parseHex(address), Buffer.from(bytes, "hex"));
    return this.run(request, premises, true) ?? this.outcome(request);
  }
}

const oracle = new Oracle();

export const predict = (scenario: Scenario, premises: Premises = {}): Prediction | Unusable =>
  oracle.predict(scenario, premises);

/** For a request as it stands, such as a case cut short or changed. All of its outcome may turn out to be open. */
export const predictRequest = (request: Request<"execute">, premises: Premises = {}): Prediction | Unusable =>
  oracle.predictRequest(request, premises);
