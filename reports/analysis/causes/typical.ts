import { addTo } from "../counts.js";
import type { Cause } from "./causes.js";
import type { Cluster } from "./evidence.js";
import { isShared } from "./features.js";
import { circumstancesOf, isJoint, meets } from "./likeness.js";
import type { Suspect } from "./suspects.js";
import { isIn, Population, sizeOf } from "./population.js";
import { controlFieldsOf, FLOW, flagOf } from "./symptom.js";

const RARE_SHARE = 0.1;
const MOST_EXAMPLES = 4;
/** A field that is wrong in fewer of a finding's cases than this share may be another bug's doing. */
const LEAST_SHARE = 0.02;

/** Those that pass each test in turn, where any do. */
const preferring = (clusters: readonly Cluster[], ...tests: ((cluster: Cluster) => boolean)[]): readonly Cluster[] =>
  tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), clusters);

function commonest(clusters: readonly Cluster[], keyOf: (cluster: Cluster) => string): readonly Cluster[] {
  const counts = new Map<string, number>();
  for (const cluster of clusters) addTo(counts, keyOf(cluster), cluster.count);
  const most = Math.max(...counts.values());
  return clusters.filter((cluster) => counts.get(keyOf(cluster)) === most);
}

/** The smallest of those that go wrong in the usual way. */
function typicalOf(clusters: readonly Cluster[]): Cluster {
  const usual = commonest(clusters, (each) => (each.purity === "lone" ? each.symptom.channels : fieldsOf(each)).join());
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

/** Whether a suspect may yet be a bug of its own. */
const isApart = (part: Suspect, main: Suspect): boolean =>
  (isJoint(part) !== isJoint(main) && circumstancesOf(part).length > 0) ||
  !meets(part, circumstancesOf(main)) ||
  !meets(main, circumstancesOf(part)) ||
  (circumstancesOf(main).length === 0 && part.channel === main.channel && isJoint(part) === isJoint(main));

/**
 * The examples of a finding, from its members, which come smallest first. The first is typical of it. Each of the others
 * is from another of its suspects, which may yet be a bug of its own, or has a wrong field that none before it has.
 */
export function examplesAmong(members: readonly Cluster[], cause: Cause, ambiguous: ReadonlySet<Cluster>): Cluster[] {
  const outcomeShown = ({ inquiry, outcome }: Cluster): string => inquiry?.shrunk?.verdict.outcome ?? outcome;
  const sound = preferring(
    members.filter(({ specimen, inquiry }) => specimen.json ?? inquiry?.shrunk),
    ({ outcome }) => outcome !== "doubtful",
    ({ inquiry }) => inquiry?.after !== undefined,
    ({ inquiry }) => cause.suspects.length === 0 && inquiry?.alone === false,
    ({ purity }) => purity !== "mixed",
    (cluster) => outcomeShown(cluster) === cluster.outcome,
  );
  const bestOf = (clusters: readonly Cluster[]): Cluster =>
    typicalOf(
      preferring(
        clusters,
        (each) => !ambiguous.has(each),
        ({ purity }) => purity === "lone",
      ),
    );
  if (sound.length === 0) return [];
  const among = ({ rows }: Population<Cluster>): Cluster[] => {
    const own = new Set(rows);
    return sound.filter((each) => own.has(each));
  };
  const bySize = (a: readonly Cluster[], b: readonly Cluster[]): number => sizeOf(b) - sizeOf(a);
  const [main = [], ...parts] = cause.suspects.map((suspect) =>
    suspect.divider.variantsOf(suspect).map(({ failures }) => among(failures)).sort(bySize),
  );
  const first = main[0]?.length ? main[0] : sound;
  const examples = [bestOf(preferring(first, (each) => isIn(each, cause.scope)))];
  const clear = preferring(sound, (each) => !ambiguous.has(each));
  const byField = [...new Set(clear.flatMap(fieldsOf))]
    .map((field) => clear.filter((each) => fieldsOf(each).includes(field)))
    .filter((group) => sizeOf(group) >= LEAST_SHARE * sizeOf(clear));
  const [own, ...others] = cause.suspects;
  const apart = parts.filter((_, at) => own && isApart(others[at] as Suspect, own));
  const rest = parts.filter((each) => !apart.includes(each));
  const groups = [...apart.flatMap((each) => each.slice(0, 1)), ...main.slice(-1), ...main, ...byField.sort(bySize), ...apart.flat(), ...rest.flat()];
  for (const group of groups) {
    const isNew = group.length > 0 && !examples.some((each) => group.includes(each));
    if (isNew && examples.length < MOST_EXAMPLES) examples.push(bestOf(group));
  }
  return examples;
}
