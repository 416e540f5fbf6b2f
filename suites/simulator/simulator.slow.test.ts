import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAIN, ROOT, sc140, scratch } from "../../cli/fixtures/sc140.js";
import { joinCommand } from "../../support/command-words.js";
import { connect } from "../adapters/connect.js";
import { sampleOf, verdictsOn } from "../fit/fixtures/partial.js";
import { parseRange } from "../fit/limits.js";
import { allMutants } from "../mutants/catalog.js";
import { runCases } from "../runner.js";
import { simulatorTool } from "./tool.js";

const SIMULATOR = join(ROOT, "suites/simulator/fixtures/simulator.mjs");
const commandOf = (...flags: string[]) => joinCommand([process.execPath, SIMULATOR, "{}", ...flags]);
const casesOf = (every: number, ...filter: string[]) => sampleOf({ suites: ["semantics", "programs"], filter }, every);

async function run(cases, flags: string[], options = {}) {
  const log = join(scratch(), "log");
  const connection = await connect(simulatorTool(commandOf("--log", log, ...flags)), options);
  const results = [];
  await runCases([connection], cases, (testCase, verdict) => results.push({ ...verdict, case: testCase }));
  await connection.close();
  const having = (wanted: string) => results.filter(({ outcome }) => outcome === wanted);
  return { results, having, launches: readFileSync(log, "utf8").split("\n").length - 1, hello: connection.hello };
}

/** What the same core gives as an adapter, on the cases as the programs held them. */
const asAdapter = (results, ...mutants: string[]) =>
  verdictsOn(
    results.map((each) => each.case),
    {},
    ...mutants.map((name) => allMutants().find((mutant) => mutant.name === name).change),
  );
const isVisible = ({ field }) => !/^(l(8|9|1\d)|cycles)$/.test(field);
const briefly = ({ case: { id }, differences = [] }) => [id, differences.filter(isVisible)];

describe("with the write call", () => {
  test("one launch tells of every failure, with the values that an adapter would give", async () => {
    const mutants = ["carry-from-bit-31", "byte-store-writes-word", "limit-tag-copied"];
    const { results, having, launches } = await run(
      casesOf(13, "add", "move.b", "tfr"),
      mutants.flatMap((name) => ["--mutant", name]),
    );
    const ran = results.filter(({ outcome }) => outcome !== "skipped");
    expect(ran.map(briefly)).toEqual(asAdapter(ran, ...mutants).map(briefly));
    expect(new Set(having("failed").map((each) => each.case.subject)).size).toBe(3);
    expect(launches).toBeLessThanOrEqual(5);
  });

  test("exceptions with their handlers run at the top of memory, and a missing byte order is skipped", async () => {
    const memory = ["0xffff0001:0xffff", "0:0x100"].map(parseRange);
    const { results, having, hello } = await run(casesOf(1, "exceptions"), ["--big"], { memory });
    expect(hello.endian).toEqual(["big"]);
    expect(having("passed")).toHaveLength(results.filter((each) => each.case.request.endian === "big").length);
    expect(having("skipped")[0].reason).toMatch(/no little-endian mode/);
  });

  test.each([[[]], [["--buffers"]]])("a crash costs only its own case %j", async (flags) => {
    const cases = [...casesOf(9, "sxt.b"), ...casesOf(1, "semantics/mark/*/random-1"), ...casesOf(9, "zxt.b")];
    const { having } = await run(cases, ["--big", "--dies-on", "MARK", ...flags]);
    expect(having("errored")).toMatchObject([{ mistake: "toolCrash", case: { subject: "MARK" } }]);
    expect(having("failed")).toEqual([]);
    expect(having("skipped").filter(({ reason }) => reason.startsWith("not run"))).toEqual([]);
  });

  test("state that the harness cannot load is named, and can be ignored", async () => {
    await expect(run([], ["--tagless", "--big"])).rejects.toThrow(/l\d +expected 1 +actual 0[\s\S]*--ignore Ln/);
    const { having } = await run(casesOf(9, "abs", "moves.l"), ["--tagless", "--big"], { ignore: ["Ln"] });
    expect([having("failed").length, having("passed").length > 50]).toEqual([0, true]);
  });
});

test.each([[[]], [["--status", "1"]]])(
  "with only an exit status %j, a failure is found with its field",
  async (flags) => {
    const mutant = "asra-logical";
    const isBig = ({ request }) => request.endian === "big";
    const bad = asAdapter(
      casesOf(1, "asra")
        .filter(isBig)
        .map((each) => ({ case: each })),
      mutant,
    ).find(({ outcome }) => outcome === "failed");
    const cases = [...casesOf(3, "sxt.b"), bad.case, ...casesOf(9, "zxt.b")].filter(isBig);
    const { having, results } = await run(cases, ["--big", "--mute", "--mutant", mutant, ...flags]);
    expect(having("failed")).toMatchObject([
      { case: { id: bad.case.id }, differences: [{ ...bad.differences[0], actual: "?" }] },
    ]);
    expect(results.filter(({ outcome, reason }) => outcome !== "passed" && !reason?.includes("doubtful"))).toHaveLength(
      1,
    );
  },
);

describe("the command", () => {
  const command = (simulator: string, ...args: string[]) =>
    sc140(["run", "--simulator", simulator, "--suite", "semantics", "--filter", "asra", "--out", scratch(), ...args]);

  test("passes sc140 exec", () => {
    const { status, stdout } = command(joinCommand([process.execPath, MAIN, "exec", "{}"]));
    expect([status, stdout]).toEqual([0, expect.stringMatching(/PASSED: \d+ passed, 0 failed/)]);
  });

  test("gives a finding with a replay command", () => {
    const { status, stdout } = command(commandOf("--mutant", "asra-logical"));
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/asra \w+[\s\S]*expected \w{8} +actual \w{8}[\s\S]*--simulator/),
    ]);
  });

  test.each([
    [joinCommand([process.execPath, "-e", "0", "{}"]), [], /a program that fails looks like one that passes/],
    [joinCommand([process.execPath, "-e", "throw 'no loader'", "{}"]), [], /does not pass a program[\s\S]*no loader/],
    ["./no-such-simulator {}", [], /cannot start .\/no-such-simulator/],
    ["mysim", [], /needs \{\} where the input file goes/],
    ["mysim {}", ["--memory", "0:0x4000"], /needs 32 KiB of --memory/],
  ])("refuses %s %j", (simulator, args, message) =>
    expect(command(simulator, ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) }),
  );
});
