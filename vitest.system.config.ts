import { defineConfig } from "vitest/config";
import { SHARED, SYSTEM_TESTS } from "./vitest.config.js";

export default defineConfig({
  test: { include: [SYSTEM_TESTS], ...SHARED },
});
