// How well findings tell bugs apart, with several mutants planted in one core:
//   node dist/bench/findings.js [--seed 1] [--bugs 1,5,10,20] [--runs 12,6,4,3] [--mechanical] [--verbose]
import { parseArgs } from "node:util";
import { type Case, isOp } from "../generator/contract/case.js";
import { DEFAULT_SEED, Random } from "../generator/drafting/random.js";
import { selectGroups } from "../generator/select.js";
import { type Cluster, failureOf } from "../reports/analysis/causes/evidence.js";
import { isIn } from "../reports/analysis/causes/population.js";
import { addTo, ranked } from "../reports/analysis/counts.js";
import { shownOf } from "../reports/analysis/findings.js";
import { findingsOn } from "../session/mutants.js";
import type { Verdict } from "../suites/judge/verdict.js";
import { allMutants } from "../suites/mutants/catalog.js";
import { judgeFor } from "../suites/mutants/hunt.js";
import { type Mutant, mutatedCore } from "../suites/mutants/mutant.js";
import type { Failure } from "../suites/shrink/search.js";
import { Supply } from "../suites/supply/supply.js";
import { range, sumBy } from "../support/lists.js";
import { firstOf, formatCount, percentOf, table } from "../support/text.js";

/** The cases of a finding whose true cause is looked up. */
const SAMPLE = 24;

const { values: flags } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    runs: { type: "string", default: "12,6,4,3" },
    bugs: { type: "string", default: "1,5,10,20" },
    mechanical: { type: "boolean" },
    verbose: { type: "boolean" },
  },
});
const supply = new Supply(selectGroups(), DEFAULT_SEED);
const cases: Case[] = [];
for (const testCase of supply.cases()) if (isOp(testCase, "execute")) cases.push(testCase);
const pool = allMutants().filter(
  (each) => each.change && !each.equivalent && !each.blame === Boolean(flags.mechanical),
);

const isSame = (a: Verdict, b: Verdict): boolean =>
  a.outcome === b.outcome && JSON.stringify(a.differences) === JSON.stringify(b.differences);

async function measure(planted: readonly Mutant[]) {
  const alone = planted.map((mutant) => ({ name: mutant.name, verdictOn: judgeFor(mutant.build()) }));
  /** The bugs that fail a case by themselves, or only those that fail it in just this way, if any do. */
  const causesOf = ({ testCase, verdict }: Failure): string[] => {
    const failing = alone
      .map(({ name, verdictOn }) => ({ name, ...verdictOn(testCase) }))
      .filter(({ outcome }) => outcome !== "passed");
    const exact = failing.filter((each) => isSame(each, verdict));
    return (exact.length > 0 ? exact : failing).map(({ name }) => name);
  };
  /** The true causes of a sample of some failures. */
  const votesOn = (clusters: readonly Cluster[]): Map<string, number> => {
    const votes = new Map<string, number>();
    for (const { specimen, count } of clusters.filter((_, at) => at % Math.ceil(clusters.length / SAMPLE) === 0)) {
      const failure = failureOf(specimen);
      for (const name of failure ? causesOf(failure) : []) addTo(votes, name, count);
    }
    return votes;
  };
  const together = judgeFor(mutatedCore((core) => planted.map(({ change }) => change?.(core))));
  let questions = -cases.length;
  const failures: Failure[] = [];
  const groups = await findingsOn(cases, (testCase) => {
    const verdict = together(testCase);
    if (++questions <= 0 && verdict.outcome !== "passed") failures.push({ testCase, verdict });
    return verdict;
  });
  const judged = groups.map(({ cause, members, examples }) => {
    const votes = votesOn(members);
    const [own = [], ...others] = examples.map((each) => causesOf(shownOf(each)));
    const most = Math.max(...votes.values());
    const isTrue = own.some((name) => votes.get(name) === most) && isIn(shownOf(examples[0]).testCase, cause.scope);
    if (flags.verbose) {
      const whose = (clusters: readonly Cluster[]): string =>
        firstOf(
          ranked(votesOn(clusters)).map(({ name, count }) => `${name} ${count}`),
          3,
        ).join(", ");
      const { outcome, purity } = examples[0];
      const shown = [own, ...others].join(" + ");
      console.log(`${isTrue ? " " : "!"} ${cause.title} (${outcome}, ${purity}): ${shown} [${whose(members)}]`);
      for (const { scope, channel, failures, divider } of cause.suspects) {
        const variants = divider.variantsOf({ scope, failures });
        console.log(`      ${scope.join(" & ")} <${channel}> ${failures.size} [${whose(failures.rows)}]`);
        for (const { scope, failures } of variants.length > 1 ? variants : [])
          console.log(`        - ${scope.join(" & ")} ${failures.size} [${whose(failures.rows)}]`);
      }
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
  const isHidden = ({ name, verdictOn }: (typeof alone)[number]): boolean =>
    !failures.some((each) => isSame(verdictOn(each.testCase), each.verdict) && causesOf(each).join() === name);
  const hidden = alone
    .filter((each) => !first?.has(each.name) && !any?.has(each.name) && isHidden(each))
    .map(({ name }) => name);
  const unshown = planted
    .filter(({ name }) => !first?.has(name))
    .map(({ name }) => (any?.has(name) ? `(${name})` : hidden.includes(name) ? `[${name}]` : name));
  if (flags.verbose)
    console.log(`${planted.length} bugs, ${groups.length} findings. Not shown: ${unshown.join(" ")}\n`);
  const right = judged.filter(({ isTrue }) => isTrue).length;
  return {
    bugs: planted.length,
    visible: planted.length - hidden.length,
    findings: groups.length,
    first: first?.size ?? 0,
    any: any?.size ?? 0,
    right,
    questions,
  };
}

type Result = Awaited<ReturnType<typeof measure>>;

function rowOf(name: string, results: readonly Result[]): string[] {
  const sum = (figure: keyof Result): number => sumBy(results, (each) => each[figure]);
  return [
    name,
    String(results.length),
    `${sum("any")} of ${sum("bugs")}`,
    String(sum("bugs") - sum("visible")),
    percentOf(sum("any"), sum("visible")),
    percentOf(sum("first"), sum("visible")),
    (sum("findings") / sum("bugs")).toFixed(2),
    `${sum("right")} of ${sum("findings")}`,
    formatCount(Math.round(sum("questions") / results.length)),
  ];
}

const HEADINGS = [
  "bugs at once",
  "runs",
  "shown",
  "hidden",
  "shown if not hidden",
  "as first example",
  "findings a bug",
  "true examples",
  "questions a run",
];
const [rows, all]: [string[][], Result[]] = [[HEADINGS], []];
for (const [place, count] of flags.bugs.split(",").map(Number).entries()) {
  const results: Result[] = [];
  for (const run of range(Number(flags.runs.split(",")[place] ?? 1))) {
    const [random, left] = [new Random(Number(flags.seed), `${count} bugs, run ${run}`), [...pool]];
    results.push(await measure(range(count).flatMap(() => left.splice(random.below(left.length), 1))));
  }
  rows.push(rowOf(String(count), results));
  all.push(...results);
}
rows.push(rowOf("all", all));
console.log(`${formatCount(cases.length)} cases, ${formatCount(pool.length)} mutants\n${table(rows, 0).join("\n")}`);
