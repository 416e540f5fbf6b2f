import { range, sumBy } from "../../../support/lists.js";
import type { Cluster } from "./evidence.js";
import { usualFieldsOf } from "./likeness.js";
import type { Bug } from "./merge.js";
import { isIn, type Population } from "./population.js";
import type { Suspect } from "./suspects.js";

// A case of many instructions may fail by any bug that it runs into. Each bug fails a share of its own of the cases
// that reach it, and those shares are fitted together, by expectation and maximisation.

export interface Blame {
  readonly cluster: Cluster;
  /** The likeliest of the bugs that it reaches. */
  readonly bug: Bug | undefined;
  /** How well the known bugs explain it. The lowest are the ones to ask about. */
  readonly likelihood: number;
}

interface Candidate {
  readonly bug: Bug;
  readonly fields: ReadonlySet<string>;
  /** Whether an error has been traced to it. */
  readonly leadsToErrors: boolean;
  exposed: number;
  caused: number;
  rate: number;
}

const ROUNDS = 8;
/** A wrong value spreads, so a bug may show in other fields than its own. */
const IN_OTHER_FIELDS = 0.1;

function candidateOf(bug: Bug, passes: Population): Candidate {
  const rows = bug.suspects.flatMap(({ failures }) => failures.rows);
  return {
    bug,
    fields: new Set(bug.suspects.flatMap(usualFieldsOf)),
    leadsToErrors: rows.some(({ outcome, symptom }) => outcome === "errored" || symptom.fields.includes("pc")),
    exposed: passes.within(bug.scope).size,
    caused: 0,
    rate: 1,
  };
}

/** How well a bug would account for a failure, from 0 to 1. */
function fitOf(cluster: Cluster, { bug, fields, leadsToErrors }: Candidate): number {
  const isAlike = cluster.mistake ? leadsToErrors : cluster.symptom.fields.some((field) => fields.has(field));
  const reaches = ({ scope, title, isGeneral }: Suspect): boolean =>
    isGeneral ? isAlike : scope.length > 0 ? isIn(cluster, scope) : cluster.subject === title;
  const isReached = (bug.scope.length > 0 && isIn(cluster, bug.scope)) || bug.suspects.some(reaches);
  return !isReached ? 0 : isAlike ? 1 : cluster.mistake ? 0 : IN_OTHER_FIELDS;
}

export function blame(clusters: readonly Cluster[], bugs: readonly Bug[], passes: Population): Blame[] {
  const candidates = bugs.map((bug) => candidateOf(bug, passes));
  const cases = clusters.map((cluster) => ({
    cluster,
    reached: candidates
      .map((candidate) => ({ candidate, fit: fitOf(cluster, candidate) }))
      .filter(({ fit }) => fit > 0),
  }));
  for (const { cluster, reached } of cases) for (const { candidate } of reached) candidate.exposed += cluster.count;
  const weightOf = ({ candidate, fit }: { candidate: Candidate; fit: number }): number => candidate.rate * fit;
  for (const _ of range(ROUNDS)) {
    for (const { cluster, reached } of cases) {
      const total = sumBy(reached, weightOf);
      for (const each of reached) each.candidate.caused += (cluster.count * weightOf(each)) / total;
    }
    for (const each of candidates) Object.assign(each, { rate: (each.caused + 1) / (each.exposed + 1), caused: 0 });
  }
  return cases.map(({ cluster, reached }) => ({
    cluster,
    bug: reached.sort((a, b) => weightOf(b) - weightOf(a))[0]?.candidate.bug,
    likelihood: sumBy(reached, weightOf),
  }));
}
