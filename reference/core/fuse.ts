import { spec } from "../../spec/spec.js";
import { effectsOf } from "../encoding/effects.js";
import type { Clock } from "./clock.js";
import { T } from "./flags.js";
import type { Loops } from "./loops.js";
import type { RegisterFile } from "./register-file.js";
import type { BoundSet, Schedule } from "./schedule.js";
import type { Sequencer } from "./sequencer.js";
import type { SetCache } from "./set-cache.js";

// Writes `Core.step` out for a region of hot sets, as one function that jumps within itself. The semantics are the same
// functions, but each call now has one target and constant operands. The text holds only numbers and names of our own.

/** The engine's optimizer spends much the same on any function, and more than in proportion on a very large one. */
export const MOST_FUSED_SETS = 48;
/** A set that has run less often is not worth its place in a region. */
const WARM_RUNS = 16;

interface Parts {
  readonly registers: RegisterFile;
  readonly sequencer: Sequencer;
  readonly loops: Loops;
  readonly clock: Clock;
  readonly cache: SetCache;
}

const membersOf = ({ operations }: Schedule) => operations.map(({ member }) => member?.instruction);

/** A hook or a halt may end the run, which a region does not look for. */
const isPlain = ({ decoded, whenTrue, whenFalse }: BoundSet): boolean =>
  decoded !== undefined &&
  [whenTrue, whenFalse].flatMap(membersOf).every((instruction) => instruction && !instruction.form.traits.has("halts"));

class Writer {
  readonly names = new Map<unknown, string>();

  constructor(private readonly generation: number) {}

  private nameOf(value: unknown): string {
    if (!this.names.has(value)) this.names.set(value, `v${this.names.size}`);
    return this.names.get(value)!;
  }

  /** Commits only what the set can have written. */
  private commits(schedule: Schedule, isMarked: boolean): string {
    const writes = membersOf(schedule).map((instruction) => effectsOf(instruction!).writes);
    const bits = writes.flatMap(({ bits }) => bits);
    const whole = writes.flatMap(({ registers }) => registers);
    const status = [...whole, ...bits.map((bit) => spec.statusBits.get(bit)!.register), ...(isMarked ? ["sr"] : [])];
    const [data, others] = [schedule.dataWritten, schedule.written].map((all) => all.map((each) => this.nameOf(each)));
    const changesMode = whole.includes("sr") || bits.includes("EXP");
    const plain = changesMode ? [] : ["sr", "emr"].filter((name) => status.includes(name));
    return `
      ${[...data!, ...others!, ...plain].map((name) => `${name}.value = ${name}.next;`).join("")}
      ${data!.map((name) => `${name}.limit = ${name}.nextLimit;`).join("")}
      ${changesMode ? "registers.commitStatus();" : ""}`;
  }

  private schedule({ address, markA, markB }: BoundSet, schedule: Schedule): string {
    const call = ({ run, a, b, c, d }: Schedule["operations"][number]): string =>
      `${this.nameOf(run)}(${[a, b, c, d].slice(0, run.length).map((operand) => this.nameOf(operand))});`;
    return `
      clock.instructions += ${schedule.instructions};
      sequencer.setCycles = ${schedule.cycles};
      ${markA || markB ? `loops.mark(${address}, ${markA}, ${markB});` : ""}
      ${schedule.operations.map(call).join("")}
      ${this.commits(schedule, markA || markB)}`;
  }

  set(set: BoundSet, following: BoundSet | undefined): string {
    const { whenTrue, whenFalse, next } = set;
    const stores = [whenTrue, whenFalse].flatMap(membersOf).some((each) => effectsOf(each!).writes.memory);
    const [ifTrue, ifFalse] = [this.schedule(set, whenTrue), this.schedule(set, whenFalse)];
    const leaves = `sequencer.dueAt <= clock.sets${stores ? ` || cache.generation !== ${this.generation}` : ""}`;
    return `
      clock.sets++;
      ${whenTrue === whenFalse ? ifTrue : `if (sr.value & ${T}) {${ifTrue}} else {${ifFalse}}`}
      registers.pc = ${next};
      clock.cycles += sequencer.setCycles;
      ${following?.address === next ? `if (${leaves}) break;` : "break;"}`;
  }
}

let made = 0;

function regionOf(parts: Parts, sets: readonly BoundSet[], entries: readonly BoundSet[]): BoundSet["fused"] {
  const writer = new Writer(parts.cache.generation);
  const body = sets.map((set, index) => {
    const label = entries.includes(set) ? `case ${entries.indexOf(set)}:` : "";
    return label + writer.set(set, sets[index + 1]);
  });
  // Functions with the same text would share their type feedback, so each gets a number.
  const source = `
    const { registers, sequencer, loops, clock, cache } = parts, { sr, emr } = registers;
    const [${[...writer.names.values()]}] = values;
    const region = function region${made++}(set, lastEntry) {
      do {
        switch (set.entry) {${body.join("")}}
        if (sequencer.dueAt <= clock.sets) sequencer.complete();
        set = cache.at(registers.pc);
      } while (set !== undefined && set.fused === region && clock.sets <= lastEntry);
    };
    return region;`;
  try {
    return new Function("parts", "values", source)(parts, [...writer.names.keys()]);
  } catch (error) {
    // Where making code from text is forbidden, the sets go on running one by one.
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

/** Fuses the sets of a path that has just run. A region can be entered where the path came to it from elsewhere. */
export function fuse(parts: Parts, path: readonly BoundSet[]): void {
  const targets = new Set(path.filter((set, index) => path[index - 1]?.next !== set.address));
  const sets = [...new Set(path)]
    .filter((set) => set.runs >= WARM_RUNS && parts.cache.at(set.address) === set && isPlain(set))
    .sort((a, b) => a.address - b.address);
  const size = Math.ceil(sets.length / Math.ceil(sets.length / MOST_FUSED_SETS));
  for (let first = 0; first < sets.length; first += size) {
    const some = sets.slice(first, first + size);
    const entries = some.filter((set, index) => targets.has(set) || some[index - 1]?.next !== set.address);
    const region = regionOf(parts, some, entries);
    for (const set of some) set.runs = 0;
    for (const [entry, set] of entries.entries()) Object.assign(set, { fused: region, entry });
  }
}
