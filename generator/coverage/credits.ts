import type { Core } from "../../reference/core/core.js";
import { DOVF, OVE, T } from "../../reference/core/flags.js";
import { crossesFetchBoundary } from "../../reference/core/schedule.js";
import { Vector } from "../../reference/core/sequencer.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { NOP, runsWhen } from "../../reference/encoding/instruction.js";
import type { Form } from "../../spec/form.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { interned } from "../../spec/table.js";
import { Distinct } from "../../support/distinct.js";
import { NOTHING, type Observation } from "../oracle/observation.js";
import { type Bin, binId, binOf } from "./bin.js";
import { Dataflow } from "./dataflow.js";
import { goalsOf } from "./goals.js";
import { History } from "./history.js";
import { Gap } from "./links.js";
import { creditPrefix, creditRegisters, setFeatures } from "./set-bins.js";

const GOALS = new Map(
  spec.forms.map((form) => [
    form,
    goalsOf(form).map(({ bin, feature, met }) => ({
      id: bin && binId(form.id, bin[1]),
      feature: feature && interned(feature),
      met,
    })),
  ]),
);

type Goals = NonNullable<ReturnType<typeof GOALS.get>>;

const FLOW = "sequencing";
const NOP_EXECUTED = binId(NOP.form.id, "executed");
const flowBin = (name: string): Bin => binOf("flow outcome", FLOW, name);
const BOTH = [false, true];

const EXCEPTIONS = new Map(
  Object.entries(Vector).map(([name, vector]) => [
    vector,
    { bin: flowBin(`${name} exception taken`), feature: interned(`the ${name} exception`) },
  ]),
);
/** By whether the subgroup runs. */
const subgroupBins = (condition: string): Bin[] =>
  BOTH.map((runs) => flowBin(`${condition} subgroup ${runs ? "runs" : "is skipped"}`));
const SUBGROUPS = { ift: subgroupBins("ift"), iff: subgroupBins("iff") };
/** By whether the loop is short, whether sets follow its mark, and whether it repeats. */
const PASSES = BOTH.map((short) =>
  BOTH.map((tail) =>
    BOTH.map((repeats) =>
      flowBin(`${short ? "short" : "long"} loop ${repeats ? "repeats" : "ends"} at LPMARK${tail ? "B" : "A"}`),
    ),
  ),
);

/** Reports list each outcome before its opposite. */
export const sequencingBins = (): Bin[] => [
  ...[...EXCEPTIONS.values()].map(({ bin }) => bin),
  ...Object.values(SUBGROUPS).flatMap((bins) => bins.toReversed()),
  ...PASSES.flat(2).reverse(),
];

/** The bins and features of one run on the reference. */
export class Credits {
  readonly bins = new Distinct();
  readonly features = new Distinct();
  private readonly history = new History(this.bins, this.features);
  private readonly dataflow = new Dataflow(this.bins, this.features);
  private next: number | undefined;
  private isAgain = false;
  /** For each form that has run, the goals that it has still to meet. */
  private readonly unmet = new Map<Form, Goals>();
  private hasMaskedOverflow = false;
  /** Loads run first, so a store finds here what its own set has read. */
  private loadedInSet: readonly number[] = NOTHING;

  beforeSet(set: DecodedSet, core: Core): void {
    const { registers } = core;
    this.isAgain = this.history.beforeSet(set, core);
    this.dataflow.beforeSet(set, core, this.isAgain);
    this.loadedInSet = NOTHING;
    if (this.hasMaskedOverflow) this.features.add("sets after an overflow with OVE clear");
    if (!this.isAgain) {
      creditPrefix(set, "executed", this.bins);
      setFeatures(set, this.features);
    }
    this.arriveAt(set);
    this.next = set.address + set.words.length * WORD_BYTES;
    if (set.members.length === 0) this.bins.add(NOP_EXECUTED);
    for (const { condition } of set.members) {
      if (condition === "always") continue;
      const runs = runsWhen(condition, registers.sr.has(T));
      this.bins.add(SUBGROUPS[condition][+runs]!.id);
      if (!runs) this.features.add("skipped subgroups");
    }
  }

  private arriveAt(set: DecodedSet | undefined): void {
    if (set && this.next !== undefined && set.address !== this.next && crossesFetchBoundary(set))
      this.features.add("targets across a fetch boundary");
  }

  /** A run that ends with a jump has paid for the fetch of its target. */
  afterRun(core: Core): void {
    this.history.afterRun(core);
    if (core.registers.pc >>> 0 !== this.next) this.arriveAt(core.fetch().decoded);
  }

  ran(seen: Observation): void {
    this.history.ran(seen);
    this.dataflow.ran(seen);
    if (this.loadedInSet.length > 0 && seen.stored.some((byte) => this.loadedInSet.includes(byte)))
      this.features.add("a load and a store of one byte in a set");
    if (seen.core.registers.emr.next & ~seen.emr & DOVF && !(seen.sr & OVE)) this.hasMaskedOverflow = true;
    const { writes } = seen.effects;
    if (!writes.isGeneral && writes.registers.includes("sr")) this.features.add("writes of SR");
    if (seen.loaded.length > 0) this.loadedInSet = seen.loaded;
    if (!seen.isRepeat) creditRegisters(seen.instruction, "executed", this.bins);
    const { form } = seen.instruction;
    const goals = this.unmet.get(form) ?? GOALS.get(form)!;
    // Most runs of an instruction that has run before meet nothing new.
    let unmet: Goals | undefined;
    for (let index = 0; index < goals.length; index++) {
      const goal = goals[index]!;
      if (!goal.met(seen)) {
        unmet?.push(goal);
        continue;
      }
      unmet ??= goals.slice(0, index);
      if (goal.id) this.bins.add(goal.id);
      if (goal.feature) this.features.add(goal.feature);
    }
    if (unmet) this.unmet.set(form, unmet);
  }

  passEnded(short: boolean, tail: number, repeats: boolean): void {
    this.history.passEnded(repeats);
    if (repeats) this.dataflow.cross(Gap.wrap, tail);
    this.bins.add(PASSES[+short]![+(tail > 0)]![+repeats]!.id);
    this.features.add(short ? "short loops" : "long loops");
  }

  exceptionEntered(vector: Vector): void {
    this.history.exceptionEntered();
    this.dataflow.cross(Gap.exception);
    const { bin, feature } = EXCEPTIONS.get(vector)!;
    this.bins.add(bin.id);
    this.features.add("exception entry").add(feature);
  }

  framePushed({ memory }: Core): void {
    this.history.framePushed();
    // The entry of an exception is no instruction, and has no goals.
    if (memory.littleEndian) this.features.add("little-endian memory");
  }
}
