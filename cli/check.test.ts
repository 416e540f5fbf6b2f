import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sc140, scratch } from "./fixtures/sc140.js";

const BROKEN = " move.w #8,r0\n move.w (r0),d0\n stop\n";

function folderWith(files) {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return { cwd, run: (...args) => sc140(args, { cwd }) };
}

test("check prints diagnostics as a compiler does", () => {
  const { run } = folderWith({ "a.asm": BROKEN, "b.asm": " jsr elsewhere\n" });
  expect(run("check", "b.asm")).toMatchObject({ status: 0, stdout: "", stderr: "" });
  const { status, stdout } = run("check", "b.asm", "a.asm");
  expect(status).toBe(1);
  expect(stdout.split("\n")).toEqual([
    "a.asm:2:2: error: `move.w (r0),d0` needs 1 cycle between it and `move.w #8,r0`, and has 0 [A.2]",
    "a.asm:1:2: note: `move.w #8,r0` is here",
    expect.stringMatching(/^ {2}rule A\.2, manual 7-17: One cycle/),
    "  fix: put 1 cycle more between them, such as NOPs",
    "1 error, 0 warnings",
    "",
  ]);
});

test("a warning fails only with --strict, and text that is no program cannot be checked", () => {
  const { run } = folderWith({ "a.asm": " inc d0\n move.l emr,d1\n", "b.asm": " frob d0\n" });
  expect([run("check", "a.asm").status, run("check", "a.asm", "--strict").status]).toEqual([0, 1]);
  expect(run("check", "b.asm")).toMatchObject({ status: 2, stderr: expect.stringContaining("b.asm:1:2: error") });
});

test("JSON and SARIF hold the same violation, and hostile text stays text", () => {
  const { run } = folderWith({ "a #1.asm": " {op \u001b[2J}\n movet r0,r1\n" });
  const report = (format) => run("check", "a #1.asm", "--format", format).stdout;
  expect(report("text")).not.toContain("\u001b");
  expect(JSON.parse(report("json"))).toMatchObject({
    format: 1,
    errors: 0,
    warnings: 1,
    violations: [{ rule: "T.2.b", file: "a #1.asm", line: 2, instruction: "movet r0,r1", other: { line: 1 } }],
  });
  const [{ tool, results }] = JSON.parse(report("sarif")).runs;
  expect(tool.driver.rules[results[0].ruleIndex].id).toBe("T.2.b");
  expect(results).toMatchObject([
    {
      level: "warning",
      message: { text: expect.stringContaining("{{op \u001b\\[2J}}") },
      locations: [{ physicalLocation: { artifactLocation: { uri: "a%20%231.asm" }, region: { startLine: 2 } } }],
    },
  ]);
});

test("asm refuses a broken rule unless told not to, and check finds it in the ELF file", () => {
  const { cwd, run } = folderWith({ "a.asm": `main:${BROKEN}` });
  expect(run("asm", "a.asm", "-o", "a.eld")).toMatchObject({ status: 1, stderr: expect.stringContaining("[A.2]") });
  expect(existsSync(join(cwd, "a.eld"))).toBe(false);
  expect(run("asm", "a.asm", "-o", "a.eld", "--no-check").status).toBe(0);
  expect(run("check", "a.eld")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("a.eld: $00000002 (main+$2): error: `move.w (r0),d0`"),
  });
});

test("exec --check follows a jump that check does not", () => {
  const { run } = folderWith({
    "a.asm":
      " bf next  cmpeq d0,d1\n nop\nnext: [ inc d0\n ]\n bt last  tsteq d1\n nop\nlast: [\n ift tfra r0,r1 ]\n stop\n",
  });
  expect([run("check", "a.asm").status, run("exec", "a.asm").status]).toEqual([0, 0]);
  expect(run("exec", "a.asm", "--check")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^a\.asm:8:6: error: `ift tfra r0,r1`.*\[T\.1\]/),
  });
});

test("a file that cannot be checked does not hide what another breaks", () => {
  const cwd = scratch();
  writeFileSync(join(cwd, "broken.asm"), " [ nop");
  writeFileSync(join(cwd, "stall.asm"), " move.w #8,r0\n move.w (r0),d0");
  const { status, stdout, stderr } = sc140(["check", "broken.asm", "missing.asm", "stall.asm", "--format", "json"], {
    cwd,
  });
  expect(stderr).toMatch(/broken.asm:1:2.*cannot read missing.asm/s);
  expect([status, JSON.parse(stdout).violations[0].rule]).toEqual([2, "A.2"]);
});

test("a source that does not assemble never gives a clean report", () => {
  const { run } = folderWith({ "a.asm": " nop\n frob d0\n", "b.asm": " move.w #8,r0\n ift move.w (r0),d0\n" });
  const report = (format, ...files) => JSON.parse(run("check", ...files, "--format", format).stdout);
  expect(report("json", "a.asm", "none.asm")).toMatchObject({
    errors: 2,
    unchecked: [{ file: "a.asm", line: 2, column: 2 }, { message: expect.stringContaining("cannot read none.asm") }],
  });
  const at = (region) => [{ physicalLocation: { region } }];
  const [{ invocations, columnKind, results, tool }] = report("sarif", "a.asm", "b.asm").runs;
  expect(invocations).toMatchObject([
    {
      executionSuccessful: false,
      toolExecutionNotifications: [{ level: "error", locations: at({ startLine: 2, startColumn: 2, endColumn: 6 }) }],
    },
  ]);
  expect(results).toMatchObject([{ locations: at({ startLine: 2, startColumn: 6, endLine: 2, endColumn: 20 }) }]);
  expect([columnKind, tool.driver.rules.filter((rule) => !rule.fullDescription.text)]).toEqual(["utf16CodeUnits", []]);
  expect(report("sarif", "b.asm").runs[0].invocations[0].executionSuccessful).toBe(true);
});
