import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { helloOf } from "../suites/adapters/adapter.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { casesOf } from "../suites/fuzz/cases.js";
import { resultsIn } from "../suites/read.js";
import { copyOfBuild, scratch, start } from "./fixtures/sc140.js";

// Enough to be made on other threads.
const COUNT = 6000;
const MADE_HERE = [...casesOf({ seed: 3, count: COUNT, hello: helloOf(referenceAdapter()) })].map(
  ({ id, features }) => [id, "passed", features],
);

async function resultsOf(node) {
  const out = scratch();
  const { stderr } = await start(["fuzz", "--seed", "3", "--cases", `${COUNT}`, "--out", out], { node }).ended;
  expect(stderr).toBe("");
  const lines = [...resultsIn(join(out, "results.jsonl"))];
  const names = new Map(lines.flatMap(({ type, key, name }) => (type === "feature" ? [[key, name]] : [])));
  return lines.flatMap(({ type, id, outcome, features }) =>
    type === "case" ? [[id, outcome, features.map((key) => names.get(key))]] : [],
  );
}

test("threads make the cases that one thread would, in the same order", async () => {
  expect(await resultsOf()).toEqual(MADE_HERE);
});

test("and a run goes on with the same cases when they break down", async () => {
  const { folder, node } = copyOfBuild();
  const breakdown = `
    let packs = 0;
    process.getBuiltinModule("node:worker_threads").parentPort.on("message", () => { if (++packs === 3) throw new Error(); });`;
  appendFileSync(join(folder, "dist/cli/fuzz-maker.js"), breakdown);
  expect(await resultsOf(node)).toEqual(MADE_HERE);
});
