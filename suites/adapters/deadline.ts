import { MS_PER_SECOND } from "./connection.js";

const TICK_MS = 25;

/**
 * Counts only the time in which the harness was listening. While it is busy making cases, or is suspended, it neither
 * sends requests nor reads replies, and an adapter must not take the blame for that.
 */
export class Deadline {
  isRunning = true;
  private ticks = 0;
  private readonly timer: NodeJS.Timeout;

  constructor(
    /** It may change, when the deadline is restarted. */
    seconds: number | (() => number),
    onMissed: () => void,
  ) {
    this.timer = setInterval(() => {
      if (this.ticks++ * TICK_MS < (typeof seconds === "number" ? seconds : seconds()) * MS_PER_SECOND) return;
      this.cancel();
      onMissed();
    }, TICK_MS);
  }

  restart(): void {
    this.ticks = 0;
  }

  cancel(): void {
    this.isRunning = false;
    clearInterval(this.timer);
  }
}
