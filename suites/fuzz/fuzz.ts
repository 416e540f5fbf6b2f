import fc from "fast-check";
import type { Case } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";
import { generatorOf } from "../../generator/drafting/random.js";
import { FUZZ_KINDS, type FuzzKind } from "../../generator/fuzz/kinds.js";
import { ENDIANS } from "../../spec/endian.js";
import { InputError, suggestion } from "../../support/input.js";
import { type Connection, MS_PER_SECOND } from "../adapters/connection.js";
import { WINDOW } from "../adapters/supervisor.js";
import { fitted } from "../fit/fit.js";
import { Unfit } from "../fit/unfit.js";
import type { Job } from "../jobs.js";
import { runCases } from "../runner.js";

export const DEFAULT_FUZZ_CASES = 100_000;

export interface FuzzOptions {
  readonly seed: number;
  /** It stops at whichever of these comes first. */
  readonly cases?: number;
  readonly time?: number;
  /** Names in `FUZZ_KINDS`. By default, all that the adapter supports. */
  readonly kinds?: readonly string[];
}

function kindsNamed(names: readonly string[] = Object.keys(FUZZ_KINDS)): FuzzKind[] {
  return names.flatMap((name) => {
    if (Object.hasOwn(FUZZ_KINDS, name)) return FUZZ_KINDS[name] ?? [];
    const known = Object.keys(FUZZ_KINDS);
    throw new InputError(
      `no kind of fuzzing is named "${name}".${suggestion(name, known)} The kinds are ${known.join(", ")}.`,
    );
  });
}

/** The kinds take turns, each of this many cases for each unit of its weight. */
const TURN = 16;
/** After so many draws that do not fit the adapter, one goes to the run, which then reports why it is skipped. */
const MOST_MISFITS = 20;

function* casesOf(kinds: readonly FuzzKind[], seed: number, hello: Hello): Generator<Case, never> {
  const random = new fc.Random(generatorOf(seed, "fuzz"));
  const endians = ENDIANS.filter((each) => (hello.endian?.length ? hello.endian : ["big"]).includes(each));
  const draw = (kind: FuzzKind, id: string): Case => {
    for (let misfits = 0; ; ) {
      const testCase = kind.express(kind.genes.generate(random, undefined).value, { id, seed, endians });
      if (!testCase) continue;
      const placed = fitted(testCase, hello);
      if (!(placed instanceof Unfit)) return placed;
      if (++misfits > MOST_MISFITS) return testCase;
    }
  };
  const turns = kinds.map((kind) => ({ kind, due: 0 }));
  for (let number = 1; ; ) {
    for (const turn of turns) {
      for (turn.due += turn.kind.weight * TURN; turn.due >= 1; turn.due--)
        yield draw(turn.kind, `fuzz/seed-${seed}/${number++}`);
    }
  }
}

function* take<T>(items: Iterator<T, never>, count: number): Generator<T> {
  for (let left = count; left > 0; left--) yield items.next().value;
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
  const asked = kindsNamed(kinds);
  const kindsFor = (hello: Hello): FuzzKind[] =>
    asked.filter(({ op, isFor }) => hello.ops.includes(op) && (isFor?.(hello) ?? true));
  let [done, started] = [0, performance.now()];
  const timeUsed = (): number => (time === undefined ? 0 : (performance.now() - started) / (time * MS_PER_SECOND));

  const run: Job["run"] = async (connections, onVerdict, signal, pause) => {
    const { hello, window } = connections[0] as Connection;
    if (kindsFor(hello).length === 0) return "the adapter has none of the operations that this fuzzing needs";
    const all = casesOf(kindsFor(hello), seed, hello);
    const note: typeof onVerdict = (testCase, verdict) => {
      done++;
      onVerdict(testCase, verdict);
    };
    // A tool that takes a whole batch in one launch gains nothing from a small one.
    let size = time === undefined ? cases : window > WINDOW ? window : FIRST_ROUND;
    started = performance.now();
    for (let nextPause = FIRST_PAUSE; done < cases && timeUsed() < 1; ) {
      if (done === nextPause) {
        await pause?.();
        nextPause *= 2;
      }
      const roundStarted = performance.now();
      const stopped = await runCases(
        connections,
        take(all, Math.min(size, cases - done, nextPause - done)),
        note,
        signal,
      );
      if (stopped) return stopped;
      if (performance.now() - roundStarted < QUICK_ROUND_MS) size *= 2;
    }
    return undefined;
  };
  return {
    facts: { command: "fuzz", seed, suites: ["fuzz"], filter: [...(kinds ?? [])] },
    progress: () => Math.max(done / cases, timeUsed()),
    cases: (hello) => take(casesOf(kindsFor(hello), seed, hello), done),
    run,
  };
}
