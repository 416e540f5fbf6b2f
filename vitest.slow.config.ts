import { defineConfig } from "vitest/config";
import { GENEROUS_MS, SLOW_TESTS } from "./vitest.config.js";

export default defineConfig({
  test: { include: [SLOW_TESTS], maxWorkers: 2, testTimeout: GENEROUS_MS, hookTimeout: GENEROUS_MS },
});
