import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../cli/fixtures/sc140.js";
import { mergeResults } from "../reports/analysis/merge.js";
import { writeMergedReports } from "../reports/write.js";
import { runSession } from "../session/run.js";
import { referenceAdapter } from "./adapters/reference.js";
import { Baseline } from "./baseline.js";
import { replayJob } from "./jobs.js";
import { mutantAdapter } from "./mutants/catalog.js";
import { readCases, readResults } from "./read.js";

// Version 0.1.0 wrote these files. They must never be written again.
const at = (path) => join(ROOT, "suites/fixtures/format-1", path);
const linesIn = (path) => readFileSync(at(path), "utf8").trim().split("\n").map(JSON.parse);

test("every line opens whole", () => {
  for (const path of ["run/results.jsonl", "fuzz/results.jsonl"])
    expect([...readResults(at(path))]).toEqual(linesIn(path));
  for (const path of ["cases.jsonl", "fuzz/failures/seed-1-2.jsonl"])
    expect([...readCases(at(path))]).toEqual(linesIn(path));
});

test("results give their counts, their findings and their list of failures", () => {
  const [out, runs] = [scratch(), mergeResults([at("run")])];
  writeMergedReports(runs, out);
  expect(runs[0].summary).toMatchObject({ verdict: "failed", complete: true, passed: 5, failed: 3 });
  expect(runs[0].summary.findings).toMatchObject([
    { cause: "instruction ROL", count: 3, example: { source: "rol d0" } },
  ]);
  expect(readFileSync(join(out, "failures.txt"), "utf8")).toBe(readFileSync(at("run/failures.txt"), "utf8"));
  expect(mergeResults([at("fuzz")])[0].summary).toMatchObject({ command: "fuzz", passed: 4, failed: 2 });
});

test.each([
  ["cases.jsonl", "rol-without-carry", 8, 3],
  ["run/results.jsonl", "rol-without-carry", 3, 3],
  ["fuzz/failures", "high-bits-by-order", 2, 2],
])("%s replays", async (path, mutant, all, failed) => {
  expect(await runSession(replayJob(at(path)), { adapter: referenceAdapter() })).toMatchObject({ passed: all });
  expect(await runSession(replayJob(at(path)), { adapter: mutantAdapter(mutant) })).toMatchObject({ failed });
});

test("a baseline knows its failures", async () => {
  const options = { adapter: mutantAdapter("rol-without-carry"), baseline: Baseline.read(at("run/failures.txt")) };
  expect(await runSession(replayJob(at("cases.jsonl")), options)).toMatchObject({
    verdict: "passed",
    baseline: { known: 3 },
  });
});
