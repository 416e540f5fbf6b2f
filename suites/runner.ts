import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../generator/contract/case.js";
import type { Hello, Request } from "../generator/contract/protocol.js";
import { unsupportedBy } from "../generator/coverage/offers.js";
import type { Connection } from "./adapters/connection.js";
import { fit as fitted, Unfit } from "./fit/fit.js";
import { isAsExpected } from "./judge/exact.js";
import { judge } from "./judge/judge.js";
import { PASSED, type Verdict } from "./judge/verdict.js";
import { type CaseHead, PackedCase } from "./supply/pack.js";

const groupOf = ({ suite, id }: CaseHead): string | undefined =>
  suite === "fuzz" ? undefined : id.slice(0, id.lastIndexOf("/"));

const mayBeRefitted = (outline: Request, { ignore, memory }: Hello, placer: unknown): boolean =>
  outline.op === "execute" && Boolean(placer || ignore?.length || memory || outline.eonce);

/** Gives the case as it was fitted to the adapter, with its verdict. A packed case stays so only if it did not go wrong. */
async function fitAndTry<Given extends Case | PackedCase>(
  connection: Connection,
  given: Given,
): Promise<[Given | Case, Verdict]> {
  const { hello, place } = connection;
  if (given instanceof PackedCase) {
    const reason = unsupportedBy(hello, given.outline);
    if (reason) return [given, { outcome: "skipped", reason }];
    if (!connection.askPacked || mayBeRefitted(given.outline, hello, place))
      return fitAndTry(connection, given.unpack());
    const response = await connection.askPacked(given, groupOf(given));
    if (isAsExpected(given.expected, response, hello)) return [given, PASSED];
    const whole = given.unpack();
    return [whole, judge(whole, response, hello)];
  }
  const testCase = fitted(given, hello, place);
  if (testCase instanceof Unfit) return [given, { outcome: "skipped", reason: testCase.reason }];
  return [testCase, judge(testCase, await connection.ask(testCase.request, groupOf(testCase)), hello)];
}

/** Puts one case to an adapter. */
export const tryCase = async (connection: Connection, testCase: Case): Promise<Verdict> =>
  (await fitAndTry(connection, testCase))[1];

/** Runs cases on some connections, many at once. They may come in lots. If it ends early, it gives the reason. */
export async function runCases<Given extends Case | PackedCase = Case>(
  connections: readonly Connection[],
  cases: Iterable<Given> | AsyncIterable<Iterable<Given>>,
  onVerdict: (testCase: NoInfer<Given> | Case, verdict: Verdict) => void,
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

  const run = async (lane: (typeof lanes)[number], testCase: Given): Promise<void> => {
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
  feeding: for await (const lot of Symbol.asyncIterator in cases ? cases : [cases]) {
    for (const testCase of lot) {
      if (++made % freest().connection.batch === 0) await nextTurn();
      while (freest().open >= freest().connection.window && !signal?.aborted) await change();
      if (stopped() || failure) break feeding;
      void run(freest(), testCase);
    }
  }
  while (lanes.some(({ open }) => open > 0) && !signal?.aborted) await change();
  signal?.removeEventListener("abort", changed);
  if (failure) throw failure.error;
  return stopped();
}
