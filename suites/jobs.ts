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
import type { PackedCase } from "./supply/pack.js";
import { type Shard, Supply } from "./supply/supply.js";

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
    onVerdict: (testCase: Case | PackedCase, verdict: Verdict) => void,
    signal: AbortSignal,
    /** A long job may call it while no case is in flight, to have its failures so far looked into. */
    pause?: () => Promise<void>,
  ): Promise<string | undefined>;
}

export interface SuiteOptions extends Selection {
  readonly seed?: number;
  readonly shard?: Shard;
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
  const supply = new Supply(selectGroups(options), seed, shard);
  if (supply.isEmpty())
    throw new InputError(`no case is selected${shard ? ` for shard ${shard.index}/${shard.count}` : ""}`);
  return {
    facts: { command: "run", seed, suites: suitesOf(options), filter: [...filter], shard },
    progress: () => supply.progress,
    cases: () => supply.cases(),
    run: (connections, onVerdict, signal) =>
      runCases(connections, supply.lots(connections[0] as Connection, signal), onVerdict, signal),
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
  const job = casesJob({ command: "replay", seed: DEFAULT_SEED, suites: [], filter: [...filter] }, all, () => {
    const unmatched = filter[0] === undefined ? "." : ` that the filter matches.${suggestion(filter[0], subjects)}`;
    return `${path} holds no case${unmatched} Results keep only the cases that went wrong`;
  });
  return { ...job, source: path };
}
