import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { Baseline } from "../../suites/baseline.js";
import { flawed, runOf } from "../fixtures/runs.js";
import { mergeResults } from "./merge.js";
import type { Summary } from "./summary.js";

const root = mkdtempSync(join(tmpdir(), "sc140-merge-"));
const at = (...names: string[]) => join(root, ...names);
const merged = (...names: string[]) => mergeResults(names.map((name) => at(name)));
const baseline = new Baseline("encoding/stop/*\nsemantics/asra/*");
let whole: Summary;

/** Without what differs between any two runs: the clock, and the file that a replay command names. */
const essence = (summary: Summary | undefined) =>
  JSON.parse(JSON.stringify({ ...summary, started: "", seconds: 0 }).replace(/sc140 replay .*? --filter/g, ""));

/** A copy of shard 2 with another first line. */
function altered(name: string, change: object): string {
  const [first = "", ...rest] = readFileSync(at("shards/2/results.jsonl"), "utf8").split("\n");
  writeFileSync(at(name), [JSON.stringify({ ...JSON.parse(first), ...change }), ...rest].join("\n"));
  return name;
}

beforeAll(async () => {
  whole = await runOf(flawed, { out: at("whole"), baseline });
  for (const index of [1, 2, 3])
    await runOf(flawed, { out: at(`shards/${index}`), shard: { index, count: 3 }, baseline });
});
afterAll(() => rmSync(root, { recursive: true }));

test("shards, in any order or under one folder, add up to the summary of one run", () => {
  expect(whole.findings.length).toBeGreaterThan(1);
  for (const paths of [["shards"], ["shards/3", "shards/1/results.jsonl", "shards/2"], ["whole"]]) {
    expect(merged(...paths).map(({ summary }) => essence(summary))).toEqual([essence(whole)]);
  }
});

test("missing shards are named", () => {
  expect(merged("shards/2")[0]?.summary).toMatchObject({
    complete: false,
    missingShards: [1, 3],
    stopped: ["shard 1/3 is missing", "shard 3/3 is missing"],
  });
});

test("results that are cut off count as far as they go, and are incomplete", () => {
  const text = readFileSync(at("whole/results.jsonl"), "utf8");
  writeFileSync(at("cut.jsonl"), text.slice(0, text.length / 2));
  const summary = merged("cut.jsonl")[0]?.summary;
  expect(summary?.complete).toBe(false);
  expect(summary?.passed).toBeGreaterThan(0);
  expect(summary?.passed).toBeLessThan(whole.passed);
});

test.each([
  [{ seed: 7 }, "different seeds, 1 and 7"],
  [{ suiteVersion: "9.9.9" }, "different suite versions"],
  [{ filter: ["ADD"] }, "different filters"],
  [{ suites: ["rules"] }, "different suites"],
  [{ strict: true }, "different settings of --strict"],
  [{ shard: { index: 2, count: 4 } }, "different numbers of shards, 3 and 4"],
  [{ shard: { index: 1, count: 3 } }, "shard 1/3 is given twice"],
  [{ shard: { index: 4, count: 3 } }, "there can be no shard 4/3"],
  [{ shard: { index: 1, count: 2 ** 40 } }, "there can be no shard"],
])("a shard with %j is refused", (change, message) => {
  expect(() => merged("shards/1", altered("altered.jsonl", change))).toThrow(message);
});

test("a copy of a run is refused", () => {
  copyFileSync(at("whole/results.jsonl"), at("copy.jsonl"));
  expect(() => merged("whole", "copy.jsonl")).toThrow("one run is given twice");
});

test("runs of different suites make one run", async () => {
  const filter = ["ROL"];
  for (const suite of ["encoding", "semantics"]) await runOf(flawed, { out: at(suite), suites: [suite], filter });
  const both = await runOf(flawed, { suites: ["encoding", "semantics"], filter });
  expect(merged("encoding", "semantics").map(({ summary }) => essence(summary))).toEqual([essence(both)]);
});

test("another implementation, a second run and a fuzzing run each stay apart", async () => {
  await runOf(referenceAdapter(), { out: at("reference") });
  await runOf(flawed, { out: at("again") });
  const fuzz = altered("fuzz.jsonl", { command: "fuzz", suites: [], shard: undefined });
  const runs = merged("whole", "shards", "again", "reference", fuzz);
  expect(runs.map(({ summary }) => summary.failed).slice(0, 4)).toEqual([whole.failed, whole.failed, whole.failed, 0]);
  expect(new Set(runs.map(({ label }) => label)).size).toBe(5);
  expect(new Set(runs.map(({ folder }) => folder)).size).toBe(5);
});
