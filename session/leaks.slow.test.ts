import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../cli/fixtures/sc140.js";
import { LEAK } from "../reports/analysis/causes/causes.js";
import { mergeResults } from "../reports/analysis/merge.js";
import { DirectConnection } from "../suites/adapters/direct.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { replayJob, suitesJob } from "../suites/jobs.js";
import { mutatedCore } from "../suites/mutants/mutant.js";
import { shrunkJob } from "../suites/shrink/replay.js";
import { Tool } from "../suites/tools/tool.js";
import { intercept } from "../support/intercept.js";
import { runSession } from "./run.js";

/** Each connection has a core of its own, as a process would. */
const restartable = (change) =>
  new Tool(async () => new DirectConnection({ ...referenceAdapter(), ...mutatedCore(change) }));

const keepsRas = (core) =>
  intercept(core, "reset", (reset) => (...given) => {
    const { rasValid } = core.stack;
    reset(...given);
    core.stack.rasValid = rasValid;
  });
const addsInsteadOfSubtracting = ({ semantics }) => Object.assign(semantics, { SUBA: semantics.ADDA });

test("a forgotten reset is named, apart from a real bug, with a replay that fails", async () => {
  const out = scratch();
  const adapter = restartable((core) => [keepsRas, addsInsteadOfSubtracting].map((change) => change(core)));
  const job = suitesJob({ suites: ["semantics"], filter: ["JSRD", "RTS", "RTSD", "SUBA"] });
  const { findings } = await runSession(job, { adapter, out });
  expect(findings.map(({ cause }) => cause)).toEqual([LEAK, "instruction SUBA"]);
  const [{ example, hint }] = findings;
  expect(hint).toMatch(/reset .* is incomplete/);
  expect(example.after).toMatchObject([{ source: expect.stringMatching(/jsrd/) }]);
  expect(example.replay).toContain(`--filter ${example.id} --shrunk`);

  const results = join(out, "results.jsonl");
  expect(await runSession(replayJob(results, [example.id]), { adapter })).toMatchObject({ verdict: "passed" });
  const again = await runSession(shrunkJob(results, [example.id]), { adapter });
  expect(again).toMatchObject({ passed: 1, failed: 1, findings: [{ cause: LEAK }] });
  expect(mergeResults([out])[0].summary.findings).toEqual(findings);
});

const keepsDecodedCode = (core) => {
  const sets = new Map();
  intercept(core, "fetch", (fetch) => () => {
    const { pc } = core.registers;
    return sets.get(pc) ?? sets.set(pc, fetch()).get(pc);
  });
};

test("so is a decode cache that outlives its case, however long ago that was", async () => {
  const [out, adapter] = [scratch(), restartable(keepsDecodedCode)];
  const { findings } = await runSession(suitesJob({ suites: ["semantics"], filter: ["ABS", "NEG", "NOT"] }), {
    adapter,
    out,
  });
  expect(findings.map(({ cause }) => cause)).toEqual([LEAK]);
  const [{ example }] = findings;
  expect(example.after).toHaveLength(1);
  const again = await runSession(shrunkJob(join(out, "results.jsonl"), [example.id]), { adapter });
  expect(again).toMatchObject({ passed: 1, verdict: "failed" });
});
