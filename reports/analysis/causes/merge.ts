import { sumBy } from "../../../support/lists.js";
import { addTo, byText } from "../counts.js";
import { namesOneThing } from "./divide.js";
import type { Cluster } from "./evidence.js";
import { NEARLY_ALL } from "./population.js";
import { instructionsIn, mannerIn, type Suspect } from "./suspects.js";
import { CYCLES, controlFieldsOf, FLOW, VALUE } from "./symptom.js";

// Decides which suspects are one bug. Each test asks whether a part belongs to a whole.

const [MOST, SOME, FEW] = [0.5, 0.25, 0.1];
/** So few failures say little about their own cause. */
const HANDFUL = 3;
/** The instructions of each get their flags from one piece of code. */
const ADDERS = ["additions", "subtractions"];

function sharesOf({ failures }: Suspect, keyOf: (cluster: Cluster) => string): Map<string, number> {
  const shares = new Map<string, number>();
  for (const cluster of failures.rows) addTo(shares, keyOf(cluster), cluster.count / failures.size);
  return shares;
}

/** From 0 to 1: how far two suspects go wrong in the same ways. */
function likeness(a: Suspect, b: Suspect): number {
  const [own, other] = [a, b].map((each) =>
    sharesOf(each, (cluster) =>
      isJoint(a) ? controlFieldsOf(cluster.symptom) : (mannerIn(cluster, each.channel) ?? ""),
    ),
  );
  return sumBy([...(own ?? [])], ([manner, share]) => (manner ? Math.min(share, other?.get(manner) ?? 0) : 0));
}

const isFlag = ({ channel }: Suspect): boolean => channel !== VALUE && channel !== FLOW;
/** Each comparison has code of its own for T. */
const isResult = (suspect: Suspect): boolean => !isFlag(suspect) || suspect.channel === "SR.T";
const isJoint = ({ failures }: Suspect): boolean => failures.rows[0]?.purity !== "lone";

/** The share of a suspect's failures in which another's fields are wrong too. */
function shareWithFieldsOf(part: Suspect, whole: Suspect): number {
  const fields = new Set(part.failures.rows.flatMap(({ symptom }) => symptom.fields));
  return sharesOf(whole, ({ symptom }) => String(symptom.fields.some((field) => fields.has(field)))).get("true") ?? 0;
}

/** A change of flow and its delayed form are one piece of code. */
const stemsOf = ({ failures }: Suspect): Set<string> =>
  new Set(instructionsIn(failures).map((each) => each.replace(/D$/, "")));

/** The instruction table of Appendix A that most of its failures are from. */
const groupsOf = ({ failures }: Suspect): string[] =>
  [...failures.counts].flatMap(([feature, count]) =>
    feature.endsWith(" instructions") && count >= MOST * failures.size ? [feature] : [],
  );

/** The share of each one's failures that lie in the scope of the other. */
const sharesInScope = (part: Suspect, whole: Suspect): [inside: number, around: number] => [
  part.failures.shareIn(whole.scope),
  whole.failures.shareIn(part.scope),
];

function isAmong(part: Suspect, whole: Suspect): boolean {
  const stems = stemsOf(whole);
  return [...stemsOf(part)].every((each) => stems.has(each));
}

const ratioOf = (part: Suspect, whole: Suspect): number => part.failures.size / whole.failures.size;
const isNear = (part: Suspect, whole: Suspect): boolean => part.failures.shareIn([whole.title]) >= NEARLY_ALL;

/** A bug that spoils a result sometimes spoils only the flag that follows from it. */
function isInOtherChannel(part: Suspect, whole: Suspect): boolean {
  const [[inside, around], ratio] = [sharesInScope(part, whole), ratioOf(part, whole)];
  if (isFlag(whole) && !isFlag(part)) return inside >= NEARLY_ALL && ratio <= FEW;
  if (inside < NEARLY_ALL) return around >= NEARLY_ALL && ratio <= SOME && isAmong(part, whole);
  const shared = shareWithFieldsOf(part, whole);
  return around >= MOST || shared >= FEW || (ratio <= FEW && shared > 0);
}

