// How well findings tell bugs apart, with several mutants planted in one core:
//   node dist/bench/findings.js [--seed 1] [--runs 5] [--bugs 1,5,10,20] [--suite LIST] [--mechanical] [--verbose]
import { parseArgs } from "node:util";
import type { Case } from "../generator/contract/case.js";
import { DEFAULT_SEED, Random } from "../generator/drafting/random.js";
import { selectGroups } from "../generator/select.js";
import { failureOf } from "../reports/analysis/causes/evidence.js";
import { isIn } from "../reports/analysis/causes/population.js";
import { addTo, ranked } from "../reports/analysis/counts.js";
import { Findings, type Group, shownOf } from "../reports/analysis/findings.js";
import { Inquiry } from "../session/inquiry.js";
import { dispatch, messageOf } from "../suites/adapters/adapter.js";
import { judge } from "../suites/judge/judge.js";
import type { Verdict } from "../suites/judge/verdict.js";
import { allMutants } from "../suites/mutants/catalog.js";
import { type Mutant, mutatedCore } from "../suites/mutants/mutant.js";
import type { Failure } from "../suites/shrink/search.js";
import { range, sumBy } from "../support/lists.js";
import { formatCount, percentOf, table } from "../support/text.js";

/** The cases of a finding whose true cause is looked up. */
const SAMPLE = 24;

const { values: flags } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    runs: { type: "string", default: "5" },
    bugs: { type: "string", default: "1,5,10,20" },
    suite: { type: "string", default: "semantics,programs,sequences" },
    mechanical: { type: "boolean" },
    verbose: { type: "boolean" },
  },
});
const suites = flags.suite.split(",");
const cases = selectGroups({ suites }).flatMap((group) => [...group.cases(DEFAULT_SEED)]);
const pool = allMutants().filter(
  (each) =>
    each.change &&
    !each.equivalent &&
    !each.blame === Boolean(flags.mechanical) &&
    (each.suites?.some((suite) => suites.includes(suite)) ?? true),
);

function judgeWith(mutants: readonly Mutant[]): (testCase: Case) => Verdict {
  const core = mutatedCore((core) => {
    for (const { change } of mutants) change?.(core);
  });
  return (testCase) => {
    try {
      return judge(testCase, dispatch({ name: "", version: "", ...core }, testCase.request), { cycles: true });
    } catch (error) {
      return judge(testCase, { error: messageOf(error) }, {});
    }
  };
}

/** What a run would find, and how many further questions it takes. */
async function findingsOn(planted: readonly Mutant[]): Promise<{ groups: readonly Group[]; questions: number }> {
  const [findings, verdictOn] = [new Findings(), judgeWith(planted)];
  for (const testCase of cases) {
    const { id, suite, subject, features, bins } = testCase;
    const line = { type: "case", id, suite, op: "execute", subject, features: [], bins, case: testCase } as const;
    findings.add({ ...line, features: [], ...verdictOn(testCase) }, features, "");
  }
  let questions = 0;
  const grouped = () => findings.group({ command: "run", strict: false });
  await new Inquiry({
    grouped,
    record: (line) => findings.learn(line, ""),
    trial: async (testCase) => {
      questions++;
      return verdictOn(testCase);
    },
    isBatched: false,
    cases: () => cases,
    isStopped: () => false,
  }).hold(cases.length);
  return { groups: grouped().groups, questions };
}

const isSame = (a: Verdict, b: Verdict): boolean =>
  a.outcome === b.outcome && JSON.stringify(a.differences) === JSON.stringify(b.differences);

