import { describe, expect, test } from "vitest";
import { OPS } from "../../generator/contract/protocol.js";
import { caseOf } from "../../generator/fixtures/cases.js";
import { trialLine } from "../../reports/commands/mutants.js";
import { selectMutants, tryMutants } from "../../session/mutants.js";
import { GENEROUS_MS } from "../../vitest.config.js";
import { referenceAdapter } from "../adapters/reference.js";
import { planted } from "../fixtures/planted.js";
import { allMutants } from "./catalog.js";

const THOUSANDS_OF_RUNS_MS = 4 * GENEROUS_MS;

const mutants = allMutants();
const named = mutants.filter(({ blame }) => blame);

async function trialsOf(...given) {
  const trials = [];
  for await (const trial of tryMutants(...given)) trials.push(trial);
  return trials;
}

test("at least 100 are named, each once, across all operations", () => {
  expect(named.length).toBeGreaterThanOrEqual(100);
  expect(new Set(mutants.map(({ name }) => name)).size).toBe(mutants.length);
  expect(new Set(named.map(({ op }) => op))).toEqual(new Set(OPS));
});

describe.each(OPS)("the directed suites, against mutants of %s", (op) => {
  test("notice every one that changes anything", { timeout: THOUSANDS_OF_RUNS_MS }, async () => {
    const trials = await trialsOf(
      mutants.filter((mutant) => mutant.op === op),
      { quick: true },
    );
    expect(trials.filter(({ fate }) => fate === "survived").map(trialLine)).toEqual([]);
    expect(trials.filter(({ fate, mutant }) => mutant.blame && fate !== "killed").map(trialLine)).toEqual([]);
  });
});

// `sc140 mutants` checks the blame of them all, which takes minutes.
test("the first finding names the right instruction or feature", async () => {
  const some = selectMutants([
    "carry-from-bit-31",
    "mpyr-truncates",
    "modulo-below-address-0",
    "set-runs-in-sequence",
    "b-is-low-r",
  ]);
  expect((await trialsOf(some)).filter(({ fate }) => fate !== "killed").map(trialLine)).toEqual([]);
});

test("two that wrap one instruction both work", () => {
  const { request } = caseOf("mpy d0,d0,d1", "d0=ff80000000 DOVF=1");
  const { registers } = planted("mpy-wraps-at-32-bits", "overflow-not-sticky").execute(request);
  expect(registers).toMatchObject({ d1: "ff80000000", emr: "00010000" });
});

test("a mutant that changes nothing survives", async () => {
  const { build, ...rest } = named.find(({ op }) => op === "check");
  const harmless = { ...rest, build: () => ({ check: referenceAdapter().check }) };
  expect(await trialsOf([harmless])).toMatchObject([{ fate: "survived" }]);
});
