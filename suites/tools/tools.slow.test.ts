import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { MAIN, sc140, scratch } from "../../cli/fixtures/sc140.js";
import { selectGroups } from "../../generator/select.js";
import { joinCommand, splitCommand } from "../../support/command-words.js";
import { connect } from "../adapters/connect.js";
import { runCases } from "../runner.js";
import { assemblerTool } from "./assembler.js";
import { disassemblerTool } from "./disassembler.js";
import { script } from "./fixtures/commands.js";
import { assembler, disassembler } from "./fixtures/pretenders.js";
import { Launcher } from "./launch.js";

const FILTER = ["BT", "JMP", "CMPEQ", "MOVE.W #s16,C4", "loop-marks", "loop-directives", "reserved-prefixes"];
const CASES = selectGroups({ suites: ["encoding"], filter: FILTER }).flatMap((group) =>
  [...group.cases(1)].filter((each, at) => at % 5 === 0 || "rejected" in each.expected),
);

async function run(role: "assembler" | "disassembler", habits: object, given = CASES) {
  const launch = vi
    .spyOn(Launcher.prototype, "run")
    .mockImplementation(async (_, content) => ({ assembler, disassembler })[role](content, habits));
  launch.mockClear();
  onTestFinished(() => launch.mockRestore());
  const connection = await connect((role === "assembler" ? assemblerTool : disassemblerTool)("tool {}"));
  const cases = given.filter(({ request }) => connection.hello.ops.includes(request.op));
  const results = [];
  await runCases([connection], cases, (testCase, verdict) => results.push({ ...testCase, ...verdict }));
  await connection.close();
  expect(results).toHaveLength(cases.length);
  const valid = results.filter(({ expected }) => "words" in expected || "text" in expected);
  return { results, valid, hello: connection.hello, launches: launch.mock.calls.length };
}

/** The valid cases that do not pass must be just those whose source matches. */
function expectWrong(valid, pattern: RegExp): object[] {
  const sourcesOf = (some) => some.map(({ source }) => source).sort();
  const wrong = valid.filter(({ outcome }) => outcome !== "passed");
  expect(sourcesOf(wrong)).toEqual(sourcesOf(valid.filter(({ source }) => pattern.test(source))));
  expect(wrong.length).toBeGreaterThan(0);
  return wrong;
}

const outcomesOf = (results) => new Set(results.map(({ outcome }) => outcome));

describe("an assembler", () => {
  test.each([{}, { elf: true, endian: "little" }, { endian: "little", refuses: /org|\*/ }])(
    "passes when it is right: %j",
    async (habits) => {
      const { results, valid, hello, launches } = await run("assembler", habits);
      expect(outcomesOf(valid.filter(({ reason }) => !reason?.includes("takes no ORG")))).toEqual(new Set(["passed"]));
      expect(
        results.filter(({ outcome, expected }) => outcome === "passed" && "rejected" in expected).length,
      ).toBeGreaterThan(3);
      expect(results.some(({ reason }) => reason?.includes("only a sample"))).toBe(true);
      expect(hello.endian).toEqual([habits.endian ?? "big"]);
      expect(launches).toBeLessThan(25);
    },
  );

  test("gets a branch that reaches its target, however the source spells it", async () => {
    const branch = CASES.find((each) => each.subject === "BT" && "words" in each.expected);
    const [, digits] = branch.source.split("$");
    const sources = [` BT $${digits.toUpperCase()}`, `\tbt\t$${digits}\t; far`, ` [\n bt ${Number(`0x${digits}`)}\n ]`];
    const cases = sources.map((source) => ({ ...branch, request: { ...branch.request, source } }));
    expect(outcomesOf((await run("assembler", {}, cases)).results)).toEqual(new Set(["passed"]));
  });

  test("fails where it writes other words", async () => {
    const { valid } = await run("assembler", { misreads: [/\bbt /g, "bf "] });
    expectWrong(valid, /\bbt /);
  });

  test.each([
    ["all", 16],
    ["first", 45],
    ["none", 60],
  ])("loses only the cases that it refuses, when it names %s of their lines", async (names, most) => {
    const { valid, launches } = await run("assembler", { refuses: /\bjmp r|cmpeq d1,/, names });
    const wrong = expectWrong(valid, /\bjmp r|cmpeq d1,/);
    expect(
      wrong.some(({ differences }) => differences?.[0].actual.match(/^rejected: (error: not supported|bad source)$/)),
    ).toBe(true);
    expect(launches).toBeLessThan(most);
  });

  test("names many unknown instructions in one launch, though it stops after a few errors", async () => {
    const refuses = /^ (bt|jmp|cmpeq|move\.w) /;
    const launchesWith = async (names) => (await run("assembler", { refuses, names })).launches;
    expect(await launchesWith("ten")).toBeLessThan((await launchesWith("first")) - 3);
  });

  test("errs on the one case that it dies on", async () => {
    const { source } = CASES.findLast(
      (each) => each.subject === "JMP" && "words" in each.expected && each.source.includes("$"),
    );
    const pattern = new RegExp(`${source.replace("$", "\\$")}\\b`);
    const { valid } = await run("assembler", { diesOn: pattern });
    expect(expectWrong(valid, pattern)[0]).toMatchObject({
      outcome: "errored",
      reason: expect.stringContaining("SIGSEGV"),
    });
  });
});

