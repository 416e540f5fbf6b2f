import { setMaxListeners } from "node:events";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Hello, PROTOCOL_VERSION } from "../generator/contract/protocol.js";
import { KnownFailures } from "../reports/analysis/known-failures.js";
import type { Summary } from "../reports/analysis/summary.js";
import { Tally } from "../reports/analysis/tally.js";
import { REPORT_FILES, writeReports } from "../reports/write.js";
import { Breakdowns } from "../suites/adapters/breakdowns.js";
import { connect, type Target } from "../suites/adapters/connect.js";
import type { Connection, ConnectionOptions } from "../suites/adapters/connection.js";
import type { Baseline } from "../suites/baseline.js";
import type { Job } from "../suites/jobs.js";
import { JsonlWriter } from "../suites/jsonl.js";
import { RESULTS_FILE, resultsIn } from "../suites/read.js";
import { Recorder, type RunFacts } from "../suites/recorder.js";
import { reasonOf } from "../support/input.js";
import { range } from "../support/lists.js";
import { showProgress } from "./progress.js";

export interface SessionOptions extends ConnectionOptions {
  /** A command to start as a child process, or an adapter in this process. */
  readonly adapter: Target;
  /** The command-line words that name the adapter, for replay commands. */
  readonly adapterFlags?: readonly string[];
  /** How many processes of the adapter to start. */
  readonly jobs?: number;
  /** Whether a doubtful case counts as a failure. */
  readonly strict?: boolean;
  readonly baseline?: Baseline;
  /** The folder for results and reports. Without it, nothing is written. */
  readonly out?: string;
  /** Ends the run early. The summary is then marked as incomplete, with the signal's reason. */
  readonly signal?: AbortSignal;
  /** A terminal to draw a progress bar on. */
  readonly progress?: NodeJS.WriteStream;
}

/** Where the last results wait until the adapter has started, so that a mistyped command loses nothing. */
const EARLIER_RESULTS = `${RESULTS_FILE}.old`;

/** Stands for the implementation until it has named itself. */
const NOBODY: Hello = { protocol: PROTOCOL_VERSION, name: "an adapter that has not said hello", version: "", ops: [] };

/** Gives none if the run is stopped while they start. */
async function connectAll(options: SessionOptions): Promise<Connection[]> {
  const { adapter, jobs = 1, maxRestarts, signal } = options;
  const breakdowns = new Breakdowns(maxRestarts);
  const attempts = await Promise.allSettled(
    range(typeof adapter === "string" ? jobs : 1).map(() => connect(adapter, options, breakdowns)),
  );
  const connections = attempts.flatMap((attempt) => (attempt.status === "fulfilled" ? [attempt.value] : []));
  const refusal = attempts.find((attempt) => attempt.status === "rejected");
  if (!refusal) return connections;
  await Promise.all(connections.map((connection) => connection.close()));
  if (signal?.aborted) return [];
  throw refusal.reason;
}

const factsOf = (job: Job, { strict = false, adapterFlags = [] }: SessionOptions, implementation: Hello): RunFacts => ({
  ...job.facts,
  strict,
  implementation,
  adapterFlags: [...adapterFlags],
});

function removeReports(out: string): void {
  for (const name of REPORT_FILES) rmSync(join(out, name), { force: true });
}

/** What an earlier run left must not pass for the outcome of this one, should it be killed or its adapter not start. */
function claimFolder(out: string, facts: RunFacts): void {
  mkdirSync(out, { recursive: true });
  removeReports(out);
  const [results, earlier] = [join(out, RESULTS_FILE), join(out, EARLIER_RESULTS)];
  if (existsSync(results) && !existsSync(earlier)) renameSync(results, earlier);
  const writer = new JsonlWriter(results);
  new Recorder((line) => writer.write(line), facts);
  writer.close();
  if (writer.failure) throw writer.failure;
}

async function record(
  job: Job,
  connections: Connection[],
  options: SessionOptions,
  stop: AbortController,
): Promise<Summary> {
  const { out } = options;
  const facts = factsOf(job, options, connections[0]?.hello ?? NOBODY);
  const writer = out === undefined ? undefined : new JsonlWriter(join(out, RESULTS_FILE));
  const tally = new Tally();
  const known = new KnownFailures(facts.strict);
  const count = tally.sinkFor(out === undefined ? (job.source ?? RESULTS_FILE) : join(out, RESULTS_FILE));
  const recorder = new Recorder(
    (line) => {
      writer?.write(line);
      count(line);
      known.add(line);
      if (writer?.failure) stop.abort(writer.failure.message);
    },
    facts,
    options.baseline,
  );
  writer?.flush();
  const endProgress = options.progress && showProgress(options.progress, tally.counts, job.progress);
  try {
    const { signal } = stop;
    recorder.end(
      signal.aborted
        ? String(signal.reason)
        : await job.run(connections, (testCase, verdict) => recorder.record(testCase, verdict), signal),
    );
  } finally {
    endProgress?.();
    writer?.close();
  }
  if (job.source !== undefined && tally.counts.failed + tally.counts.doubtful > 1)
    tally.contrastWith(resultsIn(job.source));
  const summary = tally.summary({ alone: true });
  // With a full disk the summary can still be shown, and `report` can render the results later.
  const stopped = writer?.failure?.message ?? (out && tryReports(summary, known, out));
  if (!stopped) return summary;
  count({ type: "end", seconds: summary.seconds, stopped });
  return tally.summary({ alone: true });
}

/** Writes all the reports, or none and gives the reason. */
function tryReports(summary: Summary, known: KnownFailures, out: string): string | undefined {
  try {
    writeReports(summary, out);
    if (summary.command === "run") known.write(out);
    return undefined;
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    removeReports(out);
    return `cannot write the reports into ${out}: ${reasonOf(error)}`;
  }
}

/** Starts the adapter, does a job on it, and leaves the results and the reports. No process outlives it. */
export async function runSession(job: Job, options: SessionOptions): Promise<Summary> {
  const { out, signal } = options;
  if (out !== undefined) claimFolder(out, factsOf(job, options, NOBODY));
  const stop = new AbortController();
  // Every connection listens, and there may be many.
  setMaxListeners(0, stop.signal);
  const interrupt = (): void => stop.abort(signal?.reason);
  signal?.addEventListener("abort", interrupt);
  if (signal?.aborted) interrupt();
  let connections: Connection[] = [];
  try {
    connections = await connectAll({ ...options, signal: stop.signal });
    if (out !== undefined && connections.length > 0) rmSync(join(out, EARLIER_RESULTS), { force: true });
    return await record(job, connections, options, stop);
  } finally {
    signal?.removeEventListener("abort", interrupt);
    await Promise.all(connections.map((connection) => connection.close()));
  }
}
