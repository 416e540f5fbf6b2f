import { expect, test } from "vitest";
import { range } from "../../support/lists.js";
import { featureNamed } from "./causes/passes.js";
import { Findings } from "./findings.js";

const MNEMONICS = ["ABS", "ADD", "ASR", "MAC", "MPY", "NEG", "RND", "SUB", "TFR", "NOT"];
const ROUNDING = ["MAC", "MPY", "RND"];
const RUN = { command: "run", adapterFlags: [], strict: false };

/** 60 cases of each instruction, every fifth under scaling, and every seventh a tie. Each bug gives the field that it spoils in a case, if any. */
function resultsWith(...bugs) {
  return MNEMONICS.flatMap((subject) =>
    range(60).map((number) => {
      const isScaled = number % 5 === 0;
      const isTie = number % 7 === 0;
      const modes = [...(isScaled ? ["scaling"] : []), ...(isTie ? ["rounding ties"] : [])];
      const kinds = ["dalu instructions", ...(ROUNDING.includes(subject) ? ["rounding"] : [])];
      const features = [`instruction ${subject}`, ...kinds, ...modes];
      const differences = bugs
        .flatMap((bug) => bug({ subject, number, isScaled, isTie }) || [])
        .map((field) => ({
          field: field.replace("?", ""),
          expected: "0",
          actual: "1",
          standing: field.endsWith("?") ? "doubtful" : "firm",
        }));
      const outcome =
        differences.length === 0
          ? "passed"
          : differences.some(({ standing }) => standing === "firm")
            ? "failed"
            : "doubtful";
      const id = `semantics/${subject}/${number}`;
      const request = { op: "execute", endian: "big", steps: 1, registers: {}, memory: [] };
      const testCase = { id, source: subject, page: "", words: [], inputs: [], features, request };
      return { id, op: "execute", subject, outcome, differences, case: testCase };
    }),
  );
}

function findingsIn(results) {
  const findings = new Findings();
  for (const result of results) findings.add(result, result.case.features.map(featureNamed), "results.jsonl");
  return findings.list(RUN);
}

const inScaling = ({ isScaled }) => isScaled && "d0";
const inAddsCarry = ({ subject, number }) => subject === "ADD" && number % 2 === 0 && "SR.C";

test("an example fits its title, where two bugs meet in the plainest cases", () => {
  const findings = findingsIn(resultsWith(inScaling, inAddsCarry));
  expect(findings.map(({ cause, example }) => [cause, example.differences.map(({ field }) => field)])).toEqual([
    ["scaling", ["d0"]],
    ["instruction ADD", ["SR.C"]],
  ]);
});

test("separate bugs of one unit stay apart", () => {
  const bugs = ["MAC", "NOT", "SUB"].map((name) => (each) => each.subject === name && each.number % 3 === 1 && "d0");
  expect(findingsIn(resultsWith(...bugs)).map(({ cause }) => cause)).toEqual([
    "instruction MAC",
    "instruction NOT",
    "instruction SUB",
  ]);
});

test("two bugs of one mechanism stay apart, if nothing fails without the circumstances of one", () => {
  const inRounding = ({ subject, isScaled, isTie }) => ROUNDING.includes(subject) && (isScaled || isTie) && "d0";
  expect(findingsIn(resultsWith(inRounding)).map(({ cause, when }) => [cause, ...when].sort())).toEqual([
    ["rounding", "scaling"],
    ["rounding", "rounding ties"],
  ]);
});

test("a wrong flag of one instruction is no part of a bug in another flag that all have", () => {
  const inEveryTag = ({ number }) => number % 4 === 0 && "l0";
  const inSubsCarry = ({ subject }) => subject === "SUB" && "SR.C";
  const fields = findingsIn(resultsWith(inEveryTag, inSubsCarry)).map(({ example }) => example.differences[0].field);
  expect(fields.sort()).toEqual(["SR.C", "l0"]);
});

test("doubtful cases join the failed finding of their cause, and each wrong field gets an example", () => {
  const bug = ({ subject, number }) => subject === "ASR" && ["d0", "SR.T", "d0?", false][number % 4];
  expect(findingsIn(resultsWith(bug))).toMatchObject([
    {
      outcome: "failed",
      count: 45,
      doubtful: 15,
      example: { differences: [{ field: "d0", standing: "firm" }] },
      others: [{ differences: [{ field: "SR.T" }] }],
    },
  ]);
});

test("the order of the results does not matter", () => {
  const results = resultsWith(inScaling, inAddsCarry);
  expect(findingsIn(results.toReversed())).toEqual(findingsIn(results));
});
