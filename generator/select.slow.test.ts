import { expect, test } from "vitest";
import { globOf } from "../support/glob.js";
import { isTaken, selectGroups } from "./select.js";

const casesOf = (suite: string, filter: string) =>
  selectGroups({ suites: [suite], filter: [filter] }).flatMap((group) => [...group.cases(1)]);

test.each(["CLR", "inc", "ASL"])("the alias %s takes the cases that it spells, saved ones too", (alias) => {
  const cases = casesOf("semantics", alias);
  expect(cases.length).toBeGreaterThan(0);
  for (const each of cases) {
    expect(each.source.split(/\s+/)).toContain(alias.toLowerCase());
    expect([isTaken(each, [globOf(alias)]), isTaken(each, [globOf("DEC")])]).toEqual([true, false]);
  }
});

test("a feature takes all the cases that have it", () => {
  const feature = "the trap exception";
  const all = selectGroups({ suites: ["programs"] }).flatMap((group) => [...group.cases(1)]);
  const having = all.filter(({ features }) => features.includes(feature));
  expect(having.length).toBeGreaterThan(0);
  expect(casesOf("programs", feature)).toEqual(having);
  expect(all.filter((each) => isTaken(each, [globOf(feature)]))).toEqual(having);
});

test("a feature that follows from the forms is known without making a case, and a slip gets a suggestion", () => {
  for (const name of ["modulo addressing", "loads", "interrupts"])
    expect(selectGroups({ filter: [name] })).not.toEqual([]);
  expect(() => selectGroups({ filter: ["roundng"] })).toThrow(/matches nothing\. Did you mean rounding/);
});
