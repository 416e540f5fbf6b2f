import { setFlagsFromString } from "node:v8";
import { MIB } from "../support/sizes.js";

const ROOMY_BYTES = 280 * MIB;
const GROWTH_PERCENT = 25;
const WATCH_MS = 100;

/**
 * Left alone, a heap grows to four times what it holds. That saves time in a small run, and is too much in one that makes
 * its cases or has many failures.
 */
export function keepHeapTight(): void {
  const watch = setInterval(() => {
    if (process.memoryUsage.rss() < ROOMY_BYTES) return;
    setFlagsFromString(`--heap-growing-percent=${GROWTH_PERCENT}`);
    clearInterval(watch);
  }, WATCH_MS).unref();
}
