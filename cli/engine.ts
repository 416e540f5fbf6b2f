import { setFlagsFromString } from "node:v8";
import { MIB } from "../support/sizes.js";

// Settings of the JavaScript engine, for the commands that go through many cases. The library leaves its host alone.

const ROOMY_BYTES = 280 * MIB;
const GROWTH_PERCENT = 10;
const WATCH_MS = 100;

const FOR_CASES = [
  // Cases go through a great deal of code and stay nowhere long, so that deep inlining costs more than it saves.
  "--max-inlined-bytecode-size-cumulative=0",
  "--max-inlined-bytecode-size-small=60",
  "--max-inlined-bytecode-size-absolute=900",
  // Nearly all code that runs once runs again, so it need not prove itself in the interpreter.
  "--always-sparkplug",
  "--no-lazy-feedback-allocation",
  // Operands and lists come in more shapes than the four that the engine would remember.
  "--max-valid-polymorphic-map-count=10",
  // All cores are busy, so a collection would only wait for its helpers.
  "--no-parallel-scavenge",
  // What fills the caches at the start lives long, and the engine would conclude that all later objects of its kind do.
  "--no-allocation-site-pretenuring",
];

export function tuneForCases(): void {
  for (const flag of FOR_CASES) setFlagsFromString(flag);
}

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
