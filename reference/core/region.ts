import { Does, does } from "./deeds.js";
import { T } from "./flags.js";
import { LONG_TAIL } from "./loops.js";
import type { BoundSet, Schedule } from "./schedule.js";

// Writes `Core.step` out for a run of sets. The semantics are the same functions, but each call has one target and
// constant operands. The text holds only numbers and names of our own.

/** The engine's optimizer spends much the same on any small function, and more than in proportion on a large one. */
export const MOST_FUSED_SETS = 64;

const isMarked = ({ markA, markB }: BoundSet): boolean => markA || markB;

/** The body of a loop of one set, as most inner loops are. */
const canRepeat = (set: BoundSet): boolean =>
  set.markA &&
  !set.markB &&
  set.whenTrue === set.whenFalse &&
  !does(set, Does.timing | Does.changeMode | Does.useCounter);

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
    const commit = (name: string): string => `${name}.value = ${name}.next;`;
    let text = "";
    for (const register of schedule.dataWritten) {
      const name = this.nameOf(register);
      text += `${commit(name)}${name}.limit = ${name}.nextLimit;`;
    }
    for (const register of schedule.written) text += commit(this.nameOf(register));
    if (does(set, Does.changeMode)) return `${text}registers.commitStatus();`;
    if (does(set, Does.writeSr) || isMarked(set)) text += commit("sr");
    return does(set, Does.writeEmr) ? text + commit("emr") : text;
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
    const isDue = this.tail-- > 0 || isMarked(set) || does(set, Does.timing);
    this.tail = Math.max(this.tail, isMarked(set) ? LONG_TAIL : Number(does(set, Does.delay)));
    const isWatched =
      following && (canRepeat(following) || (this.hasDevice && does(following, Does.load | Does.store)));
    const leaves = does(set, Does.store | Does.changeMode);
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
    const isFresh = does(set, Does.store) ? `cache.generation === ${this.generation}` : "true";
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
      ${does(set, Does.store) ? `if (cache.generation !== ${this.generation}) break;` : ""}
      ${does(set, Does.changeMode) ? "if (!isCalm()) break;" : ""}`;
  }
}
