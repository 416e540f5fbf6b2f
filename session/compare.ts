import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Hello } from "../generator/contract/protocol.js";
import { unsupportedBy } from "../generator/coverage/offers.js";
import { DEFAULT_MAX_STEPS, Execution } from "../reference/host/execute.js";
import type { Image } from "../reference/host/load.js";
import { processStreams, type Streams } from "../reference/host/streams.js";
import type { Compared } from "../reports/commands/compare.js";
import { DEFAULT_LIMITS } from "../suites/adapters/breakdowns.js";
import { connect, type Target } from "../suites/adapters/connect.js";
import type { ConnectionOptions } from "../suites/adapters/connection.js";
import { type CompareOptions, Comparison } from "../suites/compare/compare.js";
import type { Asker } from "../suites/compare/examiner.js";
import { InputError } from "../support/input.js";
import { counted, printable } from "../support/text.js";
import { ProgressBar } from "./progress.js";

export interface CompareSessionOptions
  extends ConnectionOptions,
    Pick<CompareOptions, "stretch" | "lockstep" | "strict"> {
  readonly adapter: Target;
  readonly root?: string;
  /** So many sets are all that is wanted. Without it, a program that does not end in good time is an error. */
  readonly maxSteps?: number;
  /** The folder for the short case. */
  readonly out: string;
  readonly streams?: Streams;
  readonly progress?: NodeJS.WriteStream;
}

const DIFFERENCE_FILE = "difference.jsonl";
const NEWLINE = 0x0a;

/** Starts the adapter anew for each request, one at a time. */
function afresh(hello: Hello, options: CompareSessionOptions): Asker {
  let last: Promise<unknown> = Promise.resolve();
  const ask: Asker["ask"] = (request) => {
    const response = last.then(async () => {
      const connection = await connect(options.adapter, options);
      return connection.ask(request).finally(() => connection.close());
    });
    last = response;
    return response;
  };
  return { hello, ask };
}

/** Runs a program on the reference and on an adapter, and saves a short case if they differ. No process outlives it. */
export async function compareSession(image: Image, options: CompareSessionOptions): Promise<Compared> {
  const { root, out, maxSteps = DEFAULT_MAX_STEPS, streams = processStreams } = options;
  let bar: ProgressBar | undefined;
  let isInLine = false;
  const show = (write: Streams["output"]) => (bytes: Uint8Array) => {
    if (bytes.length > 0) isInLine = bytes.at(-1) !== NEWLINE;
    bar?.giveWay(!isInLine);
    write(bytes);
  };
  const shown = { ...streams, output: show(streams.output), error: show(streams.error) };
  const warn = (message: string): void => shown.error(Buffer.from(`sc140: warning: ${printable(message)}\n`));
  const execution = new Execution(image, { root, streams: shown, warn });
  mkdirSync(out, { recursive: true });
  // The search for a crash repeats it, so the limit for random cases would be too low.
  const connection = await connect(options.adapter, { maxRestarts: DEFAULT_LIMITS.breakdowns, ...options });
  try {
    const { hello } = connection;
    const unsupported = unsupportedBy(hello, {
      op: "execute",
      endian: image.endian,
      steps: 1,
      registers: {},
      memory: [],
    });
    if (unsupported) throw new InputError(unsupported);
    if (connection.place)
      throw new InputError("compare needs an adapter, as it starts each stretch in the middle of a program");
    const file = join(out, DIFFERENCE_FILE);
    rmSync(file, { force: true });
    const { core } = execution;
    const limit = maxSteps || Number.POSITIVE_INFINITY;
    const comparison = new Comparison(execution, connection, {
      ...options,
      maxSteps: limit,
      afresh: afresh(hello, options),
    });
    const fraction = options.maxSteps ? () => core.sets / limit : undefined;
    bar = options.progress && new ProgressBar(options.progress, () => counted(core.sets, "set"), fraction);
    await comparison.run();
    const { failure, notes, skips, labels, done, follower } = comparison;
    if (failure?.short) writeFileSync(file, `${JSON.stringify(failure.short)}\n`);
    const isOverrun = !failure && !core.halted && options.maxSteps === undefined;
    const stopped = comparison.stopped ?? (isOverrun ? execution.overrun : undefined);
    const status = core.halted ? execution.status : undefined;
    const { hostCalls } = follower;
    return { hello, sets: done, hostCalls, status, stopped, failure, file, notes, skips, labels, isInLine };
  } finally {
    bar?.end();
    execution.close();
    await connection.close();
  }
}
