import { expect, test } from "vitest";
import { spec } from "../../spec/spec.js";
import { isGeneral, isTag } from "./names.js";

const NAMES = [...spec.registers.map(({ name }) => name), "sp", "osp", "ras"];

test("the general registers are those of D, L, R, N and M, and the tags those of L", () => {
  expect(NAMES.filter(isGeneral)).toEqual(NAMES.filter((name) => /^[dlrnm]\d+$/.test(name)));
  expect(NAMES.filter(isTag)).toEqual(NAMES.filter((name) => /^l\d+$/.test(name)));
});
