import { holdsTogether, isAddressMode, isCircumstance, isIncidental, isShared, namesOneThing } from "./features.js";
import {
  circumstancesOf,
  isFlag,
  isJoint,
  likeness,
  likenessOfValues,
  meets,
  rateOf,
  sharedFields,
  stemsOf,
  withoutDirection,
} from "./likeness.js";
import { NEARLY_ALL, type Population, type Scope } from "./population.js";
import type { Suspect } from "./suspects.js";
import { CYCLES, FLOW } from "./symptom.js";

// Each reason says whether a part is one bug with a whole that has at least as many failures.

type Reason = (part: Suspect, whole: Suspect) => boolean;

const [MOST, SOME, FEW, SELDOM] = [0.5, 0.25, 0.1, 0.03];
/** Of likeness. A flag can be wrong in only four ways, so two bugs are often half alike. */
const [SAME, SIMILAR] = [0.95, 0.6];
/** So few failures say little about their own cause. */
const HANDFUL = 3;
/** The instructions of each get their flags from one piece of code. */
const ADDERS = ["additions", "subtractions"];

const ratioOf = (part: Suspect, whole: Suspect): number => part.failures.size / whole.failures.size;
/** Each comparison has code of its own for T. */
const isCommonFlag = (suspect: Suspect): boolean => isFlag(suspect) && suspect.channel !== "SR.T";
const isOfOne = (suspect: Suspect): boolean => stemsOf(suspect).length === 1;
const kindsOf = ({ scope }: Suspect): Scope => scope.filter((feature) => !isCircumstance(feature));
const liesIn: Reason = (part, whole) => meets(part, withoutDirection(whole));

/** The shared circumstances of one suspect that another does not meet. The modes of addressing are too many to tell by. */
const beyond = (own: Suspect, other: Suspect): Scope =>
  circumstancesOf(own).filter((each) => isShared(each) && !isAddressMode(each) && !meets(other, [each]));

/** Such as the byte order, under whichever instruction. */
const sharesCircumstance: Reason = (part, whole) =>
  circumstancesOf(whole).some((each) => isShared(each) && meets(part, [each])) &&
  beyond(whole, part).length + beyond(part, whole).length === 0 &&
  (isJoint(part) || (part.channel === whole.channel ? sharedFields(part, whole) >= FEW : !isFlag(whole)));

/** A bug that spoils a result sometimes spoils only the flag that follows from it, and a wrong jump a value. */
const follows: Reason = (part, whole) => {
  if (part.channel === whole.channel || isFlag(whole)) return false;
  const ratio = ratioOf(part, whole);
  if (liesIn(whole, part))
    return liesIn(part, whole) || (ratio <= SOME && meets(part, kindsOf(whole)) && !isOfOne(whole));
  return liesIn(part, whole) && (ratio <= FEW || (ratio <= SOME && sharedFields(part, whole) >= FEW));
};

export const isOneInstruction: Reason = (part, whole) => isOfOne(whole) && `${stemsOf(part)}` === `${stemsOf(whole)}`;

/** An instruction that fails about as often without some circumstance does not need it. */
const failsAnyhow: Reason = (part, whole) =>
  isOneInstruction(part, whole) &&
  part.channel === whole.channel &&
  circumstancesOf(whole).length === 0 &&
  rateOf(whole) >= MOST * rateOf(part);

/** One instruction that fails unlike the mechanism around it has a bug of its own. */
function standsOut(one: Suspect, mechanism: Suspect): boolean {
  if (!isOfOne(one) || one.failures.size <= HANDFUL) return false;
  const conditions = circumstancesOf(mechanism);
  if (!isCommonFlag(one)) return conditions.length > 0 ? !meets(one, conditions) : ratioOf(one, mechanism) > FEW;
  const isAlways = rateOf(one) >= NEARLY_ALL && rateOf(mechanism) < MOST;
  return isAlways || likeness(one, mechanism) < (meets(one, conditions) ? SIMILAR : SAME);
}

/** A bug that depends on values fails most densely in some narrow scope, and leaves a trail around it. */
const isSpotOrTrail: Reason = (part, whole) =>
  part.channel === whole.channel &&
  !isCommonFlag(part) &&
  likeness(part, whole) >= MOST &&
  ((liesIn(part, whole) && !standsOut(part, whole)) || (liesIn(whole, part) && !standsOut(whole, part)));

/** Instructions share the code for a flag more widely than any feature says. */
const isSameFlag: Reason = (part, whole) => {
  if (!isCommonFlag(part) || part.channel !== whole.channel) return false;
  if (ADDERS.some((kin) => meets(part, [kin]) && meets(whole, [kin])) && likeness(part, whole) > SIMILAR) return true;
  const isOfOneKind = (a: Suspect, b: Suspect): boolean => circumstancesOf(a).length === 0 && meets(b, a.scope);
  const areOfOneKind = isOfOneKind(part, whole) || isOfOneKind(whole, part);
  return (
    (areOfOneKind ? likenessOfValues : likeness)(part, whole) >= NEARLY_ALL &&
    !standsOut(part, whole) &&
    !standsOut(whole, part)
  );
};

