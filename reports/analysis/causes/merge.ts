import { byText, entry } from "../counts.js";
import { isCircumstance, isIncidental, namesAUnit, namesOneThing } from "./features.js";
import { isJoint, meets } from "./likeness.js";
import { NEARLY_ALL, Population, type Scope } from "./population.js";
import { isOneInstruction, wholeOf } from "./reasons.js";
import { instructionsIn, type Suspect, underMechanism } from "./suspects.js";

/** What seems to be one bug. */
export interface Bug {
  readonly title: string;
  readonly scope: Scope;
  /** The ways in which it shows, the main one first. */
  readonly suspects: readonly Suspect[];
}

/** So many instructions, and this share of their kind, make a bug of the kind. */
const [LEAST_SIBLINGS, LEAST_SHARE] = [3, 0.3];

/** Bugs of one instruction each, with one feature and one wrong field in common. */
interface Kind {
  readonly feature: string;
  readonly passes: Population;
  readonly siblings: Suspect[][];
}

function kindsAmong(bugs: readonly Suspect[][]): Kind[] {
  const kinds = new Map<string, Kind>();
  for (const bug of bugs) {
    const main = bug[0] as Suspect;
    const { title, scope, channel, failures, divider } = main;
    if (isJoint(main) || !namesOneThing(title)) continue;
    for (const feature of failures.counts.keys()) {
      const isTelling = isCircumstance(feature) ? scope.includes(feature) : !namesOneThing(feature);
      if (!isTelling || isIncidental(feature) || !meets(main, [feature])) continue;
      const key = `${channel} ${failures.rows[0]?.symptom.fields[0]} ${feature}`;
      entry(
        kinds,
        key,
        (): Kind => ({ feature, passes: divider.passes.within([feature]), siblings: [] }),
      ).siblings.push(bug);
    }
  }
  return [...kinds.values()];
}

const isOneBug = ({ feature, passes, siblings: { length } }: Kind): boolean =>
  length >= LEAST_SIBLINGS && (isCircumstance(feature) || length >= LEAST_SHARE * instructionsIn(passes).length);

/** A bug in shared code may reach only some instructions of a kind, and then looks like a bug in each. */
function withSiblingsAsOne(bugs: readonly Suspect[][]): readonly Suspect[][] {
  const [best] = kindsAmong(bugs)
    .filter(isOneBug)
    .sort((a, b) => b.siblings.length - a.siblings.length || a.passes.size - b.passes.size);
  return best ? withSiblingsAsOne([best.siblings.flat(), ...bugs.filter((bug) => !best.siblings.includes(bug))]) : bugs;
}

/** A bug as one suspect: as much of its main scope as holds for the others like it, or else what they all share. */
function summed(suspects: readonly Suspect[]): Suspect {
  const main = suspects[0] as Suspect;
  const kin = suspects.filter((each) => each.channel === main.channel && isJoint(each) === isJoint(main));
  if (kin.length === 1) return main;
  const failures = new Population(kin.flatMap((each) => each.failures.rows));
  const common = main.scope.filter((feature) => failures.shareIn([feature]) >= NEARLY_ALL);
  const isOfOneInstruction = kin.every((each) => isOneInstruction(each, main));
  const wider = common.length > 0 || isOfOneInstruction ? common : main.divider.scopeOf(failures, NEARLY_ALL);
  const saysMore = main.scope.length > 0 && !wider.every(namesAUnit);
  const scope = saysMore ? underMechanism(wider, failures) : main.scope;
  return { ...main, title: scope[0] ?? main.title, scope, failures };
}

/** Each group, from the largest down, joins a larger one or stays a bug of its own. */
function joined(groups: readonly (readonly Suspect[])[]): Suspect[][] {
  const order = groups
    .map((members) => ({ members, part: summed(members) }))
    .sort(({ part: a }, { part: b }) => b.failures.size - a.failures.size || byText(a.title, b.title));
  const bugOf = new Map<Suspect, Suspect[]>();
  for (const { members, part } of order) {
    const whole = wholeOf(part, [...bugOf.keys()]);
    const bug = (whole && bugOf.get(whole)) ?? [];
    bug.push(...members);
    bugOf.set(part, bug);
  }
  return [...new Set(bugOf.values())];
}

/** The pieces of a bug may show what it is only together, so the bugs that they make are joined once more. */
export const merge = (suspects: readonly Suspect[]): Bug[] =>
  joined(withSiblingsAsOne(joined(suspects.map((each) => [each])))).map((members) => {
    const { title, scope } = summed(members);
    return { title, scope, suspects: members };
  });
