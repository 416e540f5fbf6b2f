import type { Case } from "../generator/contract/case.js";
import type { Hello } from "../generator/contract/protocol.js";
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
  /** The same cases again, in the order of the run and not yet fitted to the adapter. */
  cases?(hello: Hello): Iterable<Case>;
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

/** A job of cases that can be gone through again. A job of nothing is refused now, before any earlier results are replaced. */
export function casesJob(facts: Job["facts"], cases: () => Generator<Case>, complaint: () => string): Job {
  const rest = cases();
  const first = rest.next();
  if (first.done) throw new InputError(complaint());
  const all = (function* () {
    yield first.value;
    yield* rest;
  })();
  return {
    facts,
    progress: () => 0,
    cases,
    run: (connections, onVerdict, signal) => runCases(connections, all, onVerdict, signal),
  };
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
  const facts = { command: "run" as const, seed, suites: suitesOf(options), filter: [...filter], shard };
  const job = casesJob(
    facts,
    all,
    () => `no case is selected${shard ? ` for shard ${shard.index}/${shard.count}` : ""}`,
  );
  return { ...job, progress: () => Math.min(1, groupsDone / groups.length) };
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
  const job = casesJob({ command: "replay", seed: DEFAULT_SEED, suites: [], filter: [...filter] }, all, () => {
    const unmatched = filter[0] === undefined ? "." : ` that the filter matches.${suggestion(filter[0], subjects)}`;
    return `${path} holds no case${unmatched} Results keep only the cases that went wrong`;
  });
  return { ...job, source: path };
}
