import type { Command } from "commander";

/** In the order of the help. A command loads only its own code. */
export const COMMANDS: ReadonlyMap<string, () => Promise<{ default: Command }>> = new Map([
  ["run", () => import("./run.js")],
  ["fuzz", () => import("./fuzz.js")],
  ["compare", () => import("./compare.js")],
  ["replay", () => import("./replay.js")],
  ["generate", () => import("./generate.js")],
  ["report", () => import("./report.js")],
  ["doctor", () => import("./doctor.js")],
  ["example", () => import("./example.js")],
  ["serve", () => import("./serve.js")],
  ["mutants", () => import("./mutants.js")],
  ["asm", () => import("./asm.js")],
  ["disasm", () => import("./disasm.js")],
  ["check", () => import("./check.js")],
  ["exec", () => import("./exec.js")],
]);
