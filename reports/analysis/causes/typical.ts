import { addTo, entry } from "../counts.js";
import type { Cause } from "./causes.js";
import type { Cluster } from "./evidence.js";
import { isShared } from "./features.js";
import { circumstancesOf, isJoint, meets } from "./likeness.js";
import { isIn, Population, sizeOf } from "./population.js";
import type { Suspect } from "./suspects.js";
import { controlFieldsOf, FLOW, flagOf } from "./symptom.js";

const MOST_EXAMPLES = 4;
/** A field that is wrong in fewer of a finding's cases than this share may be another bug's doing. */
const LEAST_SHARE = 0.02;
const RARE_SHARE = 0.1;

type Clusters = readonly Cluster[];

/** Those that pass each test in turn, where any do. */
const preferring = (clusters: Clusters, ...tests: ((cluster: Cluster) => boolean)[]): Clusters =>
  tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), clusters);

function commonest(clusters: Clusters, keyOf: (cluster: Cluster) => string): Clusters {
  const counts = new Map<string, number>();
  for (const cluster of clusters) addTo(counts, keyOf(cluster), cluster.count);
  const most = Math.max(...counts.values());
  return clusters.filter((cluster) => counts.get(keyOf(cluster)) === most);
}

const wayOf = ({ purity, symptom }: Cluster): string => (purity === "lone" ? symptom.channels : symptom.fields).join();

/** The smallest of those that go wrong in the usual way. */
function typicalOf(clusters: Clusters): Cluster {
  const usual = commonest(
    commonest(clusters, (each) => (each.purity === "lone" ? "" : fieldsOf(each).join())),
    wayOf,
  );
  const all = new Population(usual);
  // The smallest cases are corners, and other bugs gather there.
  const isRare = (feature: string): boolean => isShared(feature) && all.countOf(feature) < RARE_SHARE * all.size;
  const plain = preferring(
    usual,
    ({ features }) => !features.some(isRare),
    ({ inquiry }) => inquiry?.alone !== undefined,
    ({ inquiry }) => inquiry?.shrunkTo === "state",
  );
  return plain[0] as Cluster;
}

/** Which register, or which bit of a group, is wrong is chance. */
function fieldsOf({ symptom, purity }: Cluster): readonly string[] {
  if (purity !== "lone") return [controlFieldsOf(symptom)];
  if (symptom.channels[0] === FLOW) return symptom.channels;
  return symptom.fields.map((kind) => flagOf(kind).replace(/^([RNM]n|[ne]sp)$/, "AGU register"));
}

const largestFirst = (a: Clusters, b: Clusters): number => sizeOf(b) - sizeOf(a);

/** Whether a suspect may yet be a bug of its own. */
function isApart(part: Suspect, main: Suspect): boolean {
  const [own, other] = [circumstancesOf(part), circumstancesOf(main)];
  if (isJoint(part) !== isJoint(main)) return own.length > 0;
  return !meets(part, other) || !meets(main, own) || (other.length === 0 && part.channel === main.channel);
}

/** The failures of a suspect that may be shown, by their variants, the largest first. */
function variantsOf(suspect: Suspect, shown: ReadonlySet<Cluster>): Clusters[] {
  const variants = suspect.divider
    .variantsOf(suspect)
    .map(({ failures }) => failures.rows.filter((each) => shown.has(each)));
  return variants.filter(({ length }) => length > 0).sort(largestFirst);
}

const byField = (clusters: Clusters): Clusters[] =>
  [...new Set(clusters.flatMap(fieldsOf))]
    .map((field) => clusters.filter((each) => fieldsOf(each).includes(field)))
    .filter((group) => sizeOf(group) >= LEAST_SHARE * sizeOf(clusters))
    .sort(largestFirst);

/** Cases that could not be shrunk say least by their features, and most by what they were written to test. */
function bySubject(clusters: Clusters): Clusters[] {
  const groups = new Map<string, Cluster[]>();
  for (const each of clusters) if (each.purity === "mixed") entry(groups, each.subject, () => []).push(each);
  return [...groups.values()].sort((a, b) => sizeOf(a) - sizeOf(b));
}

/**
 * The examples of a finding, from its members, which come smallest first. The first is typical of it. Each of the others
 * is from a part that may yet be a bug of its own, or has a wrong field that none before it has.
 */
export function examplesAmong(members: Clusters, cause: Cause, ambiguous: ReadonlySet<Cluster>): Cluster[] {
  const outcomeShown = ({ inquiry, outcome }: Cluster): string => inquiry?.shrunk?.verdict.outcome ?? outcome;
  const sound = preferring(
    members.filter(({ specimen, inquiry }) => specimen.json ?? inquiry?.shrunk),
    ({ outcome }) => outcome !== "doubtful",
    ({ inquiry }) => inquiry?.after !== undefined,
    ({ inquiry }) => cause.suspects.length === 0 && inquiry?.alone === false,
    ({ purity, hasDevices }) => purity !== "mixed" || (hasDevices && cause.suspects.length > 1),
    (cluster) => outcomeShown(cluster) === cluster.outcome,
  );
  if (sound.length === 0) return [];
  const isClear = (cluster: Cluster): boolean => !ambiguous.has(cluster);
  const bestOf = (clusters: Clusters): Cluster =>
    typicalOf(preferring(clusters, isClear, ({ purity }) => purity === "lone"));
  const [main, ...parts] = cause.suspects;
  const shown = new Set(sound);
  const variants = main ? variantsOf(main, shown) : [];
  const first = variants[0] ?? sound;
  const examples = [bestOf(preferring(first, (each) => isIn(each, cause.scope)))];
  const apart = parts.filter((part) => main && isApart(part, main)).map((part) => variantsOf(part, shown));
  const groups = [
    ...apart.flatMap((each) => each.slice(0, 1)),
    ...variants.toReversed(),
    ...byField(preferring(sound, isClear)),
    ...apart.flat(),
    ...bySubject(variants.flat()),
  ];
  for (const group of groups) {
    if (examples.length === MOST_EXAMPLES || examples.some((each) => group.includes(each))) continue;
    const isNewWay = (cluster: Cluster): boolean => examples.every((each) => wayOf(each) !== wayOf(cluster));
    examples.push(bestOf(preferring(group, isClear, isNewWay)));
  }
  return examples;
}
