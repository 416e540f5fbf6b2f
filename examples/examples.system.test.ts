import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { quote } from "shlex";
import { expect, test } from "vitest";
import { MAIN, ROOT, sc140, scratch } from "../cli/fixtures/sc140.js";

const EXAMPLES = join(ROOT, "examples");

const FLAGS = {
  c(folder) {
    const program = join(folder, "adapter");
    execFileSync("cc", ["-O2", "-Wall", "-Wextra", "-Werror", "-o", program, join(EXAMPLES, "c/adapter.c")]);
    return ["--adapter", quote(program)];
  },
  python: () => ["--adapter", `python3 ${quote(join(EXAMPLES, "python/adapter.py"))}`],
  typescript: () => ["--adapter-module", join(EXAMPLES, "typescript/adapter.ts")],
};

test.each(Object.keys(FLAGS))("the %s example passes its four instructions, and skips the rest", (name) => {
  const out = scratch();
  const flags = FLAGS[name](out);
  expect(sc140(["doctor", ...flags]).status).toBe(0);
  expect(sc140(["run", ...flags, "--strict", "--suite", "semantics,programs", "--out", out]).status).toBe(0);
  const { forms } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  const passing = Object.keys(forms).filter((form) => forms[form].execute.passed > 0);
  expect(passing).toEqual(["add/u5_dn", "cmpeq/da_dn", "move.l/dr_ea", "move.w/s7_dr"]);
});

test("the tutorial works as it is written", () => {
  const folder = scratch();
  cpSync(EXAMPLES, join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  symlinkSync(MAIN, join(folder, "node_modules/.bin/sc140"));
  const simulator = join(folder, "mysim.py");
  const edit = (from, to) => writeFileSync(simulator, readFileSync(simulator, "utf8").replace(from, to));
  const edits = [(added) => edit(/^(?=.*# ADD #u5,Dn)/m, added), (fixed) => edit(/(?<=# CMPGT Da,Dn\n).*\n/, fixed)];

  const statuses = [];
  let output = "";
  for (const [, kind, block] of readFileSync(join(ROOT, "docs/tutorial.md"), "utf8").matchAll(/```(\w+)\n(.*?)```/gs)) {
    if (kind === "python") edits.shift()(block);
    if (kind === "text") expect(output).toContain(block);
    if (kind !== "sh") continue;
    const { status, stdout } = spawnSync("sh", ["-ec", block], { cwd: folder, encoding: "utf8" });
    statuses.push(status);
    output = stdout;
  }
  expect(statuses).toEqual([0, 0, 1, 0]);
});

test("the interrupts example passes what its instructions reach", () => {
  const out = scratch();
  const adapter = `python3 ${quote(join(EXAMPLES, "python/interrupts.py"))}`;
  expect(sc140(["run", "--adapter", adapter, "--strict", "--suite", "interrupts", "--out", out]).status).toBe(0);
  expect(JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).passed).toBeGreaterThan(300);
});
