import { appendFileSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cases } from "../index.js";
import { connect, referenceCommand } from "../suites/adapters/connect.js";
import { parseRange } from "../suites/fit/limits.js";
import { mutantAdapter } from "../suites/mutants/catalog.js";
import { resultsIn } from "../suites/read.js";
import { runCases } from "../suites/runner.js";
import { copyOfBuild, scratch, start } from "./fixtures/sc140.js";

// The suite has enough groups to be made on another thread.
const SUITE = "rules";
const HELLO = JSON.stringify({ id: 0, protocol: 1, name: "idle", version: "1", ops: [] });
/** It offers nothing, so a run only lists its cases. */
const IDLE = `sh -c 'echo "$0"; cat >/dev/null' '${HELLO}'`;
const IDS = [...cases({ suites: [SUITE] })].map(({ id }) => id);

async function idsWith(cache, { flags = [], node } = {}) {
  const out = scratch();
  const env = { ...process.env, SC140_CACHE: cache };
  const { stderr } = await start(["run", "--suite", SUITE, "--adapter", IDLE, "--out", out, ...flags], { env, node })
    .ended;
  expect(stderr).toBe("");
  const lines = readFileSync(join(out, "results.jsonl"), "utf8").trim().split("\n");
  return lines.map((line) => JSON.parse(line)).flatMap(({ type, id }) => (type === "case" ? [id] : []));
}

const filesIn = (cache) =>
  readdirSync(cache).flatMap((folder) => readdirSync(join(cache, folder)).map((name) => join(cache, folder, name)));
const writtenAt = (cache) => filesIn(cache).map((file) => statSync(file).mtimeMs);

test("runs that fill a cache together, use it, or find it damaged have the same cases", async () => {
  const cache = scratch();
  expect(await Promise.all([idsWith(cache), idsWith(cache)])).toEqual([IDS, IDS]);
  const times = writtenAt(cache);
  expect(await idsWith(cache, { flags: ["--shard", "2/3"] })).toEqual(IDS.filter((_, index) => index % 3 === 1));
  expect(writtenAt(cache)).toEqual(times);
  expect(await idsWith(cache, { flags: ["--filter", IDS[7]] })).toEqual([IDS[7]]);
  for (const file of filesIn(cache).slice(0, 5)) truncateSync(file, 100);
  expect(await idsWith(cache)).toEqual(IDS);
  expect(filesIn(cache).filter((file) => statSync(file).size === 100)).toEqual([]);
});

test("a run of one case leaves the rest of its group for later runs", async () => {
  const cache = scratch();
  expect(await idsWith(cache, { flags: ["--filter", IDS[1]] })).toEqual([IDS[1]]);
  expect(await idsWith(cache, { flags: ["--filter", IDS[0]] })).toEqual([IDS[0]]);
});

test("another build of the same version has a folder of its own", async () => {
  const [cache, { folder, node }] = [scratch(), copyOfBuild()];
  await idsWith(cache, { node });
  appendFileSync(join(folder, "dist/cli/loaded.data"), "\n");
  await idsWith(cache, { node });
  expect(readdirSync(cache)).toHaveLength(2);
});

test("cases that were fitted on a thread, or come from the cache, end as they do when they are fitted in turn", async () => {
  const [env, mutant] = [{ ...process.env, SC140_CACHE: scratch() }, "borrow-inverted"];
  const [suites, filter] = [
    ["encoding", "semantics"],
    ["SUB*", "MOVE.B", "BM*", "PUSH*"],
  ];
  const outcomeOf = ({ id }, { outcome, reason, differences }) => [id, { outcome, reason, differences }];
  for (const [range, ignored] of [
    ["0x20000000:0x80000", "Ln"],
    ["0:0x40000", "SR.T"],
  ]) {
    const inTurn = new Map();
    const connection = await connect(mutantAdapter(mutant), { memory: [parseRange(range)], ignore: [ignored] });
    await runCases([connection], cases({ suites, filter }), (...given) => inTurn.set(...outcomeOf(...given)));
    expect([...inTurn.values()].map(({ outcome }) => outcome)).toEqual(
      expect.arrayContaining(["passed", "failed", "skipped"]),
    );
    const run = async () => {
      const out = scratch();
      const flags = [
        "--memory",
        range,
        "--ignore",
        ignored,
        "--suite",
        suites.join(),
        ...filter.flatMap((glob) => ["--filter", glob]),
      ];
      await start(["run", "--adapter", referenceCommand("--mutant", mutant), "--out", out, ...flags], { env }).ended;
      const lines = [...resultsIn(join(out, "results.jsonl"))].filter(({ type }) => type === "case");
      return new Map(lines.map((line) => outcomeOf(line, line)));
    };
    expect(await run()).toEqual(inTurn);
    const times = writtenAt(env.SC140_CACHE);
    expect(await run()).toEqual(inTurn);
    expect(writtenAt(env.SC140_CACHE)).toEqual(times);
  }
  // The plain cases, and those of each fitting.
  expect(readdirSync(env.SC140_CACHE)).toHaveLength(3);
});
