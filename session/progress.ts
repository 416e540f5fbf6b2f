import { type Counts, totalOf } from "../reports/analysis/counts.js";
import { formatCount } from "../support/text.js";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";

/** Draws a progress bar on a terminal, and nothing into a pipe or a file. The function that it gives removes the bar. */
export function showProgress(stream: NodeJS.WriteStream, counts: Counts, fraction: () => number): () => void {
  if (!stream.isTTY || process.env.TERM === "dumb") return () => {};
  const timer = setInterval(() => {
    const done = Math.min(fraction(), 1);
    const bar = "█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    const line = `${bar} ${Math.floor(done * 100)}%  ${formatCount(totalOf(counts))} cases, ${formatCount(counts.failed + counts.errored)} wrong`;
    stream.write(CLEAR_LINE + line.slice(0, (stream.columns || line.length + 1) - 1));
  }, REDRAW_MS).unref();
  return () => {
    clearInterval(timer);
    stream.write(CLEAR_LINE);
  };
}
