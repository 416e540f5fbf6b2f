import { createHash } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { decodeSet } from "../reference/encoding/decode.js";
import { forbiddenOperand } from "../reference/encoding/select.js";
import { checkSource } from "../reference/rules/check.js";
import { spec } from "../spec/spec.js";
import { rulesBrokenInRun } from "../suites/fixtures/rules-broken.js";
import { range } from "../support/lists.js";
import { caseSchemas, isOp } from "./contract/case.js";
import { allBins } from "./coverage/bins.js";
import { indented } from "./drafting/draft.js";
import { DEFAULT_SEED } from "./drafting/random.js";
import { selectGroups } from "./select.js";

const SCHEMA_STRIDE = 50;

describe("the default suites", () => {
  const ids = [];
  const bins = new Set();
  const bigEndianBins = new Set();
  const points = new Set();
  const features = new Set();
  const oneWordOpcodes = new Set();
  /** Each distinct program that is executed, with its address. */
  const programs = new Map();

  beforeAll(() => {
    for (const group of selectGroups()) {
      for (const each of group.cases(DEFAULT_SEED)) {
        if (ids.push(each.id) % SCHEMA_STRIDE === 0) caseSchemas[each.request.op].parse(each);
        for (const bin of each.bins) bins.add(bin);
        for (const name of each.features) features.add(name);
        if (each.request.endian !== "little") for (const bin of each.bins) bigEndianBins.add(bin);
        if (isOp(each, "decode")) oneWordOpcodes.add(Number.parseInt(each.request.words[0], 16));
        for (const point of each.points ?? []) points.add(point);
        if (!isOp(each, "execute")) continue;
        programs.set(each.source, Number.parseInt(each.request.registers.pc, 16));
        for (const point of [...(each.doubtful?.points ?? []), ...(each.open?.points ?? [])]) points.add(point);
      }
    }
  });

  test("have ids that are unique and safe in a shell, and at least 60,000 semantics cases", () => {
    expect(new Set(ids).size).toBe(ids.length);
    expect(ids.filter((id) => !/^[a-z]+(\/[\w.+-]+)+$/.test(id))).toEqual([]);
    expect(ids.filter((id) => id.startsWith("semantics/")).length).toBeGreaterThanOrEqual(60_000);
  });

  test("hit every bin that is not excluded, and no other", () => {
    const wanted = new Set(allBins().flatMap(({ id, excluded }) => (excluded ? [] : [id])));
    expect([...wanted].filter((id) => !bins.has(id))).toEqual([]);
    expect([...bins].filter((id) => !wanted.has(id))).toEqual([]);
  });

  test("leave a big-endian simulator short of only the little-endian bins", () => {
    expect([...bins].filter((id) => !bigEndianBins.has(id) && !id.endsWith("little-endian"))).toEqual([]);
  });

  test("decode every opcode of every one-word form, except with an operand that the manual forbids", () => {
    const short = spec.forms.filter(({ pattern }) => pattern.words === 1);
    const missing = range(2 ** 16).filter(
      (word) => !oneWordOpcodes.has(word) && short.some(({ pattern }) => pattern.matches([word])),
    );
    expect(missing.filter((word) => !forbiddenOperand(decodeSet([word], 0).members[0].instruction))).toEqual([]);
  });

  test("execute only code that obeys the programming rules", () => {
    const broken = [...programs].flatMap(([source, address]) =>
      checkSource(indented(source), { address }).map(({ rule }) => `${rule}: ${source}`),
    );
    expect(programs.size).toBeGreaterThan(0);
    expect(broken).toEqual([]);
  });

  test("have no feature of one word that --filter refuses", () => {
    for (const name of features) if (!name.includes(" ")) expect(() => selectGroups({ filter: [name] })).not.toThrow();
  });

  test("reach every row of points.csv, except those that say why no case may", () => {
    const wanted = [...spec.points.values()].filter(({ noCase }) => !noCase).map(({ id }) => id);
    expect([...points].sort()).toEqual(wanted.sort());
  });
});

test("the programs obey the rules along their executed paths too", () => {
  const cases = selectGroups({ suites: ["programs"] }).flatMap((group) => [...group.cases(DEFAULT_SEED)]);
  expect(cases.flatMap(rulesBrokenInRun)).toEqual([]);
});

describe("a seed", () => {
  const casesOf = (filter, seed) => selectGroups({ filter }).flatMap((group) => [...group.cases(seed)]);
  const digestOf = (cases) => createHash("sha256").update(JSON.stringify(cases)).digest("hex");
  const SOME = ["MOVE.2W", "BSRD", "exceptions", "G.G.4"];

  test("gives the same cases, whatever was made before", () => {
    const first = digestOf(casesOf(SOME, 7));
    expect(digestOf(casesOf(SOME, 8))).not.toBe(first);
    expect(digestOf(casesOf(SOME, 7))).toBe(first);
  });

  test("gives a group the same cases, whichever others are selected", () => {
    const among = casesOf(SOME, 7).filter(({ subject }) => subject === "BSRD");
    expect(casesOf(["BSRD"], 7)).toEqual(among);
  });
});
