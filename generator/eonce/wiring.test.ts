import { expect, test } from "vitest";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { judge } from "../../suites/judge/judge.js";
import { eonceGroups } from "./index.js";
import { rewired } from "./wiring.js";

const cases = eonceGroups().flatMap((group) => [...group.cases(1)]);
const OFFERED = { base: "FFFF0000", scid: "10" };

function outcomesOn(eonce) {
  const { execute } = referenceAdapter();
  const outcomes = cases
    .map((each) => rewired(each, OFFERED))
    .map((each) => [each.subject, judge(each, execute({ ...each.request, eonce }), { cycles: true }).outcome]);
  return [...new Set(outcomes.filter(([, outcome]) => outcome !== "passed").map((each) => each.join(": ")))];
}

test("the cases suit any base and identity", () => {
  expect(outcomesOn(OFFERED)).toEqual([]);
});

test("a wrong identity fails, and an absent unit fails only where the offset is firm", () => {
  const firm = ["debug instructions: failed", "core identity: failed"];
  expect(outcomesOn({ ...OFFERED, scid: "11" })).toEqual(firm);
  const doubtful = ["PC_EXCP: doubtful", "EMCR: doubtful", "event counter: doubtful"];
  expect(outcomesOn({ ...OFFERED, base: "0" })).toEqual([...firm, ...doubtful]);
});

test("a case with memory where the unit lies is not asked", () => {
  const [{ request }] = cases;
  const base = request.memory[0].address;
  expect(rewired({ request: { ...request, eonce: undefined } }, { base, scid: "21" })).toMatch(/memory where/);
});
