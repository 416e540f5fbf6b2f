import { LONG_BITS, powerOfTwo, shiftRight, TWO_32 } from "../../reference/core/bits.js";
import type { Core } from "../../reference/core/core.js";
import { LOOP_FLAGS, RM, SCALING, SM, T } from "../../reference/core/flags.js";
import { activeLoop, loopFlag } from "../../reference/core/loops.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { interned } from "../../spec/table.js";
import type { Distinct } from "../../support/distinct.js";
import { cross } from "../../support/lists.js";
import type { Observation } from "../oracle/observation.js";
import { type Bin, binOf } from "./bin.js";

// What a run reaches that an implementation may have cut short or remembered: widths, depths, and the same code again.

/** Where a counter that is too narrow loses its carry, in bits. The last is the top of memory. */
export const BOUNDARIES: readonly number[] = [8, 12, 16, 24, LONG_BITS - 1, LONG_BITS];
/** A longer move crosses some boundary by its length alone. */
const LONGEST_CROSSING = 256;

interface Milestone {
  readonly bin: Bin;
  readonly feature: string;
}

const milestone = (owner: string, name: string, feature = `${owner} ${name}`): Milestone => ({
  bin: binOf("history", owner, name),
  feature: interned(feature),
});

const boundaryName = (bits: number): string => (bits === LONG_BITS ? "the top of memory" : `2^${bits}`);

const crossings = (owner: string, direction: string, boundaries = BOUNDARIES): Milestone[] =>
  boundaries.map((bits) =>
    milestone(owner, `${direction} across ${boundaryName(bits)}`, `${owner} across ${boundaryName(bits)}`),
  );
const bothWays = (owner: string) => ({ up: crossings(owner, "up"), down: crossings(owner, "down") });

const BELOW_TOP = BOUNDARIES.slice(0, -1);
const CROSSINGS = { pc: bothWays("PC"), sp: bothWays("SP"), pointer: bothWays("a pointer") };
const FETCHES = crossings("a set", "fetched", BELOW_TOP);
/** A count is signed, so it ends below 2^31. */
const COUNTS = crossings("a loop count", "down", BOUNDARIES.slice(0, -2));

/** No bins, only features: they tie the loop marks and CONT to one counter that is too narrow. */
const WIDE_COUNTS = BOUNDARIES.slice(0, -2).map((bits) => ({
  least: powerOfTwo(bits),
  feature: interned(`a loop count of 2^${bits} or more`),
}));

type Scale = readonly (readonly [least: number, Milestone])[];
const scale = (owner: string, levels: readonly number[], nameOf: (level: number) => string): Scale =>
  levels.map((level) => [level, milestone(owner, nameOf(level))]);

const STEPS = scale("a step", BELOW_TOP.map(powerOfTwo), (bytes) => `of 2^${Math.log2(bytes)} bytes or more`);
const PASSES = scale("a loop", [64, 256, 1024, 8192, 65_536], (passes) => `of ${passes} passes or more`);
const CALLS = scale("calls", [4, 8, 16, 64, 256, 1024], (depth) => `nested more than ${depth} deep`);
const EXCEPTIONS = scale("exceptions", [1, 4, 16, 64], (depth) => `nested more than ${depth} deep`);
const STRAIGHT = scale("a straight run", [32, 128, 512, 4096], (sets) => `of ${sets} sets or more`);
const ALIASES = BELOW_TOP.slice(1).map((bits) => milestone("code", `at addresses that share ${bits} low bits`));
const ALIAS_MASK = powerOfTwo(BOUNDARIES[1]!) - 1;

const again = (name: string): Milestone => milestone("one set", `run again${name}`);
const AGAIN = {
  at: again(""),
  modes: again(" under other modes"),
  mctl: again(" under another MCTL"),
  t: again(" under another T"),
};
const EDITED = milestone("a return", "through an edited frame");

export const historyBins = (): Bin[] =>
  [
    ...cross(Object.values(CROSSINGS), ["up", "down"] as const).flatMap(([each, way]) => each[way]),
    ...FETCHES,
    ...COUNTS,
    ...[STEPS, PASSES, CALLS, EXCEPTIONS, STRAIGHT].flat().map(([, each]) => each),
    ...ALIASES,
    ...Object.values(AGAIN),
    EDITED,
  ].map(({ bin }) => bin);

const isCrossed = (low: number, high: number, bits: number): boolean =>
  shiftRight(low, bits) !== shiftRight(high, bits);

export class History {
  /** SR and MCTL when each set first ran. */
  private readonly firstRuns = new Map<number, readonly [sr: number, mctl: number]>();
  private readonly byLowBits = new Map<number, number>();
  /** Where each call that is still open would return to. An exception's is not told. */
  private readonly frames: (number | undefined)[] = [];
  private readonly passes: (number | undefined)[] = [];
  private exceptions = 0;
  private straight = 0;
  private last: DecodedSet | undefined;
  private core!: Core;

  constructor(
    private readonly bins: Distinct,
    private readonly features: Distinct,
  ) {}

