import type { Case } from "../generator/contract/case.js";
import { DEFAULT_SEED } from "../generator/drafting/random.js";
import { isTaken, type Selection, selectGroups, suitesOf } from "../generator/select.js";
import { globOf } from "../support/glob.js";
import { InputError, suggestion } from "../support/input.js";
import type { Connection } from "./adapters/connection.js";
import type { Verdict } from "./judge/verdict.js";
import { readCases } from "./read.js";
import type { RunRecord } from "./results.js";
import { runCases } from "./runner.js";

/** Something to do with an adapter: run the suites, fuzz, or replay. */
export interface Job {
  readonly facts: Pick<RunRecord, "command" | "seed" | "suites" | "filter" | "shard">;
  /** The file that its cases come from, if one does. */
  readonly source?: string;
  /** From 0 to 1. */
  readonly progress: () => number;
  /** If it ends early, it gives the reason. */
  run(
    connections: readonly Connection[],
    onVerdict: (testCase: Case, verdict: Verdict) => void,
    signal: AbortSignal,
  ): Promise<string | undefined>;
}

export interface SuiteOptions extends Selection {
  readonly seed?: number;
  /** Takes every `count`th case, beginning with the `index`th. The index counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

/** Makes the first case now, so that a selection of nothing is refused before any earlier results are replaced. */
function nonEmpty(cases: Generator<Case>, complaint: () => string): Iterable<Case> {
  const first = cases.next();
  if (first.done) throw new InputError(complaint());
  return (function* () {
    yield first.value;
    yield* cases;
  })();
}

export function suitesJob(options: SuiteOptions): Job {
  const { seed = DEFAULT_SEED, shard, filter = [] } = options;
  const groups = selectGroups(options);
  let groupsDone = 0;
  function* all(): Generator<Case> {
    let index = 0;
    for (const group of groups) {
      for (const testCase of group.cases(seed)) if (!shard || index++ % shard.count === shard.index - 1) yield testCase;
      groupsDone++;
    }
  }
  const cases = nonEmpty(all(), () => `no case is selected${shard ? ` for shard ${shard.index}/${shard.count}` : ""}`);
  return {
    facts: { command: "run", seed, suites: suitesOf(options), filter: [...filter], shard },
    progress: () => groupsDone / groups.length,
    run: (connections, onVerdict, signal) => runCases(connections, cases, onVerdict, signal),
  };
}

export function replayJob(path: string, filter: readonly string[] = []): Job {
  const globs = filter.map(globOf);
  const subjects = new Set<string>();
  function* all(): Generator<Case> {
    for (const testCase of readCases(path)) {
      subjects.add(testCase.subject);
      if (isTaken(testCase, globs)) yield testCase;
    }
  }
  const cases = nonEmpty(all(), () => {
    const unmatched = filter[0] === undefined ? "." : ` that the filter matches.${suggestion(filter[0], subjects)}`;
    return `${path} holds no case${unmatched} Results keep only the cases that went wrong`;
  });
  return {
    facts: { command: "replay", seed: DEFAULT_SEED, suites: [], filter: [...filter] },
    source: path,
    progress: () => 0,
    run: (connections, onVerdict, signal) => runCases(connections, cases, onVerdict, signal),
  };
}
