// Cases a second of `sc140 run` against the reference in a child process, against a bare Node child that echoes the same
// JSON lines:
//   node dist/bench/runner.js
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { SUITES } from "../generator/contract/case.js";
import { cases } from "../index.js";
import { KIB } from "../support/sizes.js";
import { formatCount, table } from "../support/text.js";
import { mebibytes, perSecond, rateOf } from "./measure.js";
import { MAIN, scratch, secondsOf } from "./processes.js";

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

const folder = scratch();
const requests = Array.from(cases({ suites: SUITES }), ({ request }) => request);

function run(name: string): [string, number, string] {
  const peak = join(folder, "peak");
  const probe = `import { writeFileSync } from "node:fs";
    process.on("exit", () => writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS)));`;
  const node = [process.execPath, "--import", `data:text/javascript,${encodeURIComponent(probe)}`] as const;
  const seconds = secondsOf([...node, MAIN, "run", "--out", join(folder, "out")], {
    env: { ...process.env, SC140_CACHE: folder },
  });
  return [name, requests.length / seconds, mebibytes(Number(readFileSync(peak, "utf8")) * KIB)];
}

const bare = await rateOf(() => echo(requests));
const rows = [["echo", bare, ""] as const, run("run, with an empty cache"), run("run again")].map(
  ([name, rate, peak]) => [name, (requests.length / rate).toFixed(1), perSecond(rate), (rate / bare).toFixed(2), peak],
);
console.log(
  table([[`${formatCount(requests.length)} cases`, "seconds", "a second", "of echo", "peak memory"], ...rows]).join(
    "\n",
  ),
);
