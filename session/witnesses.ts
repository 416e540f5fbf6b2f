import { connect, type Target } from "../suites/adapters/connect.js";
import type { Connection, ConnectionOptions } from "../suites/adapters/connection.js";
import { WINDOW } from "../suites/adapters/supervisor.js";
import { fitted } from "../suites/fit/fit.js";
import { Unfit } from "../suites/fit/unfit.js";
import type { Job } from "../suites/jobs.js";
import { judge } from "../suites/judge/judge.js";
import { Tool } from "../suites/tools/tool.js";
import type { Witnesses } from "./inquiry.js";
import { FreshProcesses } from "./leaks.js";

/** As one family, the questions that are still waiting are withheld once a few have crashed or hung the adapter. */
const FAMILY = "further questions";

/** The ways to ask an implementation more, once its cases have run. */
export function witnessesOf(
  job: Job,
  connections: Connection[],
  options: ConnectionOptions & { readonly adapter: Target },
): Omit<Witnesses, "grouped" | "record"> {
  const { adapter, signal } = options;
  const [first] = connections;
  const isBatched = (first?.window ?? 0) > WINDOW;
  // An object lives on in this process, and a tool that takes files starts afresh for each batch.
  const canRestart = typeof adapter === "string" || (adapter instanceof Tool && !isBatched);
  let asked = 0;
  return {
    isBatched,
    async ask(given) {
      const connection = connections[asked++ % connections.length] as Connection;
      const testCase = fitted(given, connection.hello, connection.place);
      if (testCase instanceof Unfit) return { testCase: given, verdict: { outcome: "skipped" } };
      return { testCase, verdict: judge(testCase, await connection.ask(testCase.request, FAMILY), connection.hello) };
    },
    fresh: canRestart ? new FreshProcesses(() => connect(adapter, options)) : undefined,
    cases: () => (first && job.cases?.(first.hello)) ?? [],
    isStopped: () => !first || signal?.aborted === true || connections.some(({ gaveUp }) => gaveUp),
  };
}