  /** Says whether the set has run before. */
  beforeSet(set: DecodedSet, core: Core): boolean {
    const { address } = set;
    const { last } = this;
    const sr = core.registers.sr.value;
    const mctl = core.registers.mctl.value;
    this.core = core;
    this.last = set;
    this.cross(FETCHES, address, endOf(set) - 1);
    if (last) this.crossEitherWay(CROSSINGS.pc, last.address, address);
    this.straight = last && address === endOf(last) % TWO_32 ? this.straight + 1 : 1;
    this.reach(STRAIGHT, this.straight);
    const first = this.firstRuns.get(address | 0);
    if (!first) {
      this.firstRuns.set(address | 0, [sr, mctl]);
      this.noteAlias(address);
      return false;
    }
    this.credit(AGAIN.at);
    if ((first[0] ^ sr) & (SM | RM | SCALING)) this.credit(AGAIN.modes);
    if ((first[0] ^ sr) & T) this.credit(AGAIN.t);
    if (first[1] !== mctl) this.credit(AGAIN.mctl);
    return true;
  }

  /** The last set's step to the next one shows in PC, though that set does not run. */
  afterRun({ registers }: Core): void {
    if (this.last) this.crossEitherWay(CROSSINGS.pc, this.last.address, registers.pc >>> 0);
  }

  /** A return address is such a step too. */
  framePushed(): void {
    if (this.last) this.crossEitherWay(CROSSINGS.pc, this.last.address, endOf(this.last));
  }

  ran({ step, target, instruction }: Observation): void {
    const { sp } = this.core.registers;
    if (sp.next !== sp.value) this.crossEitherWay(CROSSINGS.sp, sp.value, sp.next);
    if (step) {
      this.crossEitherWay(CROSSINGS.pointer, step.from, step.to);
      if (instruction.form.group === "move") this.reach(STEPS, Math.abs(step.distance));
    }
    if (instruction.form.reads.includes("LCn")) this.noteCount();
    if (target === undefined) return;
    const { traits, writes } = instruction.form;
    if (traits.has("call"))
      this.reach(CALLS, this.frames.push(traits.has("delayed") ? undefined : endOf(this.last!)) - 1);
    if (!traits.has("return")) return;
    const expected = this.frames.pop();
    if (expected !== undefined && expected !== target >>> 0) this.credit(EDITED);
    if (writes.includes("SR")) this.exceptions--;
  }

  passEnded(repeats: boolean): void {
    const { sr, lc } = this.core.registers;
    const loop = activeLoop(sr.value);
    const count = lc[loop]!.value;
    this.passes[loop] ??= count;
    this.noteCount();
    if (repeats) {
      this.cross(COUNTS, count - 1, count);
      return;
    }
    this.reach(PASSES, this.passes[loop]);
    this.passes[loop] = undefined;
  }

  exceptionEntered(): void {
    this.frames.push(undefined);
    this.reach(EXCEPTIONS, this.exceptions++);
  }

  private noteCount(): void {
    const { sr, lc } = this.core.registers;
    const loop = activeLoop(sr.value);
    const count = lc[loop]!.value;
    for (const { least, feature } of WIDE_COUNTS) if (count >= least) this.features.add(feature);
    if (count < 0) this.features.add("a negative loop count");
    if (sr.has(LOOP_FLAGS & ~loopFlag(loop))) this.features.add("nested loops");
  }

  private noteAlias(address: number): void {
    const other = this.byLowBits.get(address & ALIAS_MASK);
    this.byLowBits.set(address & ALIAS_MASK, address);
    if (other === undefined) return;
    const differing = address ^ other;
    const shared = LONG_BITS - 1 - Math.clz32(differing & -differing);
    this.creditUpTo(ALIASES, BOUNDARIES.findLastIndex((bits) => bits <= shared) - 1);
  }

  private crossEitherWay({ up, down }: Record<"up" | "down", Milestone[]>, from: number, to: number): void {
    const distance = (to - from) | 0;
    if (Math.abs(distance) > LONGEST_CROSSING) return;
    if (distance > 0) this.cross(up, from >>> 0, (from >>> 0) + distance);
    else this.cross(down, to >>> 0, (to >>> 0) - distance);
  }

  private cross(milestones: readonly Milestone[], low: number, high: number): void {
    if (low >= 0 && high < TWO_32 && low >>> BOUNDARIES[0]! === high >>> BOUNDARIES[0]!) return;
    let crossed = 0;
    while (crossed < milestones.length && isCrossed(low, high, BOUNDARIES[crossed]!)) crossed++;
    if (crossed > 0) this.creditUpTo(milestones, crossed - 1);
  }

  /** A carry out of bit 23 is one out of bit 15 too, so the case has both features. It earns only the one bin. */
  private creditUpTo(milestones: readonly Milestone[], last: number): void {
    for (let index = 0; index < last; index++) this.features.add(milestones[index]!.feature);
    this.credit(milestones[last]!);
  }

  private reach(levels: Scale, value: number): void {
    for (let index = 0; index < levels.length && value >= levels[index]![0]; index++) this.credit(levels[index]![1]);
  }

  private credit({ bin, feature }: Milestone): void {
    this.bins.add(bin.id);
    this.features.add(feature);
  }
}

const endOf = ({ address, words }: DecodedSet): number => address + words.length * WORD_BYTES;
