import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../generator/contract/case.js";
import { overlapsEonce, wiringOf } from "../generator/contract/lines.js";
import type { Hello } from "../generator/contract/protocol.js";
import { unsupportedBy } from "../generator/coverage/offers.js";
import { AS_EXPECTED, type Connection, type Response } from "./adapters/connection.js";
import { fitted, isDemanding } from "./fit/fit.js";
import { Unfit } from "./fit/unfit.js";
import { judge } from "./judge/judge.js";
import { PASSED, type Verdict } from "./judge/verdict.js";
import { groupOf } from "./supply/layout.js";
import { PackedCase } from "./supply/pack.js";

/** Whether an adapter takes a case that it supports as it is, as far as can be told without unpacking that. */
function takesAsItIs({ hello, place }: Connection, packed: PackedCase): boolean {
  const { eonce } = hello;
  if (place || isDemanding(hello)) return false;
  if (!eonce) return true;
  const wiring = wiringOf(eonce);
  return (
    !("eonce" in packed.outline) && !packed.memory().some(({ start, end }) => overlapsEonce(start / 2, end / 2, wiring))
  );
}

/** The case to ask and to record. A packed one stays so if it can be sent as it lies. */
function fitTo<Given extends Case | PackedCase>(connection: Connection, given: Given): Given | Case | Unfit {
  const { hello, place } = connection;
  if (!(given instanceof PackedCase)) return fitted(given, hello, place);
  if (given.fit === true && !place) return connection.askPacked ? given : given.unpack();
  if (typeof given.fit === "string" && !place) return new Unfit(given.fit);
  const unsupported = unsupportedBy(hello, given.outline);
  const mayChange = given.outline.op === "execute" && hello.ops.includes("execute") && !takesAsItIs(connection, given);
  if (!mayChange && unsupported) return new Unfit(unsupported);
  if (!mayChange && connection.askPacked) return given;
  const whole = given.unpack();
  const testCase = fitted(whole, hello, place);
  return connection.askPacked && testCase === whole ? given : testCase;
}

const unpacked = (testCase: Case | PackedCase): Case => (testCase instanceof PackedCase ? testCase.unpack() : testCase);
const skipped = ({ reason }: Unfit): Verdict => ({ outcome: "skipped", reason });

/** Puts one case to an adapter. */
export async function tryCase(connection: Connection, given: Case): Promise<Verdict> {
  const testCase = fitTo(connection, given);
  return testCase instanceof Unfit
    ? skipped(testCase)
    : judge(testCase, await connection.ask(testCase.request, groupOf(testCase)), connection.hello);
}

interface Lane {
  readonly connection: Connection;
  open: number;
}

const roomIn = ({ connection, open }: Lane): number => connection.window - open;
const roomier = (a: Lane, b: Lane): Lane => (roomIn(b) > roomIn(a) ? b : a);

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
  const changed = (): void => {
    // Settling a promise a second time is slow.
    wake?.();
    wake = undefined;
  };
  const change = (): Promise<void> =>
    new Promise((settle) => {
      wake = settle;
    });
  const stopped = (): string | undefined =>
    signal?.aborted ? String(signal.reason) : connections.find(({ gaveUp }) => gaveUp)?.gaveUp;
  const freest = (): Lane => lanes.reduce(roomier);

  /** A packed case is unpacked for the judge, unless the reply is just what it expects. */
  const conclude = (testCase: Given | Case, response: Response, hello: Hello): void => {
    if (response === AS_EXPECTED) onVerdict(testCase, PASSED);
    else {
      const whole = unpacked(testCase);
      onVerdict(whole, judge(whole, response, hello));
    }
  };

  /** Responses wait here until the connection has done with them, as recording one may stop the run. */
  const answered: { readonly lane: Lane; readonly testCase: Given | Case; readonly response: Response }[] = [];
  const concludeAll = (): void => {
    for (const { lane, testCase, response } of answered.splice(0)) {
      try {
        if (!signal?.aborted) conclude(testCase, response, lane.connection.hello);
      } catch (error) {
        failure ??= { error };
      }
      lane.open--;
    }
    changed();
  };

  const start = (lane: Lane, testCase: Given | Case): void => {
    const { connection } = lane;
    const settle = (response: Response): void => {
      if (answered.push({ lane, testCase, response }) === 1) queueMicrotask(concludeAll);
    };
    lane.open++;
    if (testCase instanceof PackedCase) connection.askPacked?.(testCase, testCase.group, settle);
    else
      connection.ask(testCase.request, groupOf(testCase)).then(settle, (error: unknown) => {
        failure ??= { error };
        lane.open--;
        changed();
      });
  };

  let started = 0;
  /** Starts cases until it is time to wait. Says whether the lot has more. */
  const startSome = (lot: Iterator<Given>): boolean => {
    for (let lane = freest(); roomIn(lane) > 0 && started++ < lane.connection.batch; lane = freest()) {
      const { done, value: given } = lot.next();
      if (done) return false;
      const testCase = fitTo(lane.connection, given);
      if (testCase instanceof Unfit) onVerdict(given, skipped(testCase));
      else start(lane, testCase);
    }
    return true;
  };

  signal?.addEventListener("abort", changed);
  const streams = connections.map((connection) => connection.expectMore?.());
  const endStreams = (): void => {
    for (const end of streams.splice(0)) end?.();
  };
  try {
    for await (const lot of Symbol.asyncIterator in cases ? cases : [cases]) {
      const iterator = lot[Symbol.iterator]();
      while (!stopped() && !failure && startSome(iterator)) {
        if (roomIn(freest()) <= 0) await change();
        else {
          started = 0;
          await nextTurn();
        }
      }
      if (!stopped() && !failure) continue;
      iterator.return?.();
      break;
    }
    endStreams();
    while (lanes.some(({ open }) => open > 0) && !signal?.aborted) await change();
  } finally {
    endStreams();
    signal?.removeEventListener("abort", changed);
  }
  if (failure) throw failure.error;
  return stopped();
}
