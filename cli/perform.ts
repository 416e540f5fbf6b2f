import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Example } from "../reports/analysis/example.js";
import type { Summary } from "../reports/analysis/summary.js";
import { colorsFor, pageLine, renderSummary } from "../reports/formats/terminal.js";
import { PAGE_FILE } from "../reports/html/anchor.js";
import { PrintLog } from "../session/print-log.js";
import { runSession } from "../session/run.js";
import type { Target } from "../suites/adapters/connect.js";
import { Deadline } from "../suites/adapters/deadline.js";
import { Baseline } from "../suites/baseline.js";
import type { Job } from "../suites/jobs.js";
import { Exit } from "./command.js";
import { keepHeapTight, tuneForCases } from "./engine.js";
import type { SessionFlags } from "./options.js";
import { targetOf } from "./target.js";

export function exitStatusOf({ verdict, passed, failed, doubtful, complete }: Summary): number {
  const neverAnswered = passed + failed + doubtful === 0 && !complete;
  return verdict === "passed" ? Exit.ok : verdict === "failed" && !neverAnswered ? Exit.failed : Exit.unable;
}

/** Under npx, one Ctrl-C comes from the terminal and then again from npm. */
const REPEAT_SECONDS = 1;

/** The first signal ends the run in good order, and a later one ends the process. */
export function untilSignal(): AbortSignal {
  const controller = new AbortController();
  let repeats: Deadline | undefined;
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => {
      repeats ??= new Deadline(REPEAT_SECONDS, () => {});
      if (!repeats.isRunning) process.exit(Exit.unable);
      controller.abort(`stopped by ${name}`);
    });
  }
  return controller.signal;
}

/** Someone who types `npx sc140` has no `sc140` on the path, and should still be able to paste a replay command. */
export const LAUNCHER = process.env.npm_command === "exec" ? "npx " : "";

function asLaunched(summary: Summary): Summary {
  const launched = (example: Example): Example => ({ ...example, replay: LAUNCHER + example.replay });
  const findings = summary.findings.map((each) => ({
    ...each,
    example: launched(each.example),
    others: each.others?.map(launched),
  }));
  return { ...summary, findings };
}

/** Does the job of `run`, `fuzz` or `replay`, shows the summary, and exits. */
export async function perform(job: Job, flags: SessionFlags, reference: () => Target): Promise<void> {
  const target = (await targetOf(flags)) ?? { adapter: reference() };
  keepHeapTight();
  tuneForCases();
  const prints = new PrintLog(flags.out, process.stderr);
  const summary = await runSession(job, {
    ...flags,
    ...target,
    baseline: flags.baseline === undefined ? undefined : Baseline.read(flags.baseline),
    signal: untilSignal(),
    progress: process.stderr,
    onPrint: prints.add,
    echo: flags.adapterModule === undefined ? undefined : process.stderr,
  }).finally(() => prints.close());
  const page = flags.out === undefined ? undefined : join(flags.out, PAGE_FILE);
  const where = page !== undefined && existsSync(page) ? pageLine(page) : "";
  finish(renderSummary(asLaunched(summary), colorsFor(process.stdout), flags.verbose) + where, exitStatusOf(summary));
}

/** Exits once the text is out. */
export function finish(text: string, status: number): void {
  process.exitCode = status;
  process.stdout.write(text, () => process.exit());
}
