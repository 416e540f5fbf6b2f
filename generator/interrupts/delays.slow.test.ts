import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Core } from "../../reference/core/core.js";
import { Vector } from "../../reference/core/sequencer.js";
import { ENDIANS } from "../../spec/endian.js";
import { executeOn } from "../../suites/adapters/reference.js";
import { rulesBrokenInRun } from "../../suites/fixtures/rules-broken.js";
import { judge } from "../../suites/judge/judge.js";
import { intercept } from "../../support/intercept.js";
import { range } from "../../support/lists.js";
import { DEFAULT_SEED, Random } from "../drafting/random.js";
import { eonceGroups } from "../eonce/index.js";
import { interruptedCase, interruptGenes } from "../fuzz/interrupts.js";
import { interruptGroups } from "./index.js";
import { exceptionGroups } from "./internal.js";

const casesOf = (groups) => groups.flatMap((group) => [...group.cases(DEFAULT_SEED)]);
const interrupts = casesOf(interruptGroups());
const directed = [...interrupts, ...casesOf(exceptionGroups())];
const fuzzed = fc
  .sample(interruptGenes, { seed: 1, numRuns: 600, unbiased: true })
  .flatMap((gene, index) => interruptedCase(gene, { id: `fuzz/${index}`, seed: 1, endians: ENDIANS }) ?? []);
const all = [...directed, ...fuzzed];

// Simulators that are late in ways of their own. They share no code with the oracle's timings.

/** It sees each request, and each imprecise exception, some steps after it arises. */
function seeingLate(delay) {
  const core = new Core();
  intercept(core.sequencer, "request", (request) => (interrupt, at) => request(interrupt, at + delay(at)));
  intercept(
    core.sequencer,
    "raise",
    (raise) => (vector) => raise(vector, vector === Vector.trap ? 0 : delay(core.sets)),
  );
  return executeOn(core);
}

/** It lets some boundaries pass at which it could have taken a request, and all those that `avoids` names. */
function hesitating(delay, avoids = () => false) {
  const core = new Core();
  let passed = 0;
  intercept(core, "reset", (reset) => (...given) => {
    passed = 0;
    reset(...given);
  });
  intercept(core.sequencer, "take", (take) => (exception) => {
    if (exception.vector > Vector.overflow && (avoids(core) || passed++ < delay)) return;
    passed = 0;
    take(exception);
  });
  return executeOn(core);
}

const outcomesOf = (execute, cases, outcome) =>
  cases.filter((each) => judge(each, execute(each.request), { cycles: true }).outcome === outcome).map(({ id }) => id);

describe("a simulator gets no failure", () => {
  test.each(range(17))("that is %i steps late", (delay) => {
    expect(
      outcomesOf(
        seeingLate(() => delay),
        all,
        "failed",
      ),
    ).toEqual([]);
  });

  test.each([2, 16])("that lets %i chances pass", (delay) => {
    expect(outcomesOf(hesitating(delay), all, "failed")).toEqual([]);
  });

  test.each([2, 3])("whose delay varies from one to the next (%i)", (seed) => {
    const random = new Random(seed, "delays");
    const delays = range(101).map(() => random.below(17));
    expect(
      outcomesOf(
        seeingLate((at) => delays[at % delays.length]),
        all,
        "failed",
      ),
    ).toEqual([]);
  });

  test("that takes no request inside a hardware loop", () => {
    const inLoop = ({ registers }) => registers.sr.value >>> 27 !== 0;
    // Those on entry park with a loop enabled, as the manual says what an interrupt does to LF2 (3-3).
    const leavingLoops = interrupts.filter(({ subject }) => subject !== "interrupt entry");
    expect(outcomesOf(hesitating(0, inLoop), leavingLoops, "failed")).toEqual([]);
  });
});

test("a simulator that is later than the manual allows fails", () => {
  expect(outcomesOf(hesitating(40), interrupts, "failed").length).toBeGreaterThan(100);
});

test("the fuzzer's cases are mostly usable and firm", () => {
  expect(fuzzed.filter(({ doubtful }) => !doubtful?.everything).length).toBeGreaterThan(150);
});

test("the interrupts suite has 500 cases, and nine in ten are firm", () => {
  expect(interrupts.length).toBeGreaterThanOrEqual(500);
  expect(interrupts.filter(({ doubtful }) => doubtful?.everything).length).toBeLessThan(interrupts.length / 10);
});

test("an interrupted program has the results that it has alone, and they are not left open", () => {
  const execute = executeOn(new Core());
  const interrupted = interrupts.filter(({ subject }) => subject.startsWith("interrupted"));
  expect(interrupted.length).toBeGreaterThan(500);
  for (const { id, request, expected, open } of interrupted) {
    const alone = execute({ ...request, interrupts: undefined });
    const own = Object.keys({ ...alone.registers, ...expected.registers }).filter(
      (name) => !/^(n3|m3|d15|l15|r6)$/.test(name),
    );
    const valuesIn = ({ registers }) => own.map((name) => registers[name]);
    expect(valuesIn(expected), id).toEqual(valuesIn(alone));
    expect(Number.parseInt(expected.registers.n3, 16) - Number.parseInt(request.registers.n3, 16), id).toBe(1);
    expect(
      Object.keys(open.registers ?? {}).filter((name) => /^([nr]\d|lc|.sp)/.test(name)),
      id,
    ).toEqual([]);
  }
});

test("they obey the programming rules along their executed paths", () => {
  const cases = [...directed, ...casesOf(eonceGroups())].filter((_, index) => index % 5 === 0);
  expect(cases.flatMap(rulesBrokenInRun)).toEqual([]);
});
