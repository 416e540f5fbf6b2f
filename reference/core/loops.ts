import type { Clock } from "./clock.js";
import { LF0, LOOP_FLAGS, SLF } from "./flags.js";
import type { RegisterFile } from "./register-file.js";
import type { Sequencer } from "./sequencer.js";

/** Sets between the LPMARKB of a long loop and the end of its body, and the same for a short one (5-27). */
export const LONG_TAIL = 2;
export const SHORT_TAIL = 1;

export const loopFlag = (loop: number): number => LF0 << loop;

const LF0_ZEROS = Math.clz32(LF0);

/** The enabled loop with the highest number (5-28), or loop 0 if none is. */
export const activeLoop = (sr: number): number => LF0_ZEROS - Math.clz32((sr & LOOP_FLAGS) | LF0);

/** What the loop marks do. */
export class Loops {
  /** The last set whose mark of each kind is ignored. */
  private mutedA = 0;
  private mutedB = 0;

  constructor(
    private readonly registers: RegisterFile,
    private readonly sequencer: Pick<Sequencer, "schedule" | "guard">,
    private readonly clock: Clock,
  ) {}

  reset(): void {
    this.mutedA = this.mutedB = 0;
  }

  /** Counts a pass, and says whether another follows. After the last it disables the loop. */
  repeats(loop: number): boolean {
    const { lc, sr } = this.registers;
    const count = lc[loop]!;
    const again = count.value > 1;
    count.next = again ? count.value - 1 : 0;
    if (!again) sr.assign(loopFlag(loop), false);
    return again;
  }

  /** Does all that LPMARKA and its jump would, if they repeat a loop of one set that does not use its counter. */
  repeatsInPlace(): boolean {
    const { lc, sr } = this.registers;
    const count = lc[activeLoop(sr.value)]!;
    const again = sr.has(SLF) && count.value > 1 && this.clock.sets >= this.mutedA;
    if (again) count.load(count.value - 1);
    return again;
  }

  /** Runs before the instructions of the marked set at `address`. */
  mark(address: number, markA: boolean, markB: boolean): void {
    const { sets } = this.clock;
    const b = markB && sets > this.mutedB;
    if (markA && sets > this.mutedA) {
      if (!this.endOfActive(address, 0, 0) && b) this.endOfOuter(address);
    } else if (b) {
      this.endOfActive(address, SHORT_TAIL, LONG_TAIL);
    }
  }

  private endOfActive(address: number, shortTail: number, longTail: number): boolean {
    const sr = this.registers.sr.value;
    const short = (sr & SLF) !== 0;
    return this.endOfPass(address, activeLoop(sr), short, short ? shortTail : longTail);
  }

  /** With both marks, B belongs to the loop around the active one, and waits for that one's last pass (5-30). */
  private endOfOuter(address: number): void {
    const sr = this.registers.sr.value;
    this.endOfPass(address, activeLoop(sr & ~loopFlag(activeLoop(sr))), false, LONG_TAIL);
  }

  /** Decides on another pass, which starts after `tail` more sets. */
  endOfPass(address: number, loop: number, short: boolean, tail: number): boolean {
    if (!this.repeats(loop)) return this.leave(tail);
    this.sequencer.schedule(short ? address : this.registers.sa[loop]!.value, tail, !short);
    this.mutedA = this.mutedB = this.clock.sets + tail;
    return true;
  }

  private leave(tail: number): false {
    this.registers.sr.assign(SLF, false);
    if (tail === LONG_TAIL) {
      // The loop's own LPMARKA, if it has one, must not count for the loop around it. A handler would outlast that.
      this.mutedA = this.clock.sets + tail;
      this.sequencer.guard(tail);
    }
    return false;
  }
}
