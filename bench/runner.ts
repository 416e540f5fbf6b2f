// Cases a second through a child process, against a bare Node child that echoes the same JSON lines:
//   node dist/bench/runner.js
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { DEFAULT_SEED } from "../generator/drafting/random.js";
import { selectGroups } from "../generator/select.js";
import { totalOf } from "../reports/analysis/counts.js";
import { runSession } from "../session/run.js";
import { referenceCommand } from "../suites/adapters/connect.js";
import { type Job, suitesJob } from "../suites/jobs.js";
import { runCases } from "../suites/runner.js";
import { formatCount, table } from "../support/text.js";
import { mebibytes, perSecond, rateOf } from "./measure.js";

const ECHO = `require("readline").createInterface({ input: process.stdin })
  .on("line", (line) => process.stdout.write(JSON.stringify(JSON.parse(line)) + "\\n"));`;

/** Both sides write and parse each message, as they must for any adapter. */
async function echo(requests: readonly object[]): Promise<number> {
  const child = spawn(process.execPath, ["-e", ECHO], { stdio: ["pipe", "pipe", "inherit"] });
  const replies = createInterface({ input: child.stdout }).on("line", (line) => JSON.parse(line));
  for (const request of requests)
    if (!child.stdin.write(`${JSON.stringify(request)}\n`)) await once(child.stdin, "drain");
  child.stdin.end();
  await once(replies, "close");
  return requests.length;
}

/** It judges the replies, and writes the results and the reports. */
async function run(job: Job): Promise<number> {
  const out = mkdtempSync(join(tmpdir(), "sc140-bench-"));
  const summary = await runSession(job, { adapter: referenceCommand(), out });
  rmSync(out, { recursive: true });
  return totalOf(summary);
}

const whole = await rateOf(() => run(suitesJob({})));
const peak = process.resourceUsage().maxRSS * 1024;

const cases = selectGroups().flatMap((group) => [...group.cases(DEFAULT_SEED)]);
const ready: Job = { ...suitesJob({}), run: (connections, onVerdict) => runCases(connections, cases, onVerdict) };
const bare = await rateOf(() => echo(cases.map(({ request }) => request)));
const rates: [string, number][] = [
  ["echo", bare],
  ["run, with its cases made beforehand", await rateOf(() => run(ready))],
  ["run, from a cold start and making its cases", whole],
];
const rows = rates.map(([name, rate]) => [
  name,
  (cases.length / rate).toFixed(1),
  perSecond(rate),
  (rate / bare).toFixed(2),
]);
console.log(table([[`${formatCount(cases.length)} cases`, "seconds", "a second", "of echo"], ...rows]).join("\n"));
console.log(`\nPeak memory of the harness in the cold run: ${mebibytes(peak)}`);
