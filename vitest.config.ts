import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Some tests run whole suites, and CI machines are slow and shared. No test judges speed.
export const GENEROUS_MS = 600_000;
/** They go through whole suites, or wait for deadlines. */
export const SLOW_TESTS = "**/*.slow.test.ts";
/** They need more than Node: Chromium, a C compiler, Python, git or the package registry. */
export const SYSTEM_TESTS = "**/*.system.test.ts";

// The tests, and the commands that they start, leave the user's own cache of cases alone.
process.env.SC140_CACHE = fileURLToPath(new URL("node_modules/.cache/sc140", import.meta.url));

export const SHARED = {
  // Much of the time goes to waiting for child processes.
  maxWorkers: 2,
  // Loading the sources again for each file would take longer than its tests.
  isolate: false,
  testTimeout: GENEROUS_MS,
  hookTimeout: GENEROUS_MS,
};

export default defineConfig({
  test: {
    exclude: ["**/node_modules/**", "dist/**", "sc140-out/**", SLOW_TESTS, SYSTEM_TESTS],
    ...SHARED,
  },
});
