import { setImmediate as nextTurn } from "node:timers/promises";

/** Decides when the requests that wait are worth a launch. The batches of one connection share one. */
export class Gathering {
  private waiting = 0;
  private streams = 0;
  private readonly sleepers: (() => void)[] = [];

  /** `window` is the most requests that the connection is asked at once. */
  constructor(private readonly window: number) {}

  expectMore(): () => void {
    this.streams++;
    return () => {
      this.streams--;
      this.wake();
    };
  }

  /** Counts requests that begin to wait, or with a negative number those that no longer do. */
  count(change: number): void {
    this.waiting += change;
    if (this.waiting >= this.window) this.wake();
  }

  /** Waits until no more requests can come. Whatever else is asked in this turn shares the launch in any case. */
  async full(): Promise<void> {
    await nextTurn();
    if (this.streams > 0 && this.waiting < this.window) await new Promise<void>((wake) => this.sleepers.push(wake));
  }

  wake(): void {
    for (const wake of this.sleepers.splice(0)) wake();
  }
}
