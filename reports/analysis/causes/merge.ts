import { byText, entry } from "../counts.js";
import { holdsTogether, isCircumstance, isIncidental, isShared, namesOneThing } from "./features.js";
import { circumstancesOf, isFlag, isJoint, likeness, likenessOfValues, meets, rateOf, sharedFields, stemsOf } from "./likeness.js";
import { NEARLY_ALL, Population, type Scope } from "./population.js";
import { instructionsIn, type Suspect, underMechanism } from "./suspects.js";
import { CYCLES } from "./symptom.js";

// Decides which suspects are one bug. Each reason says whether a part belongs to a larger whole.

const [SAME, MOST, SOME, FEW] = [0.95, 0.5, 0.25, 0.1];
/** So few failures say little about their own cause. */
const HANDFUL = 3;
/** So many instructions, and this share of their kind, make a bug of the kind. */
const [LEAST_SIBLINGS, LEAST_SHARE] = [3, 0.3];

/** The instructions of each get their flags from one piece of code. */
const ADDERS = ["additions", "subtractions"];

type Reason = (part: Suspect, whole: Suspect) => boolean;

const ratioOf = (part: Suspect, whole: Suspect): number => part.failures.size / whole.failures.size;
/** Each comparison has code of its own for T. */
const isCommonFlag = (suspect: Suspect): boolean => isFlag(suspect) && suspect.channel !== "SR.T";
const isOfOne = (suspect: Suspect): boolean => stemsOf(suspect).length === 1;
const withoutDirection = ({ scope }: Suspect): Scope => scope.filter((feature) => !feature.startsWith("wrapping "));
const kindsOf = ({ scope }: Suspect): Scope => scope.filter((feature) => !isCircumstance(feature));
const liesIn: Reason = (part, whole) => meets(part, withoutDirection(whole));

/** The shared circumstances of one suspect that another does not meet. The modes of addressing are too many to tell by. */
const beyond = (own: Suspect, other: Suspect): Scope =>
  circumstancesOf(own).filter((each) => isShared(each) && !each.startsWith("(") && !meets(other, [each]));

/** Such as the byte order, under whichever instruction. */
const sharesCircumstance: Reason = (part, whole) =>
  circumstancesOf(whole).some((each) => isShared(each) && meets(part, [each])) &&
  beyond(whole, part).length + beyond(part, whole).length === 0 &&
  (isJoint(part) || (isFlag(part) ? !isFlag(whole) || part.channel === whole.channel : sharedFields(part, whole) >= FEW));

/** A bug that spoils a result sometimes spoils only the flag that follows from it, and a wrong jump a value. */
const follows: Reason = (part, whole) => {
  if (part.channel === whole.channel || isFlag(whole)) return false;
  const ratio = ratioOf(part, whole);
  if (liesIn(whole, part)) return liesIn(part, whole) || (ratio <= SOME && meets(part, kindsOf(whole)) && !isOfOne(whole));
  return liesIn(part, whole) && (ratio <= FEW || (ratio <= SOME && sharedFields(part, whole) >= FEW));
};

const isOneInstruction: Reason = (part, whole) => isOfOne(whole) && `${stemsOf(part)}` === `${stemsOf(whole)}`;

/** One instruction that fails unlike the mechanism around it has a bug of its own. */
function standsOut(one: Suspect, mechanism: Suspect): boolean {
  if (!isOfOne(one) || one.failures.size <= HANDFUL) return false;
  const conditions = circumstancesOf(mechanism);
  if (!isCommonFlag(one)) return conditions.length > 0 ? !meets(one, conditions) : ratioOf(one, mechanism) > FEW;
  const isAlways = rateOf(one) >= NEARLY_ALL && rateOf(mechanism) < MOST;
  return isAlways || likeness(one, mechanism) < (meets(one, conditions) ? MOST + FEW : SAME);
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
  if (ADDERS.some((kin) => meets(part, [kin]) && meets(whole, [kin])) && likeness(part, whole) > MOST) return true;
  const areOfOneKind = meets(part, kindsOf(whole)) || meets(whole, kindsOf(part));
  return (areOfOneKind ? likenessOfValues : likeness)(part, whole) >= NEARLY_ALL && !standsOut(part, whole) && !standsOut(whole, part);
};

const isFringe: Reason = (part, whole) =>
  part.failures.size <= HANDFUL && ratioOf(part, whole) <= SOME && meets(part, [whole.title]) && sharedFields(part, whole) > 0;

/** An instruction cannot be cut out of a slot or from before its exception, so its own bug may seem to need them. */
const isHeldTogether: Reason = (part, whole) => {
  if (!isJoint(part)) return meets(part, [whole.title]) && liesIn(whole, part);
  if (liesIn(part, whole) && meets(whole, circumstancesOf(part))) return !whole.title.startsWith("setting ");
  const conditions = circumstancesOf(whole).filter(isShared);
  const isHeld = part.failures.rows.every(({ features }) => features.some(holdsTogether));
  const isNeeded = (scope: Scope): boolean =>
    scope.length > 0 && meets(part, scope) && part.divider.passes.within(part.scope.filter((each) => !scope.includes(each))).shareIn(scope) <= MOST;
  return isHeld && (isNeeded(conditions.filter((each) => !isIncidental(each))) || (namesOneThing(whole.title) && isNeeded(whole.scope)));
};

