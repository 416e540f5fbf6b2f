import { replyOf } from "../../generator/export/selfcheck/outcome.js";
import { inRunningOrder } from "../../generator/export/selfcheck/program.js";
import type { Trial } from "../../generator/export/selfcheck/trial.js";
import { reportsIn } from "../../generator/export/selfcheck/verdict.js";
import { type Response, Withheld } from "../adapters/connection.js";
import { Fault } from "../adapters/fault.js";
import type { Attempt } from "../tools/batches.js";
import { faultOf, tailOf } from "../tools/launch.js";
import { type Bench, printedBy } from "./bench.js";

// A simulator that serves the write call. One launch tells of all its cases, with their values.

const FLAG_STAYS = new Withheld("it needs a clear EMR flag, and no write to EMR clears it");

/** The answers as far as the program got, and the case at which it did not go on. */
async function runOnce(bench: Bench, trials: readonly Trial[]) {
  const order = inRunningOrder([...trials.entries()], ([, trial]) => trial);
  const ending = await bench.run(
    order.map(([, trial]) => ({ trial, status: 1 })),
    "all",
  );
  const reports = reportsIn(printedBy(ending));
  const ended = order.findLastIndex((_, index) => reports.get(index + 1)?.hasEnded) + 1;
  const isFinished = reports.get(order.length + 1)?.hasEnded;
  const answers = new Map<number, Response>();
  for (const [index, [at, trial]] of order.entries()) {
    const report = reports.get(index + 1);
    const reply = report?.hasEnded && replyOf(bench.machine, trial, report.mismatches);
    if (reply) answers.set(at, reply);
    else if (index >= ended && !isFinished) {
      const log = tailOf(ending.stderr);
      return {
        answers,
        at,
        failure: faultOf(ending) ?? new Fault("toolCrash", "it ended in the middle of the case", log),
      };
    } else if (!report && trial.flags.needed) answers.set(at, FLAG_STAYS);
    else answers.set(at, new Fault("toolOutput", "the program's lines about the case are missing or garbled"));
  }
  return { answers };
}

export async function launchWriting(bench: Bench, trials: readonly Trial[]): Promise<Attempt> {
  const { answers, at, failure } = await runOnce(bench, trials);
  if (at === undefined || answers.size === 0) return { answers, failure };
  // Output that was still in a buffer is lost, so the case at which it ends is only a suspect.
  const alone = await runOnce(bench, trials.slice(at, at + 1));
  const answer = alone.answers.get(0);
  if (answer) return { answers: answers.set(at, answer) };
  return { answers, culprits: new Map([[at, alone.failure ?? failure]]) };
}
