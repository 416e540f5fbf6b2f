import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { runSession } from "../../session/run.js";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { replayJob, suitesJob } from "../../suites/jobs.js";
import { mutantAdapter } from "../../suites/mutants/catalog.js";

const causesIn = ({ findings }) =>
  findings.flatMap(({ outcome, cause }) => (outcome === "failed" ? [cause] : [])).sort();

/** It has the faults of all the mutants: where one of them goes wrong, it gives that reply. */
function withFaults(...names) {
  const [first, ...others] = names.map(mutantAdapter);
  const right = referenceAdapter();
  const execute = (request) => {
    const wanted = JSON.stringify(right.execute(request));
    return (
      others.map((each) => each.execute(request)).find((reply) => JSON.stringify(reply) !== wanted) ??
      first.execute(request)
    );
  };
  return { ...first, execute };
}

describe("one fault is one finding", () => {
  test("in all the forms of an instruction, though it shows most on some values", async () => {
    const job = suitesJob({ suites: ["semantics"], filter: ["ADD"] });
    expect(causesIn(await runSession(job, { adapter: mutantAdapter("carry-from-bit-31") }))).toHaveLength(1);
  });

  test("and several faults keep theirs, in a replay too", async () => {
    const out = scratch();
    const adapter = withFaults("modulo-only-upward", "moveu-signed", "cmphia-signed", "asra-logical");
    const filter = ["MOVEU.*", "MOVE.B", "MOVE.2W", "SUBA", "CMP*A", "ASRA", "ASLA", "TFRA"];
    const causes = ["instruction ASRA", "instruction CMPHIA", "instruction MOVEU.W", "modulo addressing"];
    expect(causesIn(await runSession(suitesJob({ suites: ["semantics"], filter }), { adapter, out }))).toEqual(causes);
    expect(causesIn(await runSession(replayJob(join(out, "results.jsonl")), { adapter }))).toEqual(causes);
  });
});

test("the instructions that fill programs are not blamed for them", async () => {
  const adapter = withFaults("call-without-sr", "long-loop-ends-early", "slot-skipped-when-not-taken");
  const causes = causesIn(await runSession(suitesJob({ suites: ["programs"] }), { adapter }));
  expect(causes).toEqual(expect.arrayContaining(["calls", "long loops"]));
  expect(causes.filter((cause) => /ADDA|NOP|BRA\b/.test(cause))).toEqual([]);
});

test("a finding has the first value of what differs, and only the points behind it", async () => {
  const job = suitesJob({ suites: ["semantics"], filter: ["MOVE.L (Rn+s15),DR"] });
  const [{ example }] = (await runSession(job, { adapter: mutantAdapter("modulo-only-upward") })).findings;
  expect(example.inputs.map(({ name }) => name)).toContain(example.differences[0].field);
  expect(example.points).toContain("modified-displacement");
  expect(example.points).not.toContain("inferred-cycles");
});
