import { sumBy } from "../../support/lists.js";
import { addTo, byText, entry, ranked } from "./counts.js";

// Finds the features that explain a set of failures, so that one cause reads as one finding. An explanation divides the
// cases into parts that each fail at a rate of their own, and its gain is the log-likelihood that this adds.

/** Failures with one subject and the same features. */
export interface Cluster {
  readonly subject: string;
  readonly features: readonly string[];
  readonly count: number;
  /** How often each kind of field differs. */
  readonly fields: ReadonlyMap<string, number>;
}

/** Counts of cases: in all, for each subject, and for each subject with each feature. */
export class Census {
  total = 0;
  readonly bySubject = new Map<string, number>();
  readonly byFeature = new Map<string, Map<string, number>>();

  add(subject: string, features: readonly string[], count = 1): void {
    this.total += count;
    addTo(this.bySubject, subject, count);
    for (const feature of features) addTo(entry(this.byFeature, feature, newMap), subject, count);
  }

  with(feature: string): number {
    return sum(this.byFeature.get(feature)?.values() ?? []);
  }
}

const newMap = (): Map<string, number> => new Map();
const sum = (counts: Iterable<number>): number => sumBy([...counts], (count) => count);
const sizeOf = (clusters: readonly Cluster[]): number => sumBy(clusters, ({ count }) => count);

function censusOf(clusters: readonly Cluster[]): Census {
  const census = new Census();
  for (const { subject, features, count } of clusters) census.add(subject, features, count);
  return census;
}

type Part = readonly [failed: number, passed: number];

/** At the rate of failure that fits the part best. */
const logLikelihood = ([failed, passed]: Part): number =>
  (failed && failed * Math.log(failed / (failed + passed))) + (passed && passed * Math.log(passed / (failed + passed)));

/** What it costs to name one more cause, among a few hundred. */
const COST_OF_A_CAUSE = 5;

function gainOf(parts: readonly Part[], whole: Part): number {
  const [failed, passed] = [sum(parts.map(([count]) => count)), sum(parts.map(([, count]) => count))];
  const rest: Part = [whole[0] - failed, Math.max(whole[1] - passed, 0)];
  return sum([...parts, rest].map(logLikelihood)) - logLikelihood(whole) - COST_OF_A_CAUSE * (parts.length - 1);
}

/** Above this rate of failure there is nothing to tell cases apart by. */
const NEARLY_ALL = 0.9;
/**
 * One shared feature stands for several narrower causes only if it has this much of their gain. Otherwise a dozen
 * separate faults would read as one fault of their unit.
 */
const SHARE_OF_GAIN = 0.7;
/** So many passes of its own, and no failure, clear an instruction that only stands in other cases. */
const ALIBI = 20;
/** One that stands in this share of all passes is a filler of programs, unless most of its cases fail. */
const FILLER_SHARE = 0.1;

const namesOneThing = (feature: string): boolean => /^(instruction|form|rule|alias) /.test(feature);
/** Between features that explain the same, an instruction reads best, and then its form. */
const preference = (feature: string): number =>
  /^(instruction|rule|alias) /.test(feature) ? 2 : Number(namesOneThing(feature));

interface Scored {
  readonly feature: string;
  readonly gain: number;
}

const bestOf = <S extends Scored>(scored: S[]): S | undefined =>
  scored.sort(
    (a, b) => b.gain - a.gain || preference(b.feature) - preference(a.feature) || byText(a.feature, b.feature),
  )[0];

/** That an instruction sets a bit says nothing about a failure in some other field. */
export const mayExplain = (feature: string, fields: readonly string[]): boolean =>
  !feature.startsWith("setting ") || fields.some((field) => feature === `setting ${field.replace(/.*\./, "")}`);

function hasAlibi(feature: string, failures: Census, passes: Census): boolean {
  const [kind, own = ""] = feature.split(" ");
  const countIn = ({ byFeature }: Census): number => byFeature.get(feature)?.get(own) ?? 0;
  if ((kind !== "instruction" && kind !== "form") || countIn(failures) > 0) return false;
  return (
    countIn(passes) >= ALIBI || passes.with(feature) > Math.max(FILLER_SHARE * passes.total, failures.with(feature))
  );
}

/** The feature that best divides some failures from the passes. */
function bestFeature(
  clusters: readonly Cluster[],
  passes: Census,
  isCleared: (feature: string) => boolean,
): string | undefined {
  const failures = censusOf(clusters);
  const whole: Part = [failures.total, passes.total];
  const scored = [...failures.byFeature].flatMap(([feature, bySubject]) => {
    const [failed, passed] = [failures.with(feature), passes.with(feature)];
    if (failed * passes.total < passed * failures.total || isCleared(feature)) return [];
    const gain = gainOf([[failed, passed]], whole);
    const apart = [...bySubject].map(([subject, count]): Part => [count, passes.bySubject.get(subject) ?? 0]);
    return namesOneThing(feature) || gain >= SHARE_OF_GAIN * gainOf(apart, whole) ? [{ feature, gain }] : [];
  });
  return bestOf(scored)?.feature;
}

