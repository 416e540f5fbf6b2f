import type { LandmarkName } from "../../spec/rules.js";
import { dollarHex } from "../../support/hex.js";
import { LONG_BYTES } from "../core/bits.js";
import type { Core } from "../core/core.js";
import { LOOP_FLAGS, SLF, T } from "../core/flags.js";
import { activeLoop, LONG_TAIL, loopFlag, SHORT_TAIL } from "../core/loops.js";
import type { BoundSet } from "../core/schedule.js";
import { SLOT_BYTES } from "../core/stack.js";
import type { DecodedSet } from "../encoding/decode.js";
import { LOOPS } from "../encoding/effects.js";
import { runsWhen } from "../encoding/instruction.js";
import { checkGrouping } from "./grouping.js";
import { actsWhen, has, type Item, itemsOf, type Locate, slowest, unwritten } from "./item.js";
import type { Check, Rulebook } from "./rulebook.js";
import { type Arrival, type Landmark, type LoopIdentity, Sequence, type Step } from "./sequence.js";
import { Findings, quote, type Violation } from "./violation.js";

/** What a set does for one value of T. */
interface Executed {
  readonly items: readonly Item[];
  readonly cycles: number;
  readonly cof: Item | undefined;
  readonly stores: readonly [Check, Item, Item][];
  readonly returns: readonly [Check, Item][];
}

const NONE: readonly never[] = [];
const IDENTITIES: readonly LoopIdentity[] = LOOPS.map((index) => ({ index, marked: true }));

/** Watches a core, and checks every rule along the path that it executes (7.6). */
export class PathChecker {
  /** Stops watching. What was found stays. */
  readonly detach: () => void;

  private readonly findings = new Findings();
  private readonly sequence: Sequence;
  private readonly known = new WeakMap<BoundSet, readonly [whenFalse: Executed, whenTrue: Executed]>();
  /** The landmarks of sets still to come, nearest first. */
  private ahead: Landmark[][] = [];
  /** The last sets of long loops. Their own LPMARKA comes after the loop is disabled. */
  private readonly loopEnds = new Set<number>();
  private next: number | undefined;
  private lastLandmarks: readonly Landmark[] = NONE;
  /** The change of flow whose delay slot comes next, and the one that has just taken effect. */
  private delayed: Item | undefined;
  private taken: Item | undefined;
  private entered = false;

  constructor(
    private readonly book: Rulebook,
    private readonly core: Core,
    private readonly locate: Locate = unwritten,
  ) {
    this.sequence = new Sequence(book, this.findings);
    const { sequencer, step } = core;
    const { enter } = sequencer;
    const plainStep = step.bind(core);
    core.fusesHotSets = false;
    core.step = () => this.watch(plainStep);
    sequencer.enter = (vector) => {
      enter.call(sequencer, vector);
      this.entered = true;
    };
    this.detach = () => {
      core.step = step;
      sequencer.enter = enter;
    };
  }

  /** What was broken so far. An instruction is reported once for each rule. */
  violations(): Violation[] {
    // A set is learned anew whenever the core decodes it anew.
    const distinct = new Map(this.findings.list().map((each) => [`${each.rule} ${each.address} ${each.text}`, each]));
    return [...distinct.values()];
  }

  private watch(step: () => void): void {
    const { core } = this;
    const set = core.fetch();
    if (!set.decoded) {
      step();
      return;
    }
    const sr = core.registers.sr.value;
    const executed = (this.known.get(set) ?? this.learn(set, set.decoded))[sr & T ? 1 : 0];
    const { items, cof } = executed;
    const jumped = this.next !== undefined && this.next !== set.address;
    const reached =
      this.taken && has(this.taken, "call") ? "by a call" : jumped || this.taken ? "by a jump" : "in order";
    const arrivals: readonly Arrival[] = this.taken ? [{ item: this.taken }] : NONE;
    const landmarks = this.landmarksOf(set, sr, reached);
    const before = core.cycles;
    for (const [check, item] of executed.returns) this.checkReturn(check, item);
    if (executed.stores.length > 0) this.watchStores(executed, step);
    else step();
    // Only a change of flow's own cycles are taken from the core: the others must hold whatever the stalls.
    const cycles = cof || this.delayed ? core.cycles - before : executed.cycles;
    this.sequence.push({ items, cycles, reached, landmarks, arrivals });
    const due = this.delayed ?? (cof && !has(cof, "delayed") ? cof : undefined);
    this.taken = due && (core.registers.pc !== set.next || has(due, "call")) ? due : undefined;
    this.delayed = cof && has(cof, "delayed") ? cof : undefined;
    this.next = set.next;
  }

