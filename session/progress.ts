import { type Counts, totalOf } from "../reports/analysis/counts.js";
import { formatCount } from "../support/text.js";

const BAR_WIDTH = 24;
/** Of the block that goes to and fro while the total is not known. */
const BLOCK_WIDTH = 4;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";

/** A line that is drawn again and again on a terminal, and never into a pipe or a file. */
export class ProgressBar {
  private readonly timer: NodeJS.Timeout | undefined;
  private ticks = 0;
  private isDrawn = false;
  /** Other output has left the cursor inside a line, which the bar must not erase. */
  private isHeld = false;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    private readonly text: () => string,
    /** From 0 to 1. */
    private readonly fraction?: () => number,
  ) {
    if (stream.isTTY && process.env.TERM !== "dumb") this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  }

  /** Comes before other output to the same terminal. */
  giveWay(endsLine = true): void {
    if (this.isDrawn) this.stream.write(CLEAR_LINE);
    [this.isDrawn, this.isHeld] = [false, !endsLine];
  }

  end(): void {
    clearInterval(this.timer);
    this.giveWay();
  }

  private bar(): string {
    if (this.fraction) {
      const done = Math.min(this.fraction(), 1);
      return `${"█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░")} ${Math.floor(done * 100)}%`;
    }
    const room = BAR_WIDTH - BLOCK_WIDTH;
    const left = room - Math.abs((this.ticks++ % (2 * room)) - room);
    return ("░".repeat(left) + "█".repeat(BLOCK_WIDTH)).padEnd(BAR_WIDTH, "░");
  }

  private draw(): void {
    if (this.isHeld) return;
    const line = `${this.bar()}  ${this.text()}`;
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || line.length + 1) - 1));
    this.isDrawn = true;
  }
}

/** The bar of a run of cases. The function that it gives removes the bar. */
export function showProgress(stream: NodeJS.WriteStream, counts: Counts, fraction: () => number): () => void {
  const text = (): string =>
    `${formatCount(totalOf(counts))} cases, ${formatCount(counts.failed + counts.errored)} wrong`;
  const bar = new ProgressBar(stream, text, fraction);
  return () => bar.end();
}
