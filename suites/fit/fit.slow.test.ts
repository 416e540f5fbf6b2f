import { describe, expect, test } from "vitest";
import { assembleLines } from "../../generator/drafting/draft.js";
import { hex16, parseHex } from "../../support/hex.js";
import { allMutants } from "../mutants/catalog.js";
import { fitted } from "./fit.js";
import { confining, helloWith, sampleOf, scrambling, verdictsOn } from "./fixtures/partial.js";
import { parseRange } from "./limits.js";

const SAMPLE = sampleOf({}, 17, 5);
const wrong = (verdicts) =>
  verdicts.filter(({ outcome }) => outcome === "failed" || outcome === "errored").map((each) => each.case.id);
const share = (verdicts) => verdicts.filter(({ outcome }) => outcome === "passed").length / verdicts.length;
const changeOf = (name: string) => allMutants().find((mutant) => mutant.name === name).change;

const MUTANTS = [
  ["carry-from-bit-31", "add"],
  ["rounding-never-convergent", "rnd"],
  ["modulo-wraps-late", "move.2f"],
  ["reverse-carry-is-linear", "move.2f"],
  ["byte-store-writes-word", "move.b"],
  ["push-halves-swapped", "push"],
];
const casesOf = (subject: string) => sampleOf({ suites: ["semantics"], filter: [subject] }, 3);

describe("ignored state", () => {
  test.each([
    ["Ln,EMR,SR.S", 0.9],
    ["SR.SM,SR.S0,SR.S1,SR.RM,SR.C", 0.9],
    ["SR.T,nsp,vba,Mn,LCn,d3", 0.7],
  ])("a core whose %s change at random before every set gets no failure", (list, least) => {
    const ignore = list.split(",");
    const verdicts = verdictsOn(SAMPLE, { ignore }, scrambling(ignore));
    expect(wrong(verdicts)).toEqual([]);
    expect(share(verdicts)).toBeGreaterThan(least);
    expect(wrong(verdictsOn(SAMPLE.slice(0, 50), {}, scrambling(ignore)))).not.toEqual([]);
  });

  test.each(MUTANTS)("a core without Ln and with %s fails the same cases as one with Ln", (name, subject) => {
    const cases = casesOf(subject);
    const whole = verdictsOn(cases, {}, changeOf(name));
    const expected = whole.filter(({ differences }) => differences?.some(({ field }) => !/^l\d/.test(field)));
    expect(wrong(expected)).not.toEqual([]);
    expect(wrong(verdictsOn(cases, { ignore: ["Ln"] }, changeOf(name), scrambling(["Ln"])))).toEqual(wrong(expected));
  });
});

describe("limited memory", () => {
  test.each(["0xfff80000:0x80000", "0x1003:0x80000", "0x7ffe0001:0x40000,0xc0000800:0x20000,0x90000:0x20000"])(
    "nine cases in ten run in %s, and touch nothing else",
    (ranges) => {
      const limits = { memory: ranges.split(",").map(parseRange) };
      const verdicts = verdictsOn(SAMPLE, limits, confining(limits));
      expect(wrong(verdicts)).toEqual([]);
      expect(share(verdicts)).toBeGreaterThan(0.9);
      expect(verdicts.filter(({ reason }) => reason && !reason.startsWith("limited memory: "))).toEqual([]);
    },
  );

  const limits = { memory: [parseRange("0x20000000:0x80000")] };

  test("a moved case stays where it is, and its source gives its words", () => {
    for (const { outcome, case: moved } of verdictsOn(
      SAMPLE.filter((_, at) => at % 3 === 0),
      limits,
    )) {
      if (outcome !== "passed") continue;
      expect(fitted(moved, helloWith(limits))).toBe(moved);
      const { sets } = assembleLines(moved.source.split("\n"), parseHex(moved.request.registers.pc));
      expect(
        sets.flatMap(({ words }) => words.map(hex16)),
        moved.id,
      ).toHaveLength(moved.words.length);
    }
  });

  test.each(MUTANTS)("%s is still caught", (name, subject) =>
    expect(wrong(verdictsOn(casesOf(subject), limits, changeOf(name)))).not.toEqual([]),
  );
});
