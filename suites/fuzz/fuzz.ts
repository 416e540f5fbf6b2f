import { type Connection, MS_PER_SECOND } from "../adapters/connection.js";
import { WINDOW } from "../adapters/supervisor.js";
import type { Job } from "../jobs.js";
import { runCases } from "../runner.js";
import { casesOf, kindsFor, kindsNamed } from "./cases.js";
import { FuzzSupply } from "./supply.js";

export const DEFAULT_FUZZ_CASES = 100_000;

export interface FuzzOptions {
  readonly seed: number;
  /** It stops at whichever of these comes first. */
  readonly cases?: number;
  readonly time?: number;
  /** Names in `FUZZ_KINDS`. By default, all that the adapter supports. */
  readonly kinds?: readonly string[];
}

/** Under a limit of time, cases go out in rounds that grow while the adapter keeps up, so that few are left at the end. */
const [FIRST_ROUND, QUICK_ROUND_MS] = [8, 200];
/** A long run is often ended by hand, so it has its failures shrunk on the way: after so many cases, and each time that doubles. */
const FIRST_PAUSE = DEFAULT_FUZZ_CASES;

export function fuzzJob({
  seed,
  time,
  cases = time === undefined ? DEFAULT_FUZZ_CASES : Number.POSITIVE_INFINITY,
  kinds,
}: FuzzOptions): Job {
  // A wrong name is refused now, before any earlier results are replaced.
  kindsNamed(kinds);
  let [done, started] = [0, performance.now()];
  const timeUsed = (): number => (time === undefined ? 0 : (performance.now() - started) / (time * MS_PER_SECOND));

  const runOn = async (supply: FuzzSupply, ...[connections, onVerdict, signal, pause]: Parameters<Job["run"]>) => {
    const { window } = connections[0] as Connection;
    const note: typeof onVerdict = (testCase, verdict) => {
      done++;
      onVerdict(testCase, verdict);
    };
    // A tool that takes a whole batch in one launch gains nothing from a small one.
    let size = time === undefined ? cases : window > WINDOW ? window : FIRST_ROUND;
    await supply.start(signal);
    started = performance.now();
    for (let nextPause = FIRST_PAUSE; done < cases && timeUsed() < 1; ) {
      if (done === nextPause) {
        await pause?.();
        nextPause *= 2;
      }
      const roundStarted = performance.now();
      const stopped = await runCases(
        connections,
        supply.lots(Math.min(size, cases - done, nextPause - done), signal),
        note,
        signal,
      );
      if (stopped) return stopped;
      if (performance.now() - roundStarted < QUICK_ROUND_MS) size *= 2;
    }
    return undefined;
  };

  const run: Job["run"] = async (connections, onVerdict, signal, pause) => {
    const fuzzing = { seed, kinds, count: cases, hello: (connections[0] as Connection).hello };
    if (kindsFor(fuzzing).length === 0) return "the adapter has none of the operations that this fuzzing needs";
    const supply = new FuzzSupply(fuzzing);
    signal.addEventListener("abort", supply.close);
    try {
      return await runOn(supply, connections, onVerdict, signal, pause);
    } finally {
      signal.removeEventListener("abort", supply.close);
      supply.close();
    }
  };
  return {
    facts: { command: "fuzz", seed, suites: ["fuzz"], filter: [...(kinds ?? [])] },
    progress: () => Math.max(done / cases, timeUsed()),
    cases: (hello) => casesOf({ seed, kinds, hello, count: done }),
    run,
  };
}