async function measure(planted: readonly Mutant[]) {
  const alone = planted.map((mutant) => ({ name: mutant.name, verdictOn: judgeWith([mutant]) }));
  /** The bugs that fail a case by themselves, or only those that fail it in just this way, if any do. */
  const causesOf = ({ testCase, verdict }: Failure): string[] => {
    const failing = alone
      .map(({ name, verdictOn }) => ({ name, ...verdictOn(testCase) }))
      .filter(({ outcome }) => outcome !== "passed");
    const exact = failing.filter((each) => isSame(each, verdict));
    return (exact.length > 0 ? exact : failing).map(({ name }) => name);
  };
  const { groups, questions } = await findingsOn(planted);
  const judged = groups.map(({ cause, members, examples }) => {
    const votes = new Map<string, number>();
    for (const { specimen, count } of members.filter((_, at) => at % Math.ceil(members.length / SAMPLE) === 0)) {
      const failure = failureOf(specimen);
      for (const name of failure ? causesOf(failure) : []) addTo(votes, name, count);
    }
    const [own = [], ...others] = examples.map((each) => causesOf(shownOf(each)));
    const most = Math.max(...votes.values());
    const isTrue = own.some((name) => votes.get(name) === most) && isIn(shownOf(examples[0]).testCase, cause.scope);
    if (flags.verbose) {
      const parts = cause.suspects.map(
        ({ scope, channel, failures }) => `${scope.join(" & ")} <${channel}> ${failures.size}`,
      );
      const whose = ranked(votes)
        .slice(0, 3)
        .map(({ name, count }) => `${name} ${count}`);
      console.log(
        `  ${isTrue ? " " : "!"} ${examples[0].outcome[0]} ${examples[0].purity} ${own} ${others.map((each) => `+${each}`).join("")} [${parts.join(" | ") || cause.title}] (${whose.join(", ")})`,
      );
    }
    return { own, others, isTrue };
  });
  /** An example shows one bug at most. */
  const shownBy = (examples: readonly string[][]): Set<string> => {
    const shown = new Set<string>();
    for (const names of examples.toSorted((a, b) => a.length - b.length))
      for (const name of names.filter((each) => !shown.has(each)).slice(0, 1)) shown.add(name);
    return shown;
  };
  const [first, any] = [judged.map(({ own }) => own), judged.flatMap(({ own, others }) => [own, ...others])].map(
    shownBy,
  );
  // Another bug may spoil every case before this one can, or replace the very code that it is in.
  let failures: Failure[] | undefined;
  const isHidden = ({ name, verdictOn }: (typeof alone)[number]): boolean => {
    failures ??= groups.flatMap(({ members }) => members.flatMap(({ specimen }) => failureOf(specimen) ?? []));
    return !failures.some((each) => isSame(verdictOn(each.testCase), each.verdict) && causesOf(each).join() === name);
  };
  const hidden = alone.filter((each) => !first?.has(each.name) && !any?.has(each.name) && isHidden(each)).map(({ name }) => name);
  const unshown = planted
    .filter(({ name }) => !first?.has(name))
    .map(({ name }) => (any?.has(name) ? `(${name})` : hidden.includes(name) ? `[${name}]` : name));
  if (flags.verbose)
    console.log(`${planted.length} bugs, ${groups.length} findings. Not shown: ${unshown.join(" ")}\n`);
  const right = judged.filter(({ isTrue }) => isTrue).length;
  return {
    bugs: planted.length, visible: planted.length - hidden.length,
    findings: groups.length,
    first: first?.size ?? 0,
    any: any?.size ?? 0,
    right,
    questions,
  };
}

const rows = [
  ["bugs at once", "runs", "shown", "of those not hidden", "as first example", "findings a bug", "true examples", "questions a run"],
];
for (const count of flags.bugs.split(",").map(Number)) {
  const results: Awaited<ReturnType<typeof measure>>[] = [];
  for (const run of range(Number(flags.runs))) {
    const [random, left] = [new Random(Number(flags.seed), `${count} bugs, run ${run}`), [...pool]];
    results.push(await measure(range(count).flatMap(() => left.splice(random.below(left.length), 1))));
  }
  const sum = (name: keyof (typeof results)[number]): number => sumBy(results, (each) => each[name]);
  rows.push([
    String(count),
    flags.runs,
    percentOf(sum("any"), sum("bugs")),
    percentOf(sum("any"), sum("visible")),
    percentOf(sum("first"), sum("bugs")),
    (sum("findings") / sum("bugs")).toFixed(2),
    percentOf(sum("right"), sum("findings")),
    formatCount(Math.round(sum("questions") / results.length)),
  ]);
}
console.log(`${formatCount(cases.length)} cases, ${formatCount(pool.length)} mutants\n${table(rows, 0).join("\n")}`);
