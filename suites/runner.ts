import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../generator/contract/case.js";
import { type Connection, unsupportedBy } from "./adapters/connection.js";
import { judge } from "./judge/judge.js";
import type { Verdict } from "./judge/verdict.js";

/** Puts one case to an adapter. */
export async function tryCase(connection: Connection, testCase: Case): Promise<Verdict> {
  const { hello } = connection;
  const unsupported = unsupportedBy(hello, testCase.request);
  if (unsupported) return { outcome: "skipped", reason: unsupported };
  const family = testCase.suite === "fuzz" ? undefined : testCase.id.slice(0, testCase.id.lastIndexOf("/"));
  return judge(testCase, await connection.ask(testCase.request, family), hello);
}

/** Runs cases on some connections, many at once. If it ends early, it gives the reason. */
export async function runCases(
  connections: readonly Connection[],
  cases: Iterable<Case>,
  onVerdict: (testCase: Case, verdict: Verdict) => void,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const lanes = connections.map((connection) => ({ connection, open: 0 }));
  let wake: (() => void) | undefined;
  let failure: { error: unknown } | undefined;
  const changed = (): void => wake?.();
  const change = (): Promise<void> =>
    new Promise((settle) => {
      wake = settle;
    });
  const stopped = (): string | undefined =>
    signal?.aborted ? String(signal.reason) : connections.find(({ gaveUp }) => gaveUp)?.gaveUp;
  const freest = () =>
    lanes.reduce((best, lane) =>
      lane.connection.window - lane.open > best.connection.window - best.open ? lane : best,
    );

  const run = async (lane: (typeof lanes)[number], testCase: Case): Promise<void> => {
    lane.open++;
    try {
      const verdict = await tryCase(lane.connection, testCase);
      if (!signal?.aborted) onVerdict(testCase, verdict);
    } catch (error) {
      failure ??= { error };
    }
    lane.open--;
    changed();
  };

  signal?.addEventListener("abort", changed);
  let made = 0;
  for (const testCase of cases) {
    if (++made % freest().connection.batch === 0) await nextTurn();
    while (freest().open >= freest().connection.window && !signal?.aborted) await change();
    if (stopped() || failure) break;
    void run(freest(), testCase);
  }
  while (lanes.some(({ open }) => open > 0) && !signal?.aborted) await change();
  signal?.removeEventListener("abort", changed);
  if (failure) throw failure.error;
  return stopped();
}
