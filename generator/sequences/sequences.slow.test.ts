import { beforeAll, describe, expect, test } from "vitest";
import { decodeSet } from "../../reference/encoding/decode.js";
import { checkImage } from "../../reference/rules/check.js";
import { meaningOf } from "../../reference/syntax/meaning.js";
import { rulesBrokenInRun } from "../../suites/fixtures/rules-broken.js";
import { parseHex } from "../../support/hex.js";
import { historyBins } from "../coverage/history.js";
import { linkBins } from "../coverage/links.js";
import { assembleLines } from "../drafting/draft.js";
import { selectGroups } from "../select.js";
import { firmShareOf } from "./firmness.js";

// The test of the default suites has the default seed.
const SEED = 2;
/** The pairs of a piece are much alike, and following a hot loop's path shows nothing after its first passes. */
const [PAIR_STRIDE, MOST_CHECKED_STEPS] = [7, 20_000];

describe("the sequences of another seed", () => {
  const [bins, checked, long] = [new Set(), [], []];
  let steps = 0;

  beforeAll(() => {
    let count = 0;
    for (const group of selectGroups({ suites: ["sequences"] })) {
      for (const each of group.cases(SEED)) {
        for (const bin of each.bins) bins.add(bin);
        steps += each.request.steps;
        if (group.subject === "long programs") long.push(each);
        if (group.subject.startsWith("exceptions ")) continue;
        if (!group.subject.startsWith("writing and") || ++count % PAIR_STRIDE === 0) checked.push(each);
      }
    }
  });

  test("hit all of their bins", () => {
    expect([...linkBins(), ...historyBins()].map(({ id }) => id).filter((id) => !bins.has(id))).toEqual([]);
  });

  test("have a source that assembles to the same sets, and obeys the rules", () => {
    const wrong = checked.filter(({ source, words, request }) => {
      const program = assembleLines(source.split("\n"), Number.parseInt(request.registers.pc, 16));
      const left = words.map(parseHex);
      // Some instructions have two encodings.
      const isSame = ({ address, words }) => {
        const [own, assembled] = [left.splice(0, words.length), words].map((each) => decodeSet(each, address));
        return own.illegal === undefined && meaningOf(own).content === meaningOf(assembled).content;
      };
      return !program.sets.every(isSame) || left.length > 0 || checkImage(program).length > 0;
    });
    expect(checked.length).toBeGreaterThan(10_000);
    expect(wrong.slice(0, 3).map(({ id, source }) => `${id}\n${source}`)).toEqual([]);
  });

  test("obey the rules along their paths", () => {
    const broken = checked.filter(({ request }) => request.steps <= MOST_CHECKED_STEPS).flatMap(rulesBrokenInRun);
    expect(broken.slice(0, 3)).toEqual([]);
  });

  test("have long programs of hundreds of sets, which stay firm", () => {
    const lengths = long.map(({ source }) => source.split("\n").length).sort((a, b) => a - b);
    expect(long.length).toBeGreaterThan(100);
    expect(lengths[lengths.length >> 1]).toBeGreaterThan(200);
    expect(firmShareOf(long)).toBeGreaterThan(0.9);
  });

  test("stay within the steps that the docs promise to a slow simulator", () => {
    expect(steps).toBeLessThan(20_000_000);
  });
});
