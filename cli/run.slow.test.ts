import { appendFileSync, cpSync, readdirSync, readFileSync, statSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cases } from "../index.js";
import { ROOT, scratch, start } from "./fixtures/sc140.js";

// The suite has enough groups to be made on another thread.
const SUITE = "rules";
const HELLO = JSON.stringify({ id: 0, protocol: 1, name: "idle", version: "1", ops: [] });
/** It offers nothing, so a run only lists its cases. */
const IDLE = `sh -c 'echo "$0"; cat >/dev/null' '${HELLO}'`;
const IDS = [...cases({ suites: [SUITE] })].map(({ id }) => id);

async function idsWith(cache, { flags = [], node } = {}) {
  const out = scratch();
  const env = { ...process.env, SC140_CACHE: cache };
  await start(["run", "--suite", SUITE, "--adapter", IDLE, "--out", out, ...flags], { env, node }).ended;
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
  const [cache, copy] = [scratch(), scratch()];
  for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  const node = [
    "sh",
    "-c",
    'main=$1; shift 2; exec "$0" "$main" "$@"',
    process.execPath,
    join(copy, "dist/cli/main.js"),
  ];
  await idsWith(cache, { node });
  appendFileSync(join(copy, "dist/cli/loaded.data"), "\n");
  await idsWith(cache, { node });
  expect(readdirSync(cache)).toHaveLength(2);
});
