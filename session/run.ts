import { setMaxListeners } from "node:events";
import { join } from "node:path";
import { type Hello, PROTOCOL_VERSION } from "../generator/contract/protocol.js";
import { totalOf } from "../reports/analysis/counts.js";
import type { Grouped } from "../reports/analysis/findings.js";
import { KnownFailures } from "../reports/analysis/known-failures.js";
import type { Summary } from "../reports/analysis/summary.js";
import { Tally } from "../reports/analysis/tally.js";
import { Breakdowns } from "../suites/adapters/breakdowns.js";
import { connect, type Target } from "../suites/adapters/connect.js";
import type { Connection, ConnectionOptions } from "../suites/adapters/connection.js";
import type { Baseline } from "../suites/baseline.js";
import type { Job } from "../suites/jobs.js";
import { JsonlWriter } from "../suites/jsonl.js";
import { RESULTS_FILE, resultsIn } from "../suites/read.js";
import { Recorder, type RunFacts } from "../suites/recorder.js";
import type { Sink } from "../suites/results.js";
import { Tool } from "../suites/tools/tool.js";
import { range } from "../support/lists.js";
import { claimFolder, dropEarlierResults, tryReports } from "./folder.js";
import { Inquiry } from "./inquiry.js";
import { showProgress } from "./progress.js";
import { witnessesOf } from "./witnesses.js";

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

/** Stands for the implementation until it has named itself. */
const NOBODY: Hello = { protocol: PROTOCOL_VERSION, name: "an adapter that has not said hello", version: "", ops: [] };

/** Gives none if the run is stopped while they start. */
async function connectAll(options: SessionOptions): Promise<Connection[]> {
  const { adapter, jobs = 1, maxRestarts, signal } = options;
  const breakdowns = new Breakdowns(maxRestarts);
  const attempts = await Promise.allSettled(
    range(typeof adapter === "string" || adapter instanceof Tool ? jobs : 1).map(() =>
      connect(adapter, options, breakdowns),
    ),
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

async function record(
  job: Job,
  connections: Connection[],
  options: SessionOptions,
  stop: AbortController,
): Promise<Summary> {
  const { out, baseline } = options;
  const facts = factsOf(job, options, connections[0]?.hello ?? NOBODY);
  const writer = out === undefined ? undefined : new JsonlWriter(join(out, RESULTS_FILE));
  const tally = new Tally();
  const known = new KnownFailures(facts.strict);
  const count = tally.sinkFor(out === undefined ? (job.source ?? RESULTS_FILE) : join(out, RESULTS_FILE));
  const sink: Sink = (line) => {
    if (line.type === "case" && line.case?.suite === "fuzz")
      line.baseline ??= baseline?.entryForRandom(line.op, line.case.features);
    writer?.write(line);
    count(line);
    known.add(line);
    if (writer?.failure) stop.abort(writer.failure.message);
  };
  const recorder = new Recorder(sink, facts, baseline);
  writer?.flush();
  const { signal } = stop;
  const grouped = (): Grouped => tally.findings.group(facts);
  const inquiry = new Inquiry({ ...witnessesOf(job, connections, { ...options, signal }), grouped, record: sink });
  const inquire = (): Promise<void> => inquiry.hold(totalOf(tally.counts) - tally.counts.skipped);
  const endProgress = options.progress && showProgress(options.progress, tally.counts, job.progress);
  try {
    const reason = signal.aborted
      ? String(signal.reason)
      : await job.run(connections, (testCase, verdict) => recorder.record(testCase, verdict), signal, inquire);
    if (job.source !== undefined && tally.counts.failed + tally.counts.doubtful > 1)
      tally.contrastWith(resultsIn(job.source));
    if (!reason) await inquire();
    recorder.end(reason);
  } finally {
    endProgress?.();
    writer?.close();
  }
  const summary = tally.summary({ alone: true });
  // With a full disk the summary can still be shown, and `report` can render the results later.
  const stopped = writer?.failure?.message ?? (out && tryReports(summary, grouped().groups, known, out));
  if (!stopped) return summary;
  count({ type: "end", seconds: summary.seconds, stopped });
  return tally.summary({ alone: true });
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
    if (out !== undefined && connections.length > 0) dropEarlierResults(out);
    return await record(job, connections, options, stop);
  } finally {
    signal?.removeEventListener("abort", interrupt);
    await Promise.all(connections.map((connection) => connection.close()));
  }
}
