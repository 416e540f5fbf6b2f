import type { Core } from "../../reference/core/core.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import { registerIndex } from "../../spec/spec.js";
import type { Observation } from "./observation.js";
import { COUNTERS } from "./places.js";
import type { Standings } from "./standings.js";

/** A shorter loop costs less to follow than to examine. */
const FEWEST_PASSES = 32;
/** A loop that has not settled by this pass is taken to go on changing. */
const MOST_TRIES = 5;
/** The passes that are still followed, as the last one ends differently, and a watcher must see how a run ends. */
const LAST_PASSES = 2;

/** The top of one pass. */
interface Top {
  readonly count: number;
  /** All other state, with its standings, and what the pass before it wrote. */
  readonly state: string;
  readonly sets: number;
  readonly instructions: number;
  readonly cycles: number;
  readonly written: number;
}

/**
 * Skips the passes of a hardware loop that each leave all but the loop's counter as it was. Such loops make code hot for
 * an implementation, and following them would cost many times what running them does.
 */
export class IdlePasses {
  private readonly watched = new Map<number, { readonly counter: string; top?: Top; tries: number }>();
  private wrapping: number | undefined;

  constructor(
    private readonly core: Core,
    /** The address of every byte written so far. */
    private readonly written: readonly number[],
  ) {}

  reset(): void {
    // Even an empty map makes a new table.
    if (this.watched.size > 0) this.watched.clear();
    this.wrapping = undefined;
  }

  /** A pass that touches its counter may depend on it. */
  ran({ effects: { reads, writes } }: Observation): void {
    if (this.watched.size === 0) return;
    for (const each of this.watched.values())
      if (reads.registers.includes(each.counter) || writes.registers.includes(each.counter)) each.tries = MOST_TRIES;
  }

  passEnded(loop: number, repeats: boolean): void {
    if (repeats) this.wrapping = loop;
    else this.watched.delete(loop);
  }

  /** Runs between two sets, with nothing pending. The core's count of sets stays within `steps`. */
  skip(steps: number, standings: Standings): void {
    const { core, wrapping: loop } = this;
    if (loop === undefined) return;
    this.wrapping = undefined;
    const counter = core.registers.lc[loop]!;
    if (counter.value < FEWEST_PASSES) return;
    const watch = this.watched.get(loop) ?? { counter: COUNTERS[loop]!, tries: 0 };
    this.watched.set(loop, watch);
    if (watch.tries++ >= MOST_TRIES) return;
    const [last, top] = [watch.top, this.topOf(loop, watch.top, standings)];
    watch.top = top;
    if (last?.state !== top.state || last.count !== top.count + 1) return;
    const length = top.sets - last.sets;
    const passes = Math.max(Math.min(top.count, Math.floor((steps - core.sets) / length)) - LAST_PASSES, 0);
    counter.load(top.count - passes);
    core.sets += passes * length;
    core.instructions += passes * (top.instructions - last.instructions);
    core.cycles += passes * (top.cycles - last.cycles);
    watch.tries = MOST_TRIES;
  }

  private topOf(loop: number, last: Top | undefined, { doubtful, open }: Standings): Top {
    const { registers, memory, stack, sets, instructions, cycles } = this.core;
    const values: RegisterValues = registers.save();
    const [count] = values.splice(registerIndex(`lc${loop}`), 1);
    const stores = this.written.slice(last?.written).map((address) => [address, memory.readByte(address)]);
    const hidden = [stack.ras, stack.rasValid, registers.sp.shadowValid, registers.osp.shadowValid];
    const state = JSON.stringify([values, stores, hidden, doubtful.toMask(), open.toMask()]);
    return { count: count!, state, sets, instructions, cycles, written: this.written.length };
  }
}
