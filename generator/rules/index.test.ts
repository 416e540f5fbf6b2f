import { expect, test } from "vitest";
import { assemble } from "../../reference/assembler/assemble.js";
import { answerCheck } from "../../reference/rules/check.js";
import { Rulebook } from "../../reference/rules/rulebook.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { Trust } from "../../spec/rules-classes.js";
import { loadRuleExamples, loadSamples } from "../../spec/rules-examples.js";
import { spec } from "../../spec/spec.js";
import { caseSchemas } from "../contract/case.js";
import { passes, ruleCases } from "./fixtures/judge.js";
import { ruleBins } from "./index.js";
import { fill, samplesOf } from "./samples.js";

const cases = ruleCases();
const firm = cases.filter(({ standing }) => standing === "firm");
const ids = (list) => list.map(({ id }) => id);

test("the checker agrees with every verdict", () => {
  expect(ids(cases.filter((each) => !passes(each, answerCheck(each.request))))).toEqual([]);
});

test("cases are valid, and their ids are unique and safe in a shell", () => {
  for (const each of cases) caseSchemas.check.parse(each);
  expect(new Set(ids(cases)).size).toBe(cases.length);
  expect(ids(cases).filter((id) => !/^rules\/[a-z\d.-]+\/[a-z\d][\w.-]*$/.test(id))).toEqual([]);
});

test("the cases hit exactly the bins that are not excluded", () => {
  const wanted = ids(ruleBins().filter(({ excluded }) => !excluded));
  expect([...new Set(cases.flatMap(({ bins }) => bins))].sort()).toEqual(wanted.sort());
});

test("a firm case uses no undefined symbol, and assembles unless its set is at fault", () => {
  for (const { source, expected } of firm) {
    expect(assemble(source, { tolerant: expected.violated || source.includes("{") }).undefinedSymbols).toEqual([]);
  }
});

test("of an inferred rule, only the manual's own examples and what the vendor's code does are firm", () => {
  const inferred = new Set(ids(spec.rules.filter(({ standing }) => standing !== "firm")));
  const own = firm.filter(({ id, subject }) => inferred.has(subject) && !id.startsWith("rules/sr.2/example-7-"));
  const shown = loadRuleExamples(spec.rules).filter(
    ({ rule, evidence }) => inferred.has(rule) && evidence[0] === "vendor",
  );
  expect(own.map(({ subject, expected }) => [subject, expected.violated])).toEqual(
    shown.map(({ rule }) => [rule, false]),
  );
});

const classes = new Set(
  spec.rules.flatMap(({ clauses }) => clauses.flatMap(({ first, second }) => [first, second].filter(Boolean))),
);

test("every row of samples belongs to a class that a clause uses", () => {
  const names = [...classes].map(({ name }) => name);
  expect([...loadSamples().keys()].filter((name) => !names.includes(name))).toEqual([]);
});

test("a sample is sure only where the class table has read its membership", () => {
  const book = new Rulebook(spec.rules);
  const unsure = [...classes].flatMap((owner) =>
    samplesOf(owner)
      .members.filter(({ text, doubtful }) => !doubtful && !/\{|lpmark/.test(text))
      .filter((sample) => {
        const [{ instruction, condition }] = parseSet(fill(sample).replace("_far", "0"), 0).members;
        return book.profileOf(instruction, condition).classes.get(owner)?.trust !== Trust.read;
      })
      .map(({ text }) => `${owner.name}: ${text}`),
  );
  expect(unsure).toEqual([]);
});