  private learn(set: BoundSet, decoded: DecodedSet): readonly [Executed, Executed] {
    const { book } = this;
    const all = itemsOf(book, decoded, (member) => this.locate(decoded.address, member));
    checkGrouping(book, all, this.findings);
    const when = (t: boolean): Executed => {
      // A branch that is not taken still stands where it stands, and has its delay slot.
      const items = all.filter((item) => (has(item, "cof") ? runsWhen(item.condition, t) : actsWhen(item, t)));
      const membersOf = ({ second }: Check<"same-bytes" | "stale-ras">) =>
        items.filter(({ profile }) => profile.classes.has(second));
      const skipped = all
        .filter((item) => !items.includes(item))
        .map((item) => ({ ...item, profile: book.skippedProfileOf(item.subject, item.condition) }));
      return {
        items: [...items, ...skipped],
        cycles: slowest(items),
        cof: items.find((item) => has(item, "cof")),
        stores: book.shaped("same-bytes").flatMap((check) => {
          const [first, second] = membersOf(check);
          return first && second ? [[check, first, second] as [Check, Item, Item]] : [];
        }),
        returns: book
          .shaped("stale-ras")
          .flatMap((check) => membersOf(check).map((item): [Check, Item] => [check, item])),
      };
    };
    const both = [when(false), when(true)] as const;
    this.known.set(set, both);
    return both;
  }

  private landmarksOf(set: BoundSet, sr: number, reached: Step["reached"]): readonly Landmark[] {
    if (this.entered || reached !== "in order") this.ahead = [];
    const landmarks = this.ahead.shift() ?? [];
    if (landmarks.some(({ name }) => name === "LA")) this.loopEnds.add(set.address);
    if (this.entered) {
      this.entered = false;
      this.sequence.restart();
      landmarks.push({ name: "entry" });
    }
    if (set.markA || set.markB) this.readMarks(set, sr, landmarks);
    this.lastLandmarks = landmarks;
    return landmarks;
  }

  private readMarks({ address, markA, markB }: BoundSet, sr: number, landmarks: Landmark[]): void {
    const add = (offset: number, name: LandmarkName, index: number): void => {
      while (this.ahead.length < offset) this.ahead.push([]);
      (this.ahead[offset - 1] ?? landmarks).push({ name, loop: IDENTITIES[index]! });
    };
    landmarks.push({ name: "mark" });
    const afterLpb = this.lastLandmarks.find(({ name }) => name === "LPB");
    if (markA && afterLpb) landmarks.push({ ...afterLpb, name: "LPA-after-LPB" });
    if (!(sr & LOOP_FLAGS)) {
      if (!this.loopEnds.has(address)) landmarks.push({ name: "no-loop" });
      return;
    }
    const active = activeLoop(sr);
    if (sr & SLF) {
      add(0, "SA", active);
      add(0, "short-body", active);
      if (!markA) add(SHORT_TAIL, "short-body", active);
    }
    if (markB && (markA || !(sr & SLF))) {
      // With both marks, B belongs to the loop around the one that ends here, which may be disabled already (5-30).
      const ended = landmarks.find(({ name }) => name === "LA")?.loop?.index ?? active;
      const index = markA ? activeLoop(sr & ~loopFlag(ended)) : active;
      add(0, "LPB", index);
      add(LONG_TAIL, "LA", index);
    }
  }

  private checkReturn(check: Check, item: Item): void {
    const { stack, memory, registers } = this.core;
    const stacked = memory.read((registers.sp.value - SLOT_BYTES) | 0, LONG_BYTES);
    if (!stack.rasValid || stacked === (stack.ras | 0)) return;
    this.findings.add(check, check.trust, item, () => [
      `${quote(item)} returns to ${dollarHex(stack.ras >>> 0)} from RAS, and the stack holds ${dollarHex(stacked >>> 0)}`,
      "use RTSTK, which takes the address from the stack",
    ]);
  }

  /** Runs a set with several stores. Only `execute` is watched, as a delayed call or an exception may push after it. */
  private watchStores({ stores }: Executed, step: () => void): void {
    const { core } = this;
    const { execute } = core;
    const written: number[] = [];
    core.execute = (schedule) => {
      const { journal } = core.memory;
      core.memory.journal = written;
      execute.call(core, schedule);
      journal?.push(...written);
      core.memory.journal = journal;
    };
    try {
      step();
    } finally {
      core.execute = execute;
    }
    const twice = written.find((address, index) => written.indexOf(address) !== index);
    if (twice === undefined) return;
    for (const [check, first, second] of stores) {
      const message = () => `${quote(second)} and ${quote(first)} both store to ${dollarHex(twice)}`;
      this.findings.add(check, check.trust, second, () => [message(), "move one of them to another set"], first);
    }
  }
}
