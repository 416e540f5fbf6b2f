import { fieldsOf, replyOf } from "../../generator/export/selfcheck/outcome.js";
import { inRunningOrder } from "../../generator/export/selfcheck/program.js";
import { type Check, mostChecksOf } from "../../generator/export/selfcheck/records.js";
import type { Trial } from "../../generator/export/selfcheck/trial.js";
import { range } from "../../support/lists.js";
import type { Response } from "../adapters/connection.js";
import { Fault } from "../adapters/fault.js";
import { judgeExecute } from "../judge/execute.js";
import { Decided, UNKNOWN_VALUE } from "../judge/verdict.js";
import type { Attempt } from "../tools/batches.js";
import { type Ending, faultOf } from "../tools/launch.js";
import type { Bench } from "./bench.js";

// A simulator that gives only an exit status. Smaller and smaller programs find the first case that fails, and its field.

/** Simulators take the lowest statuses for their own errors, and shells those from 126 on. */
export const FIRST_STATUS = 16;
const STATUSES = 100;

/** How a simulator's exit status tells of a failure. */
export interface Signal {
  /** Its status for any failure, if it does not pass on the program's own. */
  readonly fixed?: number;
  /** Whether a program has ended at a case that needs a flag of EMR clear, as no write had cleared it. */
  flagsStay?: boolean;
}

/** The checks that fail if any of the things from `start` up to `end` does. */
type ChecksOf = (start: number, end: number, status: number) => Check[];

/** How many things pass, and whether the next one is known to fail, or some one of the rest broke the simulator. */
interface Found {
  readonly passed: number;
  readonly fails?: boolean;
  readonly fault?: Fault;
}

const faultIn = (ending: Ending): Fault => faultOf(ending) ?? new Fault("toolCrash", "it gave no verdict");

async function firstFailing(
  bench: Bench,
  signal: Signal,
  count: number,
  ways: number,
  checksOf: ChecksOf,
): Promise<Found> {
  let [start, end, fails] = [0, count, false];
  while (end - start > (fails ? 1 : 0)) {
    // The last part of what is known to fail need not run.
    const parts = signal.fixed === undefined ? ways : 1;
    const size = Math.ceil((end - start) / (fails ? parts + 1 : parts));
    const last = Math.min(end - (fails ? 1 : 0), start + parts * size);
    const starts = range(Math.ceil((last - start) / size)).map((part) => start + part * size);
    const checks = starts.flatMap((from, part) => checksOf(from, Math.min(from + size, last), FIRST_STATUS + part));
    const ending = await bench.run(checks, "none");
    const { status = -1 } = ending;
    const from = status === signal.fixed ? start : starts[status - FIRST_STATUS];
    if (status === 0) start = last;
    else if (from === undefined) return { passed: start, fault: faultIn(ending) };
    else [start, end, fails] = [from, Math.min(from + size, last), true];
  }
  return { passed: start, fails };
}

/** The response to a case that a search has ended at. A flag's wrong value is known, and no other. */
async function examine(bench: Bench, signal: Signal, trial: Trial): Promise<Response | undefined> {
  const { machine } = bench;
  const fields = fieldsOf(machine, trial);
  // Such a case may run only once in a program.
  const ways = trial.flags.needed ? 1 : Math.min(STATUSES, mostChecksOf(machine, trial));
  const { passed, fault } = await firstFailing(bench, signal, fields.length, ways, (_, end, status) => [
    { trial, status, upTo: fields[end - 1]?.upTo },
  ]);
  const field = fields[passed];
  if (fault || !field) return fault;
  const [first] =
    judgeExecute(trial.testCase, { ...replyOf(machine, trial, [field.mismatch]) }, false).differences ?? [];
  if (!first) return undefined;
  const actual = first.expected.length === 1 ? first.actual : UNKNOWN_VALUE;
  return new Decided({ outcome: "failed", differences: [{ ...first, actual }] });
}

export async function launchSilent(bench: Bench, signal: Signal, trials: readonly Trial[]): Promise<Attempt> {
  const order = inRunningOrder([...trials.entries()], ([, trial]) => trial);
  const { passed, fails, fault } = await firstFailing(bench, signal, order.length, STATUSES, (start, end, status) =>
    order.slice(start, end).map(([, trial]) => ({ trial, status })),
  );
  const answers = new Map<number, Response>(
    order.slice(0, passed).map(([at, { testCase }]) => [at, testCase.expected]),
  );
  const suspect = order[passed];
  if (!fails || !suspect) return { answers, failure: fault };
  const [at, trial] = suspect;
  const response = await examine(bench, signal, trial);
  if (!response && trial.flags.needed) {
    signal.flagsStay = true;
    return { answers: answers.set(at, trial.testCase.expected) };
  }
  const fickle = new Fault("toolCrash", "it fails a program that ends with this case, and passes the case alone");
  return { answers, culprits: new Map([[at, response ?? fickle]]) };
}
