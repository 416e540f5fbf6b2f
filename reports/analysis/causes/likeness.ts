import { sumBy } from "../../../support/lists.js";
import { addTo } from "../counts.js";
import type { Cluster } from "./evidence.js";
import { isCircumstance, isOnlyACondition } from "./features.js";
import { NEARLY_ALL, type Population, type Scope } from "./population.js";
import { instructionsIn, mannerIn, type Suspect } from "./suspects.js";
import { controlFieldsOf, FLOW, VALUE } from "./symptom.js";

// What two suspects have in common.

export const isJoint = ({ failures }: Suspect): boolean => failures.rows[0]?.purity !== "lone";
export const isFlag = ({ channel }: Suspect): boolean => channel !== VALUE && channel !== FLOW;

function sharesOf(failures: Population<Cluster>, keysOf: (cluster: Cluster) => readonly string[]): Map<string, number> {
  const shares = new Map<string, number>();
  for (const cluster of failures.rows) for (const key of keysOf(cluster)) addTo(shares, key, cluster.count / failures.size);
  return shares;
}

function overlapOf(a: ReadonlyMap<string, number>, b: ReadonlyMap<string, number>): number {
  return sumBy([...a], ([key, share]) => (key ? Math.min(share, b.get(key) ?? 0) : 0));
}

const manners = new WeakMap<Suspect, ReadonlyMap<string, number>>();

function mannersOf(suspect: Suspect): ReadonlyMap<string, number> {
  const mannerOf = (cluster: Cluster): string =>
    isJoint(suspect) ? controlFieldsOf(cluster.symptom) : (mannerIn(cluster, suspect.channel) ?? "");
  if (!manners.has(suspect)) manners.set(suspect, sharesOf(suspect.failures, (cluster) => [mannerOf(cluster)]));
  return manners.get(suspect) as ReadonlyMap<string, number>;
}

/** From 0 to 1: how far they go wrong in the same ways. */
export const likeness = (a: Suspect, b: Suspect): number => overlapOf(mannersOf(a), mannersOf(b));

const valuesOf = ({ failures, channel }: Suspect): Map<string, number> =>
  sharesOf(failures, (cluster) => [mannerIn(cluster, channel)?.split(" ").at(-1) ?? ""]);

/** The same for two suspects of one flag, by the wrong value alone. */
export const likenessOfValues = (a: Suspect, b: Suspect): number => overlapOf(valuesOf(a), valuesOf(b));

const fieldsOf = ({ failures }: Suspect): Map<string, number> => sharesOf(failures, ({ symptom }) => symptom.fields);

/** From 0 up: how far the same kinds of field are wrong. */
export const sharedFields = (a: Suspect, b: Suspect): number => overlapOf(fieldsOf(a), fieldsOf(b));

/** A change of flow and its delayed form are one piece of code. */
export const stemsOf = ({ failures }: Suspect): string[] => [
  ...new Set(instructionsIn(failures).map((each) => each.replace(/D$/, ""))),
];

/** A bug of a buffer may show in either direction. */
export const circumstancesOf = ({ scope }: Suspect): Scope =>
  scope.filter((feature) => isCircumstance(feature) && !isOnlyACondition(feature) && !feature.startsWith("wrapping "));

export const meets = ({ failures }: Suspect, scope: Scope): boolean => failures.shareIn(scope) >= NEARLY_ALL;

/** The share of the cases in its scope that fail. */
export const rateOf = ({ failures, divider, scope }: Suspect): number =>
  failures.size / (failures.size + divider.passes.within(scope).size);
