import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../generator/contract/case.js";
import type { Connection } from "./adapters/connection.js";
import { fit as fitted, Unfit } from "./fit/fit.js";
import { judge } from "./judge/judge.js";
import type { Verdict } from "./judge/verdict.js";

/** Gives the case as it was fitted to the adapter, with its verdict. */
async function fitAndTry(connection: Connection, given: Case): Promise<[Case, Verdict]> {
  const { hello, place } = connection;
  const testCase = fitted(given, hello, place);
  if (testCase instanceof Unfit) return [given, { outcome: "skipped", reason: testCase.reason }];
  const family = testCase.suite === "fuzz" ? undefined : testCase.id.slice(0, testCase.id.lastIndexOf("/"));
  return [testCase, judge(testCase, await connection.ask(testCase.request, family), hello)];
}

/** Puts one case to an adapter. */
export const tryCase = async (connection: Connection, testCase: Case): Promise<Verdict> =>
  (await fitAndTry(connection, testCase))[1];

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
      const [asked, verdict] = await fitAndTry(lane.connection, testCase);
      if (!signal?.aborted) onVerdict(asked, verdict);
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