/** The failures and passes of each cause. */
const partsOf = (causes: Iterable<[string, readonly Cluster[]]>, passes: Census): Part[] =>
  [...causes].map(([name, clusters]) => [sizeOf(clusters), passes.with(name) || (passes.bySubject.get(name) ?? 0)]);

/** The gain of one feature for some causes' failures, and whether that is nearly as much as those causes have. */
function inPlaceOf(feature: string, parts: readonly Part[], passes: Census): { gain: number; suffices: boolean } {
  const whole: Part = [sumBy(parts, ([failed]) => failed), passes.total];
  const gain = gainOf([[whole[0], passes.with(feature)]], whole);
  return { gain, suffices: gain >= SHARE_OF_GAIN * gainOf(parts, whole) };
}

/** Takes the best feature, and then the best for what is left. `isTooBroad` may turn one down. */
function divide<C extends Cluster>(
  clusters: readonly C[],
  passes: Census,
  isCleared: (feature: string) => boolean,
  isTooBroad?: (feature: string, own: readonly C[]) => boolean,
): Map<string, C[]> {
  const causes = new Map<string, C[]>();
  const tried = new Set<string>();
  for (let left = clusters; ; ) {
    const feature = bestFeature(left, passes, (each) => tried.has(each) || isCleared(each));
    if (feature === undefined) return addBySubject(causes, left);
    tried.add(feature);
    const own = left.filter(({ features }) => features.includes(feature));
    if (isTooBroad?.(feature, own)) continue;
    causes.set(feature, own);
    left = left.filter(({ features }) => !features.includes(feature));
  }
}

function mainFieldOf(clusters: readonly Cluster[]): string | undefined {
  const counts = newMap();
  for (const { fields } of clusters) for (const [field, count] of fields) addTo(counts, field, count);
  return ranked(counts)[0]?.name;
}

/**
 * A fault that depends on values fails most densely under some narrow feature, and leaves a trail elsewhere. So causes
 * that go wrong in the same field become one, under a feature that they all have. Says whether any did.
 */
function mergeOnce<C extends Cluster>(
  causes: Map<string, C[]>,
  passes: Census,
  isCleared: (feature: string) => boolean,
): boolean {
  const alike = new Map<string, { feature: string; names: string[] }>();
  for (const [name, clusters] of causes) {
    const [field, census] = [mainFieldOf(clusters), censusOf(clusters)];
    for (const feature of census.byFeature.keys()) {
      if (census.with(feature) < NEARLY_ALL * census.total || isCleared(feature)) continue;
      entry(alike, `${field}\n${feature}`, () => ({ feature, names: [] })).names.push(name);
    }
  }
  const scored = [...alike.values()].flatMap(({ feature, names }) => {
    if (names.length < 2) return [];
    const parts = partsOf(
      names.map((name) => [name, causes.get(name) ?? []]),
      passes,
    );
    const { gain, suffices } = inPlaceOf(feature, parts, passes);
    return namesOneThing(feature) || suffices ? [{ feature, gain, names }] : [];
  });
  const best = bestOf(scored);
  if (!best) return false;
  const merged = [...new Set([best.feature, ...best.names])].flatMap((name) => causes.get(name) ?? []);
  for (const name of best.names) causes.delete(name);
  causes.set(best.feature, merged);
  return true;
}

function addBySubject<C extends Cluster>(causes: Map<string, C[]>, clusters: readonly C[]): Map<string, C[]> {
  for (const cluster of clusters) {
    const { subject, features } = cluster;
    const own = features.find((feature) => feature === `instruction ${subject}` || feature === `rule ${subject}`);
    entry(causes, own ?? subject, () => []).push(cluster);
  }
  return causes;
}

/**
 * Gives each cluster to one cause: a feature, or its own subject when no feature fits. `everything` names the cause when
 * nearly all cases fail. Cases that were picked for having failed have none.
 */
export function groupByCause<C extends Cluster>(
  clusters: readonly C[],
  passes: Census,
  everything: string | undefined,
): Map<string, C[]> {
  const all = censusOf(clusters);
  const isGeneral = all.total >= NEARLY_ALL * (all.total + passes.total);
  if (isGeneral && all.bySubject.size > 2 && everything) return new Map([[everything, [...clusters]]]);
  if (isGeneral) return addBySubject(new Map(), clusters);
  const isCleared = (feature: string): boolean => hasAlibi(feature, all, passes);
  // A feature that several faults happen to share loses to the narrower ones that they have.
  const isTooBroad = (feature: string, own: readonly C[]): boolean => {
    if (namesOneThing(feature) && own.some(({ subject }) => subject === feature.split(" ")[1])) return false;
    const narrower = divide(own, passes, (each) => passes.with(each) >= passes.with(feature) || isCleared(each));
    return narrower.size > 1 && !inPlaceOf(feature, partsOf(narrower, passes), passes).suffices;
  };
  const causes = divide(clusters, passes, isCleared, isTooBroad);
  while (mergeOnce(causes, passes, isCleared));
  return causes;
}
