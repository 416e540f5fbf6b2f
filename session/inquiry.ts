import type { Case } from "../generator/contract/case.js";
import { LEAK } from "../reports/analysis/causes/causes.js";
import { type Cluster, failureOf, isLone } from "../reports/analysis/causes/evidence.js";
import { entry } from "../reports/analysis/counts.js";
import { type Grouped, shownOf } from "../reports/analysis/findings.js";
import type { Verdict } from "../suites/judge/verdict.js";
import type { InquiryRecord } from "../suites/results.js";
import type { Failure } from "../suites/shrink/search.js";
import { isShrinkable, shrink, type Trial } from "../suites/shrink/shrink.js";
import { range } from "../support/lists.js";
import type { FreshProcesses } from "./leaks.js";

/** What an inquiry needs of its session. */
export interface Witnesses {
  /** The findings as they stand, with all that `record` has been given. */
  grouped(): Grouped;
  record(line: InquiryRecord): void;
  /** Gives the case as it was asked, which may be at other addresses than it was given. */
  ask(testCase: Case): Promise<Failure>;
  /** Whether each round of questions costs a launch. */
  readonly isBatched: boolean;
  /** For an adapter that can be started again. */
  readonly fresh?: FreshProcesses;
  /** The cases of the run again, in their order. */
  cases(): Iterable<Case>;
  isStopped(): boolean;
}

/**
 * `waves`: how many failures of several instructions are taken apart in each, for as long as that finds something.
 * `rounds`: shrinking an example may show that it belongs elsewhere, and another then takes its place.
 * `atOnce`: failures that are shrunk together share their launches, and cost memory.
 */
const PLANS = {
  direct: { waves: [50, 100, 150, 200, 200, 200], rounds: 4, atOnce: 12 },
  batched: { waves: [100, 200], rounds: 2, atOnce: Number.POSITIVE_INFINITY },
};
const [LEAST_WAVES, MOST_EXAMPLES] = [2, 150];
/** The waves may ask this many questions, or this share of the run's cases if that is more. */
const [LEAST_QUESTIONS, SHARE_OF_RUN] = [5000, 0.25];
/** Taking a case apart costs about a hundred times its steps. A longer case waits until it is an example. */
const STEPS_OF_A_WAVE = 40_000;
/** Crashes and hangs, after which nothing more is asked. */
const MOST_BREAKDOWNS = 3;
const [FRESH_AT_ONCE, MOST_LEAKS_TRACED] = [4, 3];
const UNASKED: Verdict = { outcome: "skipped" };

const isSameRequest = (a: Case, b: Case): boolean => JSON.stringify(a.request) === JSON.stringify(b.request);

/** Works on so many items at a time. The results are in the order of the items. */
async function inTurn<T, U>(
  items: readonly T[],
  atOnce: number,
  work: (item: T, index: number) => Promise<U>,
): Promise<U[]> {
  const [results, waiting] = [new Array<U>(items.length), items.entries()];
  const worker = async (): Promise<void> => {
    for (const [index, item] of waiting) results[index] = await work(item, index);
  };
  await Promise.all(range(Math.min(atOnce, items.length)).map(worker));
  return results;
}

/** The first few of each family of cases, then the next few, so that a rare bug is not lost behind a common one. */
function spreadOver(clusters: readonly Cluster[], count: number): Cluster[] {
  const seen = new Map<string, Cluster[]>();
  const turns = clusters.map((cluster, place) => {
    const family = `${cluster.subject} ${cluster.symptom.channels}`;
    return { cluster, turn: entry(seen, family, () => []).push(cluster) * count + place };
  });
  const taken: Cluster[] = [];
  let stepsLeft = STEPS_OF_A_WAVE;
  for (const { cluster } of turns.sort((a, b) => a.turn - b.turn)) {
    if (taken.length === count || cluster.specimen.steps > stepsLeft) continue;
    taken.push(cluster);
    stepsLeft -= cluster.specimen.steps;
  }
  return taken;
}

/** Asks the adapter about its failures, until the findings rest on its answers. Each answer is a line of the results. */
export class Inquiry {
  private questions = 0;
  private breakdowns = 0;
  private readonly asked = new WeakMap<Verdict, Case>();
  private readonly examined = new Set<string>();

  constructor(private readonly session: Witnesses) {}

  private get plan(): (typeof PLANS)["direct"] {
    return this.session.isBatched ? PLANS.batched : PLANS.direct;
  }

  private get isOver(): boolean {
    return this.breakdowns >= MOST_BREAKDOWNS || this.session.isStopped();
  }

  private readonly trial: Trial = async (testCase) => {
    if (this.isOver) return UNASKED;
    this.questions++;
    const { testCase: asked, verdict } = await this.session.ask(testCase);
    this.asked.set(verdict, asked);
    if (verdict.outcome === "errored" && !isShrinkable(verdict)) this.breakdowns++;
    return verdict;
  };

