import { spec } from "../../spec/spec.js";
import { effectsOf } from "../encoding/effects.js";
import type { Instruction } from "../encoding/instruction.js";
import { T } from "./flags.js";
import { LONG_TAIL } from "./loops.js";
import type { BoundSet, Schedule } from "./schedule.js";

// Writes `Core.step` out for a run of sets. The semantics are the same functions, but each call has one target and
// constant operands. The text holds only numbers and names of our own.

/** The engine's optimizer spends much the same on any small function, and more than in proportion on a large one. */
export const MOST_FUSED_SETS = 64;

const instructionsIn = ({ operations }: Schedule): Instruction[] => operations.map(({ member }) => member!.instruction);
const holds = ({ whenTrue, whenFalse }: BoundSet, test: (instruction: Instruction) => boolean): boolean =>
  instructionsIn(whenTrue).some(test) || instructionsIn(whenFalse).some(test);

const isDelayed = ({ form }: Instruction): boolean => form.traits.has("delayed");
/** These tell the sequencer of their cycles. */
const isTimed = ({ form }: Instruction): boolean => form.traits.has("cof") || form.group === "stack";
const loads = (instruction: Instruction): boolean => effectsOf(instruction).reads.memory;
const stores = (instruction: Instruction): boolean => effectsOf(instruction).writes.memory;
function changesMode(instruction: Instruction): boolean {
  const { registers, bits } = effectsOf(instruction).writes;
  return registers.includes("sr") || bits.includes("EXP");
}
const isMarked = ({ markA, markB }: BoundSet): boolean => markA || markB;

function usesCounter(instruction: Instruction): boolean {
  const { reads, writes } = effectsOf(instruction);
  return [...reads.registers, ...writes.registers].some((name) => name.startsWith("lc"));
}

/** The body of a loop of one set, as most inner loops are. */
const canRepeat = (set: BoundSet): boolean =>
  set.markA &&
  !set.markB &&
  set.whenTrue === set.whenFalse &&
  ![isTimed, changesMode, usesCounter].some((test) => holds(set, test));

/**
 * A region is entered only while no exception can come, so all that falls due in it follows from its own jumps and
 * marks. The other sets leave the clock and PC alone, and the next such set makes up for them.
 */
export class RegionWriter {
  readonly names = new Map<unknown, string>();
  private readonly owed = { sets: 0, instructions: 0, cycles: 0 };
  /** The sets to come after which a jump may fall due. */
  private tail = 0;

  constructor(
    private readonly generation: number,
    /** Whether memory holds a device, which may read the clock. */
    private readonly hasDevice: boolean,
  ) {}

  private nameOf(value: unknown): string {
    if (!this.names.has(value)) this.names.set(value, `v${this.names.size}`);
    return this.names.get(value)!;
  }

  /** Commits only what the set can have written. */
  private commits(set: BoundSet, schedule: Schedule): string {
    const writes = instructionsIn(schedule).map((instruction) => effectsOf(instruction).writes);
    const status = writes.flatMap(({ registers, bits }) => [
      ...registers,
      ...bits.map((bit) => spec.statusBits.get(bit)!.register),
    ]);
    const isWhole = holds(set, changesMode);
    const flags = ["sr", "emr"].filter(
      (name) => !isWhole && (status.includes(name) || (name === "sr" && isMarked(set))),
    );
    const [data, others] = [schedule.dataWritten, schedule.written].map((all) => all.map((each) => this.nameOf(each)));
    return `
      ${[...data!, ...others!, ...flags].map((name) => `${name}.value = ${name}.next;`).join("")}
      ${data!.map((name) => `${name}.limit = ${name}.nextLimit;`).join("")}
      ${isWhole ? "registers.commitStatus();" : ""}`;
  }

  private operations(set: BoundSet, schedule: Schedule): string {
    const calls = schedule.operations.map(
      ({ run, a, b, c, d }) =>
        `${this.nameOf(run)}(${[a, b, c, d].slice(0, run.length).map((each) => this.nameOf(each))});`,
    );
    return calls.join("") + this.commits(set, schedule);
  }

  /** `following` is the next set, if it can be reached only from this one. */
  set(set: BoundSet, following: BoundSet | undefined): string {
    const { whenTrue, whenFalse } = set;
    const isDue = this.tail-- > 0 || isMarked(set) || holds(set, isTimed);
    this.tail = Math.max(this.tail, isMarked(set) ? LONG_TAIL : Number(holds(set, isDelayed)));
    const isWatched =
      following && (canRepeat(following) || (this.hasDevice && (holds(following, loads) || holds(following, stores))));
    const leaves = holds(set, stores) || holds(set, changesMode);
    if (canRepeat(set)) return this.repeated(set) + this.counted(set, isDue);
    if (isDue || leaves || isWatched || !following || whenTrue !== whenFalse) return this.counted(set, isDue);
    this.owed.sets++;
    this.owed.instructions += whenTrue.instructions;
    this.owed.cycles += whenTrue.cycles;
    return this.operations(set, whenTrue);
  }

  /** All passes but the last. */
  private repeated(set: BoundSet): string {
    const { whenTrue: schedule } = set;
    const isFresh = holds(set, stores) ? `cache.generation === ${this.generation}` : "true";
    return `
      for (const last = Math.min(lastEntry, sequencer.dueAt - ${MOST_FUSED_SETS}) - 1; clock.sets < last && ${isFresh} && loops.repeatsInPlace(); ) {
        clock.sets++;
        clock.instructions += ${schedule.instructions};
        ${this.operations(set, schedule)}
        clock.cycles += ${schedule.cycles};
      }
      if (!(${isFresh})) break;`;
  }

  private counted(set: BoundSet, isDue: boolean): string {
    const { address, next, markA, markB, whenTrue, whenFalse } = set;
    const { sets, instructions, cycles } = this.owed;
    Object.assign(this.owed, { sets: 0, instructions: 0, cycles: 0 });
    const body = (schedule: Schedule): string => `
      clock.instructions += ${instructions + schedule.instructions};
      ${isDue ? `sequencer.setCycles = ${schedule.cycles};` : ""}
      ${isMarked(set) ? `loops.mark(${address}, ${markA}, ${markB});` : ""}
      ${this.operations(set, schedule)}
      clock.cycles += ${cycles} + ${isDue ? "sequencer.setCycles" : schedule.cycles};`;
    return `
      clock.sets += ${sets + 1};
      ${whenTrue === whenFalse ? body(whenTrue) : `if (sr.value & ${T}) {${body(whenTrue)}} else {${body(whenFalse)}}`}
      registers.pc = ${next};
      ${isDue ? "if (sequencer.dueAt <= clock.sets) break;" : ""}
      ${holds(set, stores) ? `if (cache.generation !== ${this.generation}) break;` : ""}
      ${holds(set, changesMode) ? "if (!isCalm()) break;" : ""}`;
  }
}