describe("a disassembler", () => {
  test.each([{ shape: "objdump" }, { shape: "ida", endian: "little" }, { shape: "radare2" }, { shape: "ungrouped" }])(
    "passes when it is right: %j",
    async (habits) => {
      const { results, hello, launches } = await run("disassembler", habits);
      expect(results.filter(({ outcome }) => outcome !== "passed")).toEqual([]);
      expect(hello.version.includes("not judged")).toBe(habits.shape === "ungrouped");
      expect(launches).toBeLessThan(4);
    },
  );

  test.each([{ refuses: /cmpeq / }, { overruns: /cmpeq / }, { misreads: [/cmpeq /, "cmpgt "] }])(
    "fails only where it is wrong, in as few launches: %j",
    async (habits) => {
      const { valid, launches } = await run("disassembler", habits);
      expectWrong(valid, /cmpeq /);
      expect(launches).toBeLessThan(4);
    },
  );

  test("may stop at illegal words, and not at an instruction", async () => {
    const { results, valid, launches } = await run("disassembler", { diesOn: /illegal words|^cmpeq d3,/ });
    expect(expectWrong(valid, /^cmpeq d3,/)[0]).toMatchObject({ outcome: "errored", mistake: "toolCrash" });
    expect(outcomesOf(results.filter(({ expected }) => "illegal" in expected))).toEqual(new Set(["passed"]));
    expect(launches).toBeLessThan(40);
  });
});

test.each([
  ["--assembler", ["asm", "{}", "-o", "{out}.bin"]],
  ["--disassembler", ["disasm", "{}"]],
])("the replay command of a finding fails again, and fuzzing finds the bug, with %s", (flag, words) => {
  const out = scratch();
  const flags = [flag, script("misreader", MAIN, ...words), "--out", out];
  expect(sc140(["run", "--filter", "encoding/cmpeq/da_dn/*code-1?", ...flags]).status).toBe(1);
  const [{ example }] = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).findings;
  expect(sc140(splitCommand(example.replay).slice(1)).status).toBe(1);
  expect(sc140(["fuzz", "--seed", "1", "--cases", "300", ...flags]).stdout).toMatch(/FAILED.*\bcmp(eq|gt) /s);
});

test.each([
  [["--assembler", "myas source.asm"], /needs \{\} where the input file goes/],
  [["--assembler", "no-such-assembler {}"], /cannot start no-such-assembler/],
  [["--assembler", script("nop-lister", "dies", "{}", "{out}")], /does not take a source of one " nop"/],
  [
    ["--disassembler", `${joinCommand([process.execPath, "-e", "0"])} {}`],
    /lists no code at address 0.*printed nothing/,
  ],
  [["--disassembler", "a {}", "--assembler", "b {}"], /cannot be used with/],
])("%j is refused with its cause", (flags, message) => {
  const { status, stderr } = sc140(["doctor", ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
