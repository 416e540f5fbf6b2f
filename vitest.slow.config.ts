import { defineConfig } from "vitest/config";
import { SHARED, SLOW_TESTS } from "./vitest.config.js";

export default defineConfig({
  test: { include: [SLOW_TESTS], ...SHARED },
});