/** Two instructions that always fail may be all there is of some kind, as BSRD and JSRD are of delayed calls. */
const completesAKind: Reason = (part, whole) => {
  const isWhole = (each: Suspect): boolean => isOfOne(each) && rateOf(each) >= NEARLY_ALL;
  if (part.channel !== whole.channel || !isWhole(part) || !isWhole(whole) || likeness(part, whole) < NEARLY_ALL)
    return false;
  const failures = part.failures.plus(whole.failures);
  return rateOf({ ...whole, failures, scope: whole.divider.scopeOf(failures) }) >= NEARLY_ALL;
};

const isFringe: Reason = (part, whole) =>
  part.failures.size <= HANDFUL &&
  ratioOf(part, whole) <= SOME &&
  meets(part, [whole.title]) &&
  sharedFields(part, whole) > 0;

/** An instruction cannot be cut out of a slot or from before its exception, so its own bug may seem to need them. */
const isHeldTogether: Reason = (part, whole) => {
  if (!isJoint(part)) return meets(part, [whole.title]) && liesIn(whole, part);
  if (liesIn(part, whole) && meets(whole, circumstancesOf(part))) return !whole.title.startsWith("setting ");
  const conditions = circumstancesOf(whole).filter(
    (each) => isShared(each) && !isIncidental(each) && !isAddressMode(each),
  );
  const isHeld = part.failures.rows.every(({ features }) => features.some(holdsTogether));
  const isNeeded = (scope: Scope): boolean =>
    scope.length > 0 &&
    meets(part, scope) &&
    part.divider.passes.within(part.scope.filter((each) => !scope.includes(each))).shareIn(scope) <= MOST;
  return isHeld && (isNeeded(conditions) || (namesOneThing(whole.title) && isNeeded(whole.scope)));
};

/** The narrower is a dense spot of the other, or goes wrong like it. */
const isNested: Reason = (part, whole) =>
  liesIn(part, whole) && (liesIn(whole, part) || ratioOf(part, whole) <= FEW || likeness(part, whole) >= MOST);

/** The victims differ, and something that few cases have is in them all. */
const sharesRarity: Reason = (part, whole) => {
  const { passes } = whole.divider;
  const isShown = (shareIn: (cases: Population) => number): boolean =>
    [part, whole].every(({ failures }) => shareIn(failures) >= NEARLY_ALL) && shareIn(passes) < SELDOM;
  // Every case of an interrupt has some rare features, whatever its bug.
  const features = whole.failures.rows[0]?.hasDevices ? [] : whole.scope;
  return (
    features.some((feature) => isShown((cases) => cases.shareIn([feature]))) ||
    stemsOf(whole).some((stem) => isShown((cases) => (cases.countOf(stem) + cases.countOf(`${stem}D`)) / cases.size))
  );
};

/** A handful of failures may share anything by chance. */
const surely =
  (reason: Reason): Reason =>
  (part, whole) =>
    part.failures.size > HANDFUL && reason(part, whole);

/** One instruction shows what several do, such as a loop count that is cut short. */
const isBothAloneAndNot: Reason = (part, whole) =>
  part.scope.some((each) => isShared(each) && meets(whole, [each])) && sharesCircumstance(part, whole);

/** By how many of the two need several instructions, the strongest first. */
const REASONS: readonly (readonly Reason[])[] = [
  [
    failsAnyhow,
    surely(sharesCircumstance),
    follows,
    isOneInstruction,
    sharesCircumstance,
    isSpotOrTrail,
    isSameFlag,
    completesAKind,
    isFringe,
  ],
  [isHeldTogether, surely(isBothAloneAndNot)],
  [sharesCircumstance, isNested, surely(sharesRarity), isFringe],
];

const isVague = (suspect: Suspect): boolean =>
  !isJoint(suspect) && !suspect.isGeneral && !suspect.scope.some(isShared) && rateOf(suspect) < SELDOM;

/** A bug in the flow whose circumstance has no feature strikes a few cases of every instruction. */
const isScattered: Reason = (part, whole) => [part, whole].every((each) => each.channel === FLOW && isVague(each));

/** A wrong jump may show as nothing but wrong cycles, but seldom. */
const mayBeOne: Reason = (part, whole) =>
  (part.channel === CYCLES) === (whole.channel === CYCLES) || (part.channel === CYCLES && ratioOf(part, whole) <= FEW);

/** The first of some larger suspects for which there is the strongest reason that a part belongs to it. */
export function wholeOf(part: Suspect, larger: readonly Suspect[]): Suspect | undefined {
  const wholes = larger.filter((whole) => mayBeOne(part, whole));
  const haveScopes = (whole: Suspect): boolean => part.scope.length > 0 && whole.scope.length > 0;
  for (const [joints, reasons] of REASONS.entries()) {
    const fitting = wholes.filter(
      (whole) => haveScopes(whole) && Number(isJoint(part)) + Number(isJoint(whole)) === joints,
    );
    for (const reason of reasons) {
      const whole = fitting.find((each) => reason(part, each));
      if (whole) return whole;
    }
  }
  return wholes.find((whole) => (!haveScopes(whole) && whole.title === part.title) || isScattered(part, whole));
}
