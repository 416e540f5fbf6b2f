import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { mergeResults } from "../reports/analysis/merge.js";
import { writeMergedReports } from "../reports/write.js";
import { casesOf, fixture, folderFor, runOn, watchProcesses } from "../suites/adapters/fixtures/runs.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { jsonLines } from "../suites/fixtures/files.js";
import { GENEROUS_MS } from "../vitest.config.js";
import { sc140, start } from "./fixtures/sc140.js";

/** So long that a run which waited for it would fail the test. */
const NO_DEADLINE = ["--timeout", String(GENEROUS_MS)];
const RUN = ["run", "--filter", "semantics/nop/*"];

/** What `sc140 report` makes of the results in a folder. */
function summaryIn(out) {
  const runs = mergeResults([out]);
  writeMergedReports(runs, join(out, "again"));
  return runs[0].summary;
}

const hasWrittenNops = (out) =>
  vi.waitUntil(() => readFileSync(join(out, "results.jsonl"), "utf8").includes("semantics/nop/2"), GENEROUS_MS);

function replay(context) {
  const path = join(folderFor(context), "cases.jsonl");
  writeFileSync(path, jsonLines([...casesOf("...", "nop"), ...casesOf("x", "tfr"), ...casesOf("..", "last")]));
  return ["replay", path];
}

/** A folder that holds the reports of a run that passed. */
async function usedFolder(context) {
  const out = folderFor(context);
  await runOn(referenceAdapter(), ".", { out });
  return out;
}

describe.concurrent("a run that is cut short leaves no process, and results that are marked incomplete", () => {
  async function cutShort(command, habit, signal, context) {
    const [out, watch] = [await usedFolder(context), await watchProcesses(context)];
    const { child, ended } = start([...command, "--adapter", watch.command(habit), "--out", out, ...NO_DEADLINE]);
    await watch.stuck;
    if (command[0] === "replay" && habit === "hang") await hasWrittenNops(out);
    child.kill(signal);
    const { status, stdout } = await ended;
    context.expect(await watch.deaths()).toBe(2);
    return { out, status, stdout, summary: summaryIn(out) };
  }

  test.for([
    ["SIGINT", "while cases run", replay, "hang", 3],
    ["SIGINT", "while fuzzing", () => ["fuzz", "--seed", "1"], "hang", expect.any(Number)],
    ["SIGTERM", "during start-up", () => RUN, "mute", 0],
  ])("%s %s", async ([signal, , command, habit, passed], context) => {
    const { out, status, stdout, summary } = await cutShort(command(context), habit, signal, context);
    const expected = { verdict: "incomplete", passed, errored: 0, stopped: [`stopped by ${signal}`] };
    context.expect(summary).toMatchObject(expected);
    context.expect(JSON.parse(readFileSync(join(out, "summary.json"), "utf8"))).toMatchObject(expected);
    context.expect(stdout).toContain("INCOMPLETE");
    context.expect(status).toBe(2);
  });

  test.for([
    ["hang", 3],
    ["mute", 0],
  ])("SIGKILL, with an adapter that is stuck: %s", async ([habit, passed], context) => {
    const { out, summary } = await cutShort(replay(context), habit, "SIGKILL", context);
    context.expect(existsSync(join(out, "summary.json"))).toBe(false);
    context.expect(summary).toMatchObject({ verdict: "incomplete", passed });
  });

  // A limit on the size of files, in blocks of 512 bytes, stands for a full disk.
  test.for([
    ["the results", 2, /cannot write .*results\.jsonl/, false],
    ["the reports", 64, /cannot write the reports/, true],
  ])("a disk that has no room for %s", async ([, blocks, message, complete], context) => {
    const out = await usedFolder(context);
    const node = ["/bin/sh", "-c", `ulimit -f ${blocks}; exec "$@"`, "sh", process.execPath];
    const { status, stdout } = await start(
      [...replay(context), "--adapter", fixture("slow", "0"), "--out", out, ...NO_DEADLINE],
      { node },
    ).ended;
    context.expect(stdout).toMatch(message);
    context.expect(stdout).not.toContain("Report:");
    context.expect(status).toBe(2);
    context.expect(existsSync(join(out, "summary.json"))).toBe(false);
    context.expect(summaryIn(out).complete).toBe(complete);
    context.expect(summaryIn(out).passed).toBeGreaterThan(0);
  });
});

describe.concurrent("exit status", () => {
  test("2 for an adapter that does not start, and the last run's pass is gone", async (context) => {
    const out = await usedFolder(context);
    const { status, stderr } = await start([...RUN, "--adapter", fixture("never-starts"), "--out", out]).ended;
    context.expect(stderr).toMatch(/^sc140: The adapter does not start/);
    context.expect(status).toBe(2);
    context.expect(summaryIn(out).verdict).toBe("incomplete");
  });

  test("1 for a crash on one instruction, which is named in plain text", async (context) => {
    const args = [...replay(context), "--adapter", fixture("crashes"), ...NO_DEADLINE];
    const { status, stdout, stderr } = await start(args, { env: { TERM: "xterm", CI: "true" } }).ended;
    context.expect(stdout).toContain("\nERRORED The adapter crashes (1 execute case)\n  in tfr\n");
    context.expect(stdout).toContain("\nFAILED: 5 passed, 0 failed, 0 doubtful, 0 skipped, 1 errored\n");
    context.expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
  });

  test("1 when doctor finds a mistake, also if the reader of its output has left", async ({ expect }) => {
    const { child, ended } = start(["doctor", "--adapter", fixture("wrong-id"), ...NO_DEADLINE]);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 1, stderr: "" });
  });
});

test.concurrent("replay never writes over the results that it reads, under any name", async (context) => {
  const cwd = folderFor(context);
  mkdirSync(join(cwd, "all"));
  await runOn({ name: "idle", version: "1", execute: () => ({}) }, ".", { out: join(cwd, "all/first") });
  symlinkSync("all/first", join(cwd, "link"));
  const { status, stderr } = await start(["replay", "all", "--out", "link"], { cwd }).ended;
  context.expect(stderr).toContain("would overwrite");
  context.expect(status).toBe(2);
  context.expect(summaryIn(join(cwd, "link")).failed).toBe(1);
});

test("a mistyped adapter command loses no results, and leaves no pass behind", (context) => {
  const out = folderFor(context);
  const run = (adapter) => sc140(["run", "--filter", "STOP", "--adapter", adapter, "--out", out]).status;
  const read = (name) => readFileSync(join(out, name), "utf8");
  run(fixture("good"));
  const results = read("results.jsonl");
  context.expect([run("./no-such-program"), run("./nor-this")]).toEqual([2, 2]);
  context.expect([read("results.jsonl.old"), existsSync(join(out, "summary.json"))]).toEqual([results, false]);
  run(fixture("good"));
  context.expect(existsSync(join(out, "results.jsonl.old"))).toBe(false);
});
