import { describe, expect, test } from "vitest";
import { MAIN, sc140, scratch } from "../../cli/fixtures/sc140.js";
import { runSession } from "../../session/run.js";
import { joinCommand } from "../../support/command-words.js";
import { connect } from "../adapters/connect.js";
import { sampleOf, verdictsOn } from "../fit/fixtures/partial.js";
import { parseRange } from "../fit/limits.js";
import { suitesJob } from "../jobs.js";
import { allMutants } from "../mutants/catalog.js";
import { runCases } from "../runner.js";
import { FileSimulator, type Traits } from "./fixtures/simulator.js";
import { simulatorOf } from "./tool.js";

const casesOf = (every: number, ...filter: string[]) => sampleOf({ suites: ["semantics", "programs"], filter }, every);

async function run(cases, traits: Traits, options = {}) {
  const simulator = new FileSimulator(traits);
  const connection = await connect(
    simulatorOf(() => simulator),
    options,
  );
  const results = [];
  await runCases([connection], cases, (testCase, verdict) => results.push({ ...verdict, case: testCase }));
  await connection.close();
  const having = (wanted: string) => results.filter(({ outcome }) => outcome === wanted);
  return { results, having, launches: simulator.launches, hello: connection.hello };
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
    const { results, having, launches } = await run(casesOf(13, "add", "move.b", "tfr"), { mutants });
    const ran = results.filter(({ outcome }) => outcome !== "skipped");
    expect(ran.map(briefly)).toEqual(asAdapter(ran, ...mutants).map(briefly));
    expect(new Set(having("failed").map((each) => each.case.subject)).size).toBe(3);
    expect(launches).toBeLessThanOrEqual(5);
  });

  test("exceptions with their handlers run at the top of memory, and a missing byte order is skipped", async () => {
    const memory = ["0xffff0001:0xffff", "0:0x100"].map(parseRange);
    const { results, having, hello } = await run(casesOf(1, "exceptions"), { bigOnly: true }, { memory });
    expect(hello.endian).toEqual(["big"]);
    expect(having("passed")).toHaveLength(results.filter((each) => each.case.request.endian === "big").length);
    expect(having("skipped")[0].reason).toMatch(/no little-endian mode/);
  });

  test.each([false, true])("a crash costs only its own case, with output in a buffer: %s", async (buffers) => {
    const cases = [...casesOf(9, "sxt.b"), ...casesOf(1, "semantics/mark/*/random-1"), ...casesOf(9, "zxt.b")];
    const { having } = await run(cases, { diesOn: "MARK", buffers });
    expect(having("errored")).toMatchObject([{ mistake: "toolCrash", case: { subject: "MARK" } }]);
    expect(having("failed")).toEqual([]);
    expect(having("skipped").filter(({ reason }) => reason.startsWith("not run"))).toEqual([]);
  });

  test("state that the harness cannot load is named, and can be ignored", async () => {
    await expect(run([], { tagless: true })).rejects.toThrow(/l\d +expected 1 +actual 0[\s\S]*--ignore Ln/);
    const { having } = await run(casesOf(9, "abs", "moves.l"), { tagless: true }, { ignore: ["Ln"] });
    expect([having("failed").length, having("passed").length > 50]).toEqual([0, true]);
  });
});

test.each([undefined, 1])(
  "with only an exit status, fixed at %s, a failure is found with its field",
  async (status) => {
    const mutant = "asra-logical";
    const isBig = ({ request }) => request.endian === "big";
    const bad = asAdapter(
      casesOf(1, "asra")
        .filter(isBig)
        .map((each) => ({ case: each })),
      mutant,
    ).find(({ outcome }) => outcome === "failed");
    const cases = [...casesOf(3, "sxt.b"), bad.case, ...casesOf(9, "zxt.b")].filter(isBig);
    const { having, results } = await run(cases, { mute: true, mutants: [mutant], status });
    expect(having("failed")).toMatchObject([
      { case: { id: bad.case.id }, differences: [{ ...bad.differences[0], actual: "?" }] },
    ]);
    expect(results.filter(({ outcome, reason }) => outcome !== "passed" && !reason?.includes("doubtful"))).toHaveLength(
      1,
    );
  },
);

test.each([false, true])("a core that cannot clear DOVF fails no case, with no write call: %s", async (mute) => {
  const overflows = casesOf(1, "exceptions").filter(({ features }) => features.includes("the overflow exception"));
  const { results, having } = await run(overflows, { sticky: true, mute });
  const skipped = having("skipped").filter(({ reason }) => reason.includes("clear EMR flag"));
  expect([having("passed").length + skipped.length, skipped.length === 0]).toEqual([results.length, mute]);
  expect(results.length).toBeGreaterThan(3);
});

test.each([false, true])("two bugs give two findings in few launches, with no write call: %s", async (mute) => {
  const simulator = new FileSimulator({ mute, mutants: ["asra-logical", "push-halves-swapped"] });
  const job = suitesJob({ suites: ["semantics"], filter: ["asra", "semantics/push/*/random-*"] });
  const { findings } = await runSession(job, { adapter: simulatorOf(() => simulator), out: scratch() });
  expect(findings.map(({ cause }) => cause).sort()).toEqual([
    expect.stringMatching(/ASRA/),
    expect.stringMatching(/PUSH/),
  ]);
  expect(simulator.launches).toBeLessThan(mute ? 300 : 100);
});

describe("the command", () => {
  const command = (simulator: string, ...args: string[]) =>
    sc140(["run", "--simulator", simulator, "--suite", "semantics", "--filter", "asra", "--out", scratch(), ...args]);

  test("passes sc140 exec", () => {
    const { status, stdout } = command(joinCommand([process.execPath, MAIN, "exec", "{}"]));
    expect([status, stdout]).toEqual([0, expect.stringMatching(/PASSED: \d+ passed, 0 failed/)]);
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
