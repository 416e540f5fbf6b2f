import { effectsOf } from "../encoding/effects.js";
import type { Clock } from "./clock.js";
import { T } from "./flags.js";
import type { Loops } from "./loops.js";
import type { RegisterFile } from "./register-file.js";
import type { BoundSet, Schedule } from "./schedule.js";
import type { Sequencer } from "./sequencer.js";
import type { SetCache } from "./set-cache.js";

// Writes `Core.step` out for a hot stretch of sets, as one function. The semantics are the same functions, but each call
// now has one target and constant operands, so the JavaScript engine can inline it. The text holds only numbers and
// names of our own.

export const MOST_FUSED_SETS = 16;

interface Parts {
  readonly registers: RegisterFile;
  readonly sequencer: Sequencer;
  readonly loops: Loops;
  readonly clock: Clock;
  readonly cache: SetCache;
}

const effectsIn = ({ decoded }: BoundSet) => decoded!.members.map(({ instruction }) => effectsOf(instruction));

/** A hook or a halt may end the run, which a fused stretch does not look for. */
const isPlain = ({ decoded, whenTrue, whenFalse }: BoundSet): boolean =>
  decoded !== undefined &&
  [...whenTrue.operations, ...whenFalse.operations].every(
    ({ member }) => member && !member.instruction.form.traits.has("halts"),
  );

/** The sets that have run straight on from `first`, up to one that has a stretch of its own. */
function stretchFrom(cache: SetCache, first: BoundSet): BoundSet[] {
  const sets: BoundSet[] = [];
  for (let set: BoundSet | undefined = first; set && isPlain(set) && !set.fused; set = cache.at(set.next)) {
    if (sets.push(set) === MOST_FUSED_SETS) break;
  }
  return sets;
}

class Writer {
  readonly names = new Map<unknown, string>();

  constructor(private readonly generation: number) {}

  private nameOf(value: unknown): string {
    if (!this.names.has(value)) this.names.set(value, `v${this.names.size}`);
    return this.names.get(value)!;
  }

  private schedule({ address, markA, markB }: BoundSet, schedule: Schedule): string {
    const call = ({ run, a, b, c, d }: Schedule["operations"][number]): string =>
      `${this.nameOf(run)}(${[a, b, c, d].slice(0, run.length).map((operand) => this.nameOf(operand))});`;
    const [data, others] = [schedule.dataWritten, schedule.written].map((all) => all.map((each) => this.nameOf(each)));
    return `
      clock.instructions += ${schedule.instructions};
      sequencer.setCycles = ${schedule.cycles};
      ${markA || markB ? `loops.mark(${address}, ${markA}, ${markB});` : ""}
      ${schedule.operations.map(call).join("")}
      ${[...data!, ...others!].map((name) => `${name}.value = ${name}.next;`).join("")}
      ${data!.map((name) => `${name}.limit = ${name}.nextLimit;`).join("")}`;
  }

  set(set: BoundSet): string {
    const { whenTrue, whenFalse, next } = set;
    const writes = effectsIn(set).map((effects) => effects.writes);
    const mayChangeMode = writes.some(({ registers, bits }) => registers.includes("sr") || bits.includes("EXP"));
    const isStale = `cache.generation !== ${this.generation}`;
    return `
      clock.sets++;
      ${whenTrue === whenFalse ? this.schedule(set, whenTrue) : `if (sr.value & ${T}) {${this.schedule(set, whenTrue)}} else {${this.schedule(set, whenFalse)}}`}
      ${mayChangeMode ? "registers.commitStatus();" : "sr.value = sr.next; emr.value = emr.next;"}
      registers.pc = ${next};
      clock.cycles += sequencer.setCycles;
      if (sequencer.dueAt <= clock.sets) { sequencer.complete(); continue; }
      ${writes.some(({ memory }) => memory) ? `if (${isStale}) return;` : ""}`;
  }
}

let made = 0;

export function fuse(parts: Parts, first: BoundSet): BoundSet["fused"] {
  const sets = stretchFrom(parts.cache, first);
  if (sets.length === 0) return undefined;
  const writer = new Writer(parts.cache.generation);
  const body = sets.map((set) => writer.set(set)).join("");
  // From now on, only a jump into the stretch makes one of its sets hot.
  for (const set of sets.slice(1)) set.runs = 0;
  // Functions with the same text would share their type feedback, so each gets a number.
  const source = `
    const { registers, sequencer, loops, clock, cache } = given, { sr, emr } = registers;
    const [${[...writer.names.values()]}] = values;
    return function stretch${made++}(lastEntry) {
      do {${body}} while (registers.pc === ${first.address} && clock.sets <= lastEntry && cache.generation === ${parts.cache.generation});
    };`;
  try {
    return new Function("given", "values", source)(parts, [...writer.names.keys()]);
  } catch (error) {
    // Where making code from text is forbidden, the sets go on running one by one.
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
