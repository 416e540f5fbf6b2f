// Fuzz cases a second in process, against bare fast-check, and the memory of a run ten times the usual length:
//   node --expose-gc dist/bench/fuzz.js
import fc from "fast-check";
import { runSession } from "../session/run.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { DEFAULT_FUZZ_CASES, fuzzJob } from "../suites/fuzz/fuzz.js";
import { formatCount, table } from "../support/text.js";
import { bestRateOf, mebibytes, perSecond } from "./measure.js";

const BARE_RUNS = 300_000;
const CASES = 300_000;
const adapter = referenceAdapter();

const fuzz = async (cases: number, kinds: string[], target = adapter): Promise<number> =>
  (await runSession(fuzzJob({ seed: 1, cases, kinds }), { adapter: target })).passed;

const bare = await bestRateOf(
  () => fc.check(fc.property(fc.integer(), Number.isInteger), { numRuns: BARE_RUNS }).numRuns,
);
const rows = [
  ["what", "a second", "of bare"],
  ["bare fast-check", perSecond(bare), "1.000"],
];
for (const kinds of [["instruction", "set"], ["instruction"], ["set"]]) {
  const rate = await bestRateOf(() => fuzz(CASES, kinds));
  rows.push([`fuzz --kind ${kinds}`, perSecond(rate), (rate / bare).toFixed(3)]);
}
// A copy of the reference is guarded as a user's module is.
const guarded = await bestRateOf(() => fuzz(CASES, ["instruction", "set"], { ...adapter }));
rows.push(["instruction,set as a module", perSecond(guarded), (guarded / bare).toFixed(3)]);
console.log(table(rows).join("\n"));

/** The heap that is live after each usual run's worth of cases, in one run. */
const heaps: number[] = [];
const job = fuzzJob({ seed: 1, cases: 10 * DEFAULT_FUZZ_CASES });
let done = 0;
const run: typeof job.run = (connections, onVerdict, signal) =>
  job.run(
    connections,
    (testCase, verdict) => {
      onVerdict(testCase, verdict);
      if (++done % DEFAULT_FUZZ_CASES !== 0) return;
      globalThis.gc?.();
      heaps.push(process.memoryUsage().heapUsed);
    },
    signal,
  );
await runSession({ ...job, run }, { adapter });
const [usual = 0, most] = [heaps[0], Math.max(...heaps)];
console.log(
  `\nLive heap: ${mebibytes(usual)} after ${formatCount(DEFAULT_FUZZ_CASES)} cases of all kinds, and at most ${mebibytes(most)} up to ten times as many (${(most / usual).toFixed(2)}).`,
);
