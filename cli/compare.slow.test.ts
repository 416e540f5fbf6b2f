import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { joinCommand } from "../support/command-words.js";
import { MAIN, sc140, scratch } from "./fixtures/sc140.js";
import { followTranscripts } from "./fixtures/transcript.js";

const serve = (...flags: string[]) => ["--adapter", joinCommand([process.execPath, MAIN, "serve", ...flags])];

function compare(source: string, flags: string[], cwd = scratch()) {
  writeFileSync(join(cwd, "a.asm"), source);
  return sc140(["compare", "a.asm", ...flags], { cwd });
}

test.skipIf(process.platform === "win32")("it prints what the manual shows, and replay fails the saved case", () => {
  const cwd = scratch();
  symlinkSync(MAIN, join(cwd, "sc140"));
  vi.stubEnv("PATH", cwd + delimiter + process.env.PATH);
  vi.stubEnv("npm_command", undefined);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { shown, printed } = followTranscripts("docs/compare.md", cwd);
  expect(printed).toEqual(shown);
  const replay = (adapter: string[]) => sc140(["replay", "sc140-out/difference.jsonl", ...adapter], { cwd }).status;
  expect([replay(serve("--mutant", "borrow-inverted")), replay(serve())]).toEqual([1, 0]);
  // An old case must not pass for the outcome of a later comparison.
  expect(compare(" stop", serve(), cwd).status).toBe(0);
  expect(existsSync(join(cwd, "sc140-out/difference.jsonl"))).toBe(false);
});

test("--max-steps makes a part the whole job, and a program that goes astray is no pass", () => {
  const endless = compare("top: bra top", [...serve(), "--max-steps", "50"]);
  expect([endless.status, endless.stdout]).toEqual([
    0,
    expect.stringMatching(/50 sets\. The program was still running/),
  ]);
  const astray = compare(" nop", serve());
  expect([astray.status, astray.stdout]).toEqual([2, expect.stringMatching(/INCOMPLETE.*nothing was loaded/)]);
  expect(compare(" stop", []).stderr).toContain("compare needs an implementation");
});

test.each([
  ["crashes", "process.exit(3)"],
  ["hangs", "for (;;);"],
])("it names the set on which an adapter %s", (_, breakdown) => {
  const cwd = scratch();
  const adapter = `
    require("readline").createInterface(process.stdin).on("line", (line) => {
      const { id, op, steps, registers } = JSON.parse(line);
      if (op === "hello") return console.log(JSON.stringify({ id, protocol: 1, name: "nops", version: "1", ops: ["execute"] }));
      const pc = parseInt(registers.pc ?? "0", 16) + 2 * steps;
      if (pc > 4) { ${breakdown} }
      console.log(JSON.stringify({ id, registers: { pc: pc.toString(16) } }));
    });`;
  writeFileSync(join(cwd, "nops.cjs"), adapter);
  const flags = ["--adapter", joinCommand([process.execPath, "nops.cjs"]), "--timeout", "2"];
  const { status, stdout } = compare(" nop\n nop\n stop", flags, cwd);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/set 3 .* stop\n.*breaks down at set 3/s)]);
});