/** One instruction that stands out from a mechanism has a bug of its own, unless it is one of many that do. */
function standsOut(part: Suspect, whole: Suspect, all: readonly Suspect[]): boolean {
  if (namesOneThing(whole.title) || part.failures.size <= HANDFUL || stemsOf(part).size !== 1) return false;
  if (!isAmong(part, whole)) {
    const isBeside = (each: Suspect): boolean =>
      each !== whole && !isJoint(each) && each.channel === whole.channel && isNear(each, whole);
    return isResult(part) && all.filter(isBeside).length < HANDFUL;
  }
  const isApart = ratioOf(part, whole) > FEW || part.failures.shareIn(whole.scope) < MOST;
  return isApart && (isResult(part) || likeness(part, whole) < NEARLY_ALL);
}

/** A bug that depends on values fails most densely under some narrow feature, and leaves a trail around it. */
function isSpotOrTrail(part: Suspect, whole: Suspect): boolean {
  const ratio = ratioOf(part, whole);
  if (ratio <= FEW && isNear(part, whole)) return likeness(part, whole) > 0;
  if (part.failures.shareIn(whole.scope) >= NEARLY_ALL) return ratio <= 1 / SOME && likeness(part, whole) >= MOST;
  if (ratio > SOME || namesOneThing(whole.title)) return false;
  if (!isFlag(part)) return part.failures.size <= HANDFUL && isAmong(part, whole) && likeness(part, whole) >= MOST;
  // Instructions share the code for a flag more widely than any feature says.
  return groupsOf(part).some((group) => groupsOf(whole).includes(group)) && likeness(part, whole) >= NEARLY_ALL;
}

function isLonePart(part: Suspect, whole: Suspect, all: readonly Suspect[]): boolean {
  if (stemsOf(whole).size === 1 && isAmong(part, whole)) return true;
  if (part.channel !== whole.channel) return isInOtherChannel(part, whole);
  const areBoth = (kin: string): boolean =>
    [part, whole].every(({ failures }) => failures.shareIn([kin]) >= NEARLY_ALL);
  if (isFlag(part) && ADDERS.some(areBoth) && likeness(part, whole) > MOST) return ratioOf(part, whole) <= 1;
  return isSpotOrTrail(part, whole) && !standsOut(part, whole, all);
}

/** For two suspects of which one at least needs several instructions. */
function isJointPart(part: Suspect, whole: Suspect): boolean {
  const [[, around], ratio] = [sharesInScope(part, whole), ratioOf(part, whole)];
  if (!isJoint(part)) return around >= SOME || (ratio <= FEW && part.failures.size <= HANDFUL);
  if (isJoint(whole)) return ratio <= 1 / SOME && (ratio <= FEW || around >= SOME || likeness(part, whole) >= MOST);
  // An instruction cannot be cut out of a slot or from before its exception, so its own bug may seem to need them.
  const isOfOne = namesOneThing(part.title) && namesOneThing(whole.title) && whole.failures.countOf(part.title) > 0;
  return isOfOne || around >= MOST || (ratio <= FEW && shareWithFieldsOf(part, whole) > 0);
}

function isPartOf(part: Suspect, whole: Suspect, all: readonly Suspect[]): boolean {
  // A wrong jump may show as nothing but wrong cycles, but seldom.
  const isSeldom = part.channel === CYCLES && ratioOf(part, whole) <= FEW;
  if ((part.channel === CYCLES) !== (whole.channel === CYCLES) && !isSeldom) return false;
  if (part.title === whole.title && (namesOneThing(part.title) || part.channel === whole.channel)) return true;
  if (part.scope.length === 0 || whole.scope.length === 0) return false;
  return isJoint(part) || isJoint(whole)
    ? isNear(part, whole) && isJointPart(part, whole)
    : isLonePart(part, whole, all);
}

/** Groups of suspects. The first of each takes in the others, and names them. */
export function merge(suspects: readonly Suspect[]): Suspect[][] {
  const order = suspects.toSorted((a, b) => a.failures.size - b.failures.size || byText(a.title, b.title));
  const groups = new Map(order.map((each) => [each, [each]]));
  const leaderOf = (suspect: Suspect): Suspect =>
    [...groups].find(([, group]) => group.includes(suspect))?.[0] ?? suspect;
  for (const part of order) {
    const whole = order.findLast((each) => leaderOf(each) !== part && isPartOf(part, each, order));
    if (!whole) continue;
    groups.get(leaderOf(whole))?.push(...(groups.get(part) ?? []));
    groups.delete(part);
  }
  return [...groups.values()].reverse();
}
