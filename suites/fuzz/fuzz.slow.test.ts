import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { indented } from "../../generator/drafting/draft.js";
import { dataValue } from "../../generator/fuzz/genes.js";
import { checkSource } from "../../reference/rules/check.js";
import { runSession } from "../../session/run.js";
import { helloOf } from "../adapters/adapter.js";
import { connect } from "../adapters/connect.js";
import { referenceAdapter } from "../adapters/reference.js";
import { Baseline } from "../baseline.js";
import { planted } from "../fixtures/planted.js";
import { rulesBrokenInRun } from "../fixtures/rules-broken.js";
import { replayJob } from "../jobs.js";
import { mutantAdapter } from "../mutants/catalog.js";
import { casesOf as drawn } from "./cases.js";
import { fuzzJob } from "./fuzz.js";

const reference = referenceAdapter();
const fuzz = (adapter, options) =>
  runSession(fuzzJob({ seed: 1, ...options }), { adapter, out: options.out, baseline: options.baseline });

async function casesOf(options, adapter = reference) {
  const cases = [];
  await fuzzJob(options).run([await connect(adapter)], (each) => cases.push(each), new AbortController().signal);
  return cases;
}

test("the reference passes every kind, and the run stops at its count", async () => {
  expect(await fuzz(reference, { cases: 3000 })).toMatchObject({ verdict: "passed", passed: 3000 });
});

test("every random program has something firm to fail on", async () => {
  const cases = await casesOf({ seed: 5, cases: 300, kinds: ["program"] });
  expect(cases).toHaveLength(300);
  expect(cases.filter(({ doubtful }) => doubtful?.everything)).toEqual([]);
});

test("the cases of a seed stay the same while those of another are made in between", () => {
  const streamOf = (seed) => drawn({ seed, count: 400, kinds: ["program"], hello: helloOf(reference) });
  const other = streamOf(6);
  const disturbed = Array.from(streamOf(5), (each, index) => {
    if (index % 3 === 0) other.next();
    return each;
  });
  expect(disturbed).toEqual([...streamOf(5)]);
});

test("a run with only a time ends", async () => {
  expect(await fuzz(reference, { time: 0.2 })).toMatchObject({ verdict: "passed", complete: true });
});

test("a seed reproduces a run, with its shrunk failures", async () => {
  const runWith = async (seed) =>
    (await fuzz(mutantAdapter("carry-from-bit-31"), { seed, cases: 300, kinds: ["set"] })).findings;
  const [first, again, other] = [await runWith(5), await runWith(5), await runWith(6)];
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test.each(["instruction", "set", "program"])("every random %s obeys the programming rules", async (kind) => {
  const cases = await casesOf({ seed: 2, cases: kind === "program" ? 300 : 5000, kinds: [kind] });
  const broken = cases.flatMap(({ source, request }) =>
    checkSource(indented(source), { address: Number.parseInt(request.registers.pc, 16) }).map(
      ({ rule }) => `${rule}: ${source}`,
    ),
  );
  expect([...broken, ...cases.flatMap(rulesBrokenInRun)]).toEqual([]);
});

test("sets fill all six units", async () => {
  const sizes = (await casesOf({ seed: 3, cases: 2000, kinds: ["set"] })).map(
    ({ source }) => source.split("  ").length,
  );
  expect(new Set(sizes)).toEqual(new Set([1, 2, 3, 4, 5, 6]));
});

test("an adapter gets only what its hello offers", async () => {
  const cases = await casesOf({ seed: 1, cases: 200 }, { name: "big", version: "1", execute: reference.execute });
  expect(new Set(cases.map(({ request }) => `${request.op} ${request.endian}`))).toEqual(new Set(["execute big"]));
});

test("values hit the corners that uniform integers miss", () => {
  const pairs = fc.sample(fc.noBias(fc.tuple(dataValue, dataValue)), { seed: 1, numRuns: 10_000 });
  const isMinusOne = (value) => value >> 16 === -0x8000;
  expect(pairs.filter(([a]) => (a & 0xffff) === 0x8000).length).toBeGreaterThan(500);
  expect(pairs.filter((pair) => pair.every(isMinusOne)).length).toBeGreaterThan(100);
});

describe("a failure is shrunk", () => {
  const firstOf = async (mutant, options) => (await fuzz(mutantAdapter(mutant), options)).findings[0];

  test.each([
    ["set", "mpyr-truncates", /^mpyr d\d,d\d,d\d$/],
    ["program", "sub-operands-swapped", /^sub \S+$/],
  ])("from a %s to the one instruction at fault", async (kind, mutant, source) => {
    expect((await firstOf(mutant, { cases: 600, kinds: [kind] })).example.source).toMatch(source);
  });

  test("to two instructions, when it takes two", async () => {
    const { example } = await firstOf("set-runs-in-sequence", { cases: 300, kinds: ["set"] });
    expect(example.source.split("  ")).toHaveLength(2);
  });

  test.each([
    ["words", "decode-sign-dropped"],
    ["source", "encode-commutes-sub"],
  ])("in %s", async (kind, mutant) => {
    expect((await firstOf(mutant, { cases: 1500, kinds: [kind] })).example.source).toMatch(/^i?(mac|sub)\w* \S+$/);
  });
});

test("it goes on after a failure, and saves each cause for replay", async () => {
  const out = scratch();
  const adapter = mutantAdapter("mpyr-truncates");
  const summary = await fuzz(adapter, { cases: 2000, kinds: ["set"], out });
  const saved = readdirSync(join(out, "failures"));
  expect(summary.passed + summary.failed + summary.doubtful).toBe(2000);
  expect(summary.findings).toHaveLength(1);
  expect(saved).toHaveLength(1 + (summary.findings[0].others?.length ?? 0));
  const replay = (each) => runSession(replayJob(join(out, "failures")), { adapter: each });
  expect(await replay(adapter)).toMatchObject({ verdict: "failed", passed: 0 });
  expect(await replay(reference)).toMatchObject({ verdict: "passed", passed: saved.length });
});

describe("a baseline", () => {
  const options = { cases: 3000, kinds: ["instruction", "set"] };

  test("from one seed holds for another, and lets another bug through", async () => {
    const out = scratch();
    await fuzz(planted("mpyr-truncates"), { ...options, out });
    const again = { ...options, seed: 2, baseline: Baseline.read(join(out, "failures.txt")) };
    expect(await fuzz(planted("mpyr-truncates"), again)).toMatchObject({
      verdict: "passed",
      findings: [{ known: true }],
    });
    const { verdict, findings } = await fuzz(planted("mpyr-truncates", "asra-logical"), again);
    expect([verdict, findings[0].cause, findings[0].known]).toEqual(["failed", "instruction ASRA", false]);
  });

  test.each(["semantics/mpyr/*", "semantics/mpyr/da_db_dn/corner-1\nsemantics/mpyr/da_da_dn/corner-1"])(
    "from a run covers the forms that it lists",
    async (text) => {
      const summary = await fuzz(planted("mpyr-truncates"), { ...options, baseline: new Baseline(text) });
      expect(summary).toMatchObject({ verdict: "passed", baseline: { known: summary.failed, fixed: [] } });
    },
  );
});
