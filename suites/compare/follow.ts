import type { Case } from "../../generator/contract/case.js";
import { CALL_STUB } from "../../reference/host/calls.js";
import type { Execution } from "../../reference/host/execute.js";
import { type Execute, rerun } from "./rerun.js";
import { type Stretch, Tape } from "./tape.js";

/** Some sets of a program, as a request. */
export interface Piece {
  /** How many sets ran before it. */
  readonly start: number;
  readonly request: Execute;
  /** What the program's own run did, which may have had hidden state that a request lacks. */
  readonly expected?: Case<"execute">["expected"];
}

/** What there is to compare after some more running. */
export interface Leg {
  /** Single sets of the stretch. A wrong value that the program overwrites unused shows only in these. */
  readonly spots: readonly Piece[];
  readonly stretch: Stretch;
  /** Whether the stretch has reached its end. Until then it grows with each leg. */
  readonly isWhole: boolean;
}

export interface Pace {
  readonly maxSteps: number;
  /** About how many sets one request runs. */
  readonly stretch?: number;
  /** So many of the first sets are all spots. After them, each address has one in its runs 1, 2, 4, 8 and so on. */
  readonly lockstep?: number;
}

export const DEFAULT_STRETCH = 1_000_000;
export const LOCKSTEP_SETS = 10_000;
/** A stretch also ends when its request would grow past this. */
const MOST_BYTES = 256 * 1024;
/** The last part of a stretch begins the next one too, so that no two near sets are always asked apart. */
const SEAM = 1 / 8;
const LEG_SETS = 16_384;
const MOST_SPOTS = 16;
const COUNTERS = 1 << 20;

export const pieceOf = ({ start, request, expected }: Stretch): Piece => ({ start, request, expected });

/** Runs a program on the reference, and cuts the run into requests. It holds one stretch at a time. */
export class Follower {
  hostCalls = 0;
  /** How many sets it has cut. A run that ends with something pending has more. */
  lastStop = 0;
  /** Why the program did not come to its end, if the core could not go on. */
  failure: string | undefined;
  private readonly maxSteps: number;
  private readonly length: number;
  private readonly lockstep: number;
  private readonly tape: Tape;
  private readonly stub: number | undefined;
  /** How often each address has been reached. Addresses that share a counter only share their spots. */
  private readonly runs = new Uint32Array(COUNTERS);
  private stretch: Stretch;
  private seam: Stretch | undefined;
  private spots: Piece[] = [];

  constructor(
    private readonly execution: Execution,
    { maxSteps, stretch = DEFAULT_STRETCH, lockstep = LOCKSTEP_SETS }: Pace,
  ) {
    [this.maxSteps, this.length, this.lockstep] = [maxSteps, stretch, lockstep];
    const stub = execution.image.symbols.get(CALL_STUB);
    this.stub = stub === undefined ? undefined : stub | 0;
    this.tape = new Tape(execution.core);
    this.stretch = this.tape.cut();
  }

  get isRunning(): boolean {
    const { halted, sets } = this.execution.core;
    return !halted && sets < this.maxSteps && this.failure === undefined;
  }

  /** A host call is made only once all before it has been compared. */
  *legs(): Generator<Leg> {
    while (this.isRunning) {
      const goesOn = this.guarded(() => this.runLeg()) && this.isRunning;
      this.gather();
      const { stretch, spots } = this;
      const share = Math.max(stretch.steps / this.length, stretch.bytes / MOST_BYTES);
      const isWhole = !goesOn || share >= 1;
      if (!isWhole && share >= 1 - SEAM) this.seam ??= this.tape.cut();
      yield { spots, stretch, isWhole };
      this.spots = [];
      if (!goesOn && this.isRunning) this.guarded(() => this.passCall());
      if (isWhole) [this.stretch, this.seam] = [(goesOn && this.seam) || this.tape.cut(), undefined];
    }
  }

  private guarded(run: () => boolean): boolean {
    try {
      return run();
    } catch (error) {
      this.failure = this.execution.explain(error);
      return false;
    }
  }

  /** It is false if it met a host call, or the end. */
  private runLeg(): boolean {
    const { core } = this.execution;
    const end = Math.min(core.sets + Math.min(LEG_SETS, this.length * SEAM), this.maxSteps);
    while (core.sets < end && this.spots.length < MOST_SPOTS) {
      const runs = ++this.runs[(core.registers.pc >>> 1) % COUNTERS]!;
      const isSpot = core.sets < this.lockstep || (runs & (runs - 1)) === 0;
      if (isSpot) this.gather();
      if (!this.runToStop()) return false;
      if (isSpot) this.gather(true);
    }
    return true;
  }

  private runToStop(): boolean {
    const { core } = this.execution;
    do {
      if (core.registers.pc === this.stub || core.halted || core.sets >= this.maxSteps) return false;
      this.tape.step();
    } while (!this.tape.isAtStop);
    this.lastStop = core.sets;
    return true;
  }

  /** Moves what has run up to the last stop into the stretch. */
  private gather(isSpot = false): void {
    const cut = this.tape.cut();
    const steps = this.lastStop - cut.start;
    const piece = steps === cut.steps ? cut : rerun({ ...cut.request, steps });
    if (!piece || steps === 0) return;
    if (isSpot) this.spots.push(pieceOf(piece));
    this.stretch.extend(piece);
    this.seam?.extend(piece);
  }

  /** The adapter has no host, so the stub's set runs on the reference alone. */
  private passCall(): boolean {
    const { core } = this.execution;
    this.hostCalls++;
    do this.tape.step();
    while (!this.tape.isAtStop && this.isRunning);
    this.lastStop = core.sets;
    this.tape.restart();
    return true;
  }
}