  private async shrunk(cluster: Cluster, isPlainEnough?: (testCase: Case) => boolean): Promise<InquiryRecord> {
    const { inquiry, specimen } = cluster;
    const known: InquiryRecord = inquiry ?? { type: "inquiry", id: specimen.id };
    const start = shownOf(cluster);
    const result = known.shrunkTo === "state" ? undefined : await shrink(start, this.trial, isPlainEnough);
    if (!result || this.isOver) return known;
    const { verdict, divergence } = result;
    const asked = this.asked.get(verdict);
    const testCase = !asked || isSameRequest(asked, result.testCase) ? result.testCase : asked;
    return {
      ...known,
      shrunkTo: isPlainEnough?.(testCase) ? "code" : "state",
      shrunk: isSameRequest(result.testCase, start.testCase) ? known.shrunk : { testCase, verdict },
      divergence: known.divergence ?? divergence,
    };
  }

  /** Takes apart the failures that the findings explain least. One instruction says enough without shrinking its state. */
  private async explain(casesRun: number): Promise<void> {
    const budget = Math.max(LEAST_QUESTIONS, SHARE_OF_RUN * casesRun);
    const seen: string[] = [];
    for (const size of this.plan.waves) {
      const { groups, unasked } = this.session.grouped();
      const titles = groups
        .map(({ cause }) => cause.title)
        .sort()
        .join();
      const isSettled =
        seen.at(-1) === titles &&
        seen.length >= LEAST_WAVES &&
        groups.every(({ examples }) => examples[0].purity !== "mixed");
      if (isSettled || this.questions >= budget || this.isOver) return;
      seen.push(titles);
      const lines = await inTurn(spreadOver(unasked, size), this.plan.atOnce, (cluster) =>
        this.shrunk(cluster, isLone),
      );
      for (const line of lines) this.session.record(line);
    }
  }

  /** A shrunk case that passes alone owes its failure to an earlier question, and the whole case gets the last word. */
  private async confirmed(line: InquiryRecord, { specimen }: Cluster): Promise<InquiryRecord> {
    const whole = failureOf(specimen) as Failure;
    if (this.isOver || !isShrinkable(whole.verdict)) return line;
    const failsAlone = async ({ testCase }: Failure): Promise<boolean | undefined> => {
      const verdict = await this.session.fresh?.verdictOn(testCase);
      return verdict && verdict.outcome !== "passed";
    };
    const alone = await failsAlone(line.shrunk ?? whole);
    if (alone !== false) return { ...line, alone };
    return { type: "inquiry", id: line.id, alone: line.shrunk ? await failsAlone(whole) : false };
  }

  /** Shrinks each example to the end, and tries it in a fresh process. */
  private async examine(): Promise<void> {
    for (const _ of range(this.plan.rounds)) {
      const groups = this.session.grouped().groups.filter(({ cause }) => cause.title !== LEAK);
      const examples = [
        ...groups.map(({ examples }) => examples[0]),
        ...groups.flatMap(({ examples }) => examples.slice(1)),
      ]
        .filter(({ specimen }) => !this.examined.has(specimen.id))
        .slice(0, Math.max(MOST_EXAMPLES - this.examined.size, 0));
      if (examples.length === 0 || this.isOver) return;
      for (const { specimen } of examples) this.examined.add(specimen.id);
      const shrunk = await inTurn(examples, this.plan.atOnce, (cluster) => this.shrunk(cluster));
      const lines = await inTurn(shrunk, FRESH_AT_ONCE, (line, index) =>
        this.confirmed(line, examples[index] as Cluster),
      );
      for (const line of lines) if (line.shrunkTo || line.alone !== undefined) this.session.record(line);
    }
  }

  /** Finds the earlier case that one leak needs. */
  private async traceLeak(): Promise<void> {
    const { session } = this;
    const members = session.grouped().groups.flatMap(({ cause, members }) => (cause.title === LEAK ? members : []));
    if (members.some(({ inquiry }) => inquiry?.after)) return;
    for (const victim of members.filter(({ inquiry }) => inquiry?.alone === false).slice(0, MOST_LEAKS_TRACED)) {
      const after = this.isOver
        ? undefined
        : await session.fresh?.casesNeededBy(shownOf(victim).testCase, session.cases());
      if (after) return session.record({ type: "inquiry", id: victim.specimen.id, alone: false, after });
    }
  }

  /** It may be held again when more cases have run, and then asks only about what is new. */
  async hold(casesRun: number): Promise<void> {
    if (this.isOver || this.session.grouped().groups.length === 0) return;
    await this.explain(casesRun);
    await this.examine();
    await this.traceLeak();
  }
}
