import type { Command } from "commander";

/** In the order of the help. A command loads only its own code. */
export const COMMANDS: ReadonlyMap<string, () => Promise<{ default: Command }>> = new Map([
  ["run", () => import("./run.js")],
  ["fuzz", () => import("./fuzz.js")],
  ["replay", () => import("./replay.js")],
  ["generate", () => import("./generate.js")],
  ["report", () => import("./report.js")],
  ["doctor", () => import("./doctor.js")],
  ["serve", () => import("./serve.js")],
  ["mutants", () => import("./mutants.js")],
  ["asm", () => import("./asm.js")],
  ["disasm", () => import("./disasm.js")],
  ["check", () => import("./check.js")],
  ["exec", () => import("./exec.js")],
]);