const isNested: Reason = (part, whole) =>
  liesIn(part, whole) && (liesIn(whole, part) || ratioOf(part, whole) <= FEW || likeness(part, whole) >= MOST);

const among =
  (joints: number, reason: Reason): Reason =>
  (part, whole) =>
    Number(isJoint(part)) + Number(isJoint(whole)) === joints && part.scope.length > 0 && whole.scope.length > 0 && reason(part, whole);

/** The strongest first. */
const REASONS: readonly Reason[] = [
  among(0, (part, whole) => part.failures.size > HANDFUL && sharesCircumstance(part, whole)),
  ...[follows, isOneInstruction, sharesCircumstance, isSpotOrTrail, isSameFlag, isFringe].map((each) => among(0, each)),
  among(1, isHeldTogether),
  among(1, (part, whole) => part.failures.size > HANDFUL && part.scope.some((each) => isShared(each) && meets(whole, [each])) && sharesCircumstance(part, whole)),
  ...[sharesCircumstance, isNested].map((each) => among(2, each)),
  (part, whole) => part.title === whole.title && part.scope.length + whole.scope.length < 2,
];

/** A wrong jump may show as nothing but wrong cycles, but seldom. */
const mayBeOne: Reason = (part, whole) =>
  (part.channel === CYCLES) === (whole.channel === CYCLES) || (part.channel === CYCLES && ratioOf(part, whole) <= FEW);

/** A bug in shared code may reach only some instructions of a kind, and then looks like a bug in each. */
function withSiblingsAsOne(bugs: readonly Suspect[][]): Suspect[][] {
  const kinds = new Map<string, { feature: string; siblings: Suspect[][] }>();
  for (const bug of bugs) {
    const first = bug[0] as Suspect;
    if (isJoint(first) || !namesOneThing(first.title)) continue;
    const symptom = `${first.channel} ${first.failures.rows[0]?.symptom.fields[0]}`;
    for (const feature of first.failures.counts.keys())
      if (meets(first, [feature]) && !namesOneThing(feature) && !isIncidental(feature) && (!isCircumstance(feature) || first.scope.includes(feature)))
        entry(kinds, `${symptom} ${feature}`, () => ({ feature, siblings: [] })).siblings.push(bug);
  }
  const passesOf = ({ feature, siblings }: { feature: string; siblings: Suspect[][] }): Population =>
    (siblings[0]?.[0] as Suspect).divider.passes.within([feature]);
  const [best] = [...kinds.values()]
    .filter(({ siblings }) => siblings.length >= LEAST_SIBLINGS)
    .filter((kind) => isCircumstance(kind.feature) || kind.siblings.length >= LEAST_SHARE * instructionsIn(passesOf(kind)).length)
    .sort((a, b) => b.siblings.length - a.siblings.length || passesOf(a).size - passesOf(b).size);
  return best ? withSiblingsAsOne([best.siblings.flat(), ...bugs.filter((bug) => !best.siblings.includes(bug))]) : [...bugs];
}

/** What seems to be one bug. */
export interface Bug {
  readonly title: string;
  readonly scope: Scope;
  /** The ways in which it shows, the main one first. */
  readonly suspects: readonly Suspect[];
}

/** It is named by its main suspect, unless the others of that channel lie elsewhere. */
function named(members: readonly Suspect[]): Bug {
  const suspects = members.toSorted((a, b) => Number(isJoint(a)) - Number(isJoint(b)));
  const main = members[0] as Suspect;
  const kin = suspects.filter((each) => each.channel === main.channel && isJoint(each) === isJoint(main));
  const failures = new Population(kin.flatMap((each) => each.failures.rows));
  const common = main.scope.filter((feature) => failures.shareIn([feature]) >= NEARLY_ALL);
  const isOfOneInstruction = kin.every((each) => isOneInstruction(each, main));
  const wider = common.length > 0 || isOfOneInstruction ? common : main.divider.scopeOf(failures, NEARLY_ALL);
  const scope = wider.length > 0 && main.scope.length > 0 ? underMechanism(wider, failures) : main.scope;
  return { title: scope[0] ?? main.title, scope, suspects: members };
}

/** Each suspect, from the largest down, joins the bug for which it has the strongest reason. */
export function merge(suspects: readonly Suspect[]): Bug[] {
  const order = suspects.toSorted((a, b) => b.failures.size - a.failures.size || byText(a.title, b.title));
  const bugOf = new Map<Suspect, Suspect[]>();
  for (const part of order) {
    const wholes = [...bugOf.keys()].filter((whole) => mayBeOne(part, whole));
    const whole = REASONS.reduce<Suspect | undefined>(
      (found, reason) => found ?? wholes.find((each) => reason(part, each)),
      undefined,
    );
    const bug = (whole && bugOf.get(whole)) ?? [];
    bug.push(part);
    bugOf.set(part, bug);
  }
  return withSiblingsAsOne([...new Set(bugOf.values())]).map(named);
}
