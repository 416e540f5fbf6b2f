import { AGAIN, isCircumstance } from "./features.js";
import { NEARLY_ALL, overlapOf, type Scope, type Shares } from "./population.js";
import { instructionsIn, mannerIn, type Suspect } from "./suspects.js";
import { FLOW, VALUE } from "./symptom.js";

// What two suspects have in common.

export const isJoint = ({ failures }: Suspect): boolean => failures.rows[0]?.purity !== "lone";
export const isFlag = ({ channel }: Suspect): boolean => channel !== VALUE && channel !== FLOW;

const mannersOf = (suspect: Suspect): Shares =>
  suspect.failures.sharesOf((cluster) => [
    isJoint(suspect) ? cluster.symptom.fields.join() : (mannerIn(cluster, suspect.channel) ?? ""),
  ]);

/** From 0 to 1: how far they go wrong in the same ways. */
export const likeness = (a: Suspect, b: Suspect): number => overlapOf(mannersOf(a), mannersOf(b));

const valuesOf = ({ failures, channel }: Suspect): Shares =>
  failures.sharesOf((cluster) => [mannerIn(cluster, channel)?.split(" ").at(-1) ?? ""]);

/** The same for two suspects of one flag, by the wrong value alone. */
export const likenessOfValues = (a: Suspect, b: Suspect): number => overlapOf(valuesOf(a), valuesOf(b));

const fieldsOf = ({ failures }: Suspect): Shares => failures.sharesOf(({ symptom }) => symptom.fields);

/** A field that is wrong in fewer of its failures than this share may be so by another bug. */
const USUAL_SHARE = 0.2;

export const usualFieldsOf = (suspect: Suspect): string[] =>
  [...fieldsOf(suspect)].flatMap(([field, share]) => (share >= USUAL_SHARE ? [field] : []));

/** From 0 up: how far the same kinds of field are wrong. */
export const sharedFields = (a: Suspect, b: Suspect): number => overlapOf(fieldsOf(a), fieldsOf(b));

/** A change of flow and its delayed form are one piece of code. */
export const stemsOf = ({ failures }: Suspect): string[] => [
  ...new Set(instructionsIn(failures).map((each) => each.replace(/D$/, ""))),
];

/** A bug of a buffer may show in either direction. */
export const withoutDirection = ({ scope }: Suspect): Scope =>
  scope.filter((feature) => !feature.startsWith("wrapping "));

export const circumstancesOf = (suspect: Suspect): Scope =>
  withoutDirection(suspect).filter((feature) => isCircumstance(feature) && feature !== AGAIN);

export const meets = ({ failures }: Suspect, scope: Scope): boolean => failures.shareIn(scope) >= NEARLY_ALL;

/** The share of the cases in its scope that fail. */
export const rateOf = ({ failures, divider, scope }: Suspect): number =>
  failures.size / (failures.size + divider.passes.within(scope).size);
