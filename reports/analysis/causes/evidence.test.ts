import { expect, test } from "vitest";
import { selectGroups } from "../../../generator/select.js";
import { Evidence, failureOf, MOST_RANDOM_CLUSTERS } from "./evidence.js";
import { featureNamed } from "./passes.js";
import { sizeOf } from "./population.js";

const [made] = selectGroups({ suites: ["semantics"], filter: ["NEG"] })[0].cases(1);
// Large, so that room gets short.
const sample = { ...made, source: "nop ; é\n".repeat(300) };
const FAILURES = MOST_RANDOM_CLUSTERS + 500;

/** No two have the same features, and the last goes wrong in a new way. */
function clustersOf(suite) {
  const evidence = new Evidence("execute");
  for (let number = 1; number <= FAILURES; number++) {
    const field = number === FAILURES ? "SR.T" : "SR.C";
    const differences = [{ field, expected: "0", actual: "1", standing: "firm" }];
    const features = [`row ${number >> 7}`, `column ${number & 127}`].map(featureNamed);
    evidence.fail(
      { id: `${number}`, subject: "NEG", outcome: "failed", differences },
      { ...sample, suite },
      features,
      "",
    );
  }
  return evidence.clusters();
}

test("a long fuzz counts all its failures, and past a bound keeps only those that go wrong in a new way", () => {
  const clusters = clustersOf("fuzz");
  expect([clusters.length, sizeOf(clusters)]).toEqual([MOST_RANDOM_CLUSTERS + 1, FAILURES]);
  expect(clusters.filter(({ symptom }) => symptom.fields.includes("SR.T"))).toHaveLength(1);
  expect(Math.max(...clusters.map(({ count }) => count))).toBe(2);
});

test("the suites keep every failure of one instruction whole, even when room is short", () => {
  const clusters = clustersOf("semantics");
  expect(clusters).toHaveLength(FAILURES);
  const kept = [false, true].map((deflated) => clusters.find(({ specimen }) => specimen.isDeflated === deflated));
  expect(kept.map(({ specimen }) => failureOf(specimen).testCase)).toEqual([sample, sample]);
});
