export const NEVER = Number.POSITIVE_INFINITY;

/** Counts since reset. */
export class Clock {
  /** The core's measure of time. It includes the set that is running, and the steps that pass during WAIT. */
  sets = 0;
  instructions = 0;
  cycles = 0;

  reset(): void {
    this.sets = this.instructions = this.cycles = 0;
  }
}
