import { addTo, entry, ranked } from "../counts.js";
import { namesOneThing } from "./divide.js";
import { NEARLY_ALL, Population } from "./population.js";
import { INCIDENTAL, instructionsIn, type Suspect, underMechanism } from "./suspects.js";

// A bug in shared code may reach only some of the instructions that a feature names, so the feature looks too broad.
// It then leaves several suspects that go wrong in one field, and have too much in common for chance.

/** So many instructions, and this share of their kind, make a bug of the kind. */
const [LEAST_SIBLINGS, LEAST_SHARE] = [3, 0.3];
/** A state or a prefix that a case may or may not have, whatever its instruction. */
const MODE =
  /^(little-endian memory|high registers|exception mode|scaling|saturation mode|wrapping .*|.* addressing|.* across .*)$/;

function mainFieldOf({ failures }: Suspect): string | undefined {
  const counts = new Map<string, number>();
  for (const { symptom, count } of failures.rows) addTo(counts, symptom.fields[0] ?? "", count);
  return ranked(counts)[0]?.name;
}

/** Makes one bug of those that need the same mode, and of those in many instructions of one kind. */
export function unite(bugs: readonly Suspect[][], passes: Population): Suspect[][] {
  const alike = new Map<string, { feature: string; channel: string; kin: Suspect[][] }>();
  for (const bug of bugs) {
    const [first] = bug as [Suspect];
    const { scope, channel, failures } = first;
    if (scope.length === 0 || failures.rows[0]?.purity !== "lone") continue;
    const isShared = (feature: string): boolean =>
      MODE.test(feature)
        ? scope.includes(feature)
        : namesOneThing(first.title) && !namesOneThing(feature) && !INCIDENTAL.test(feature);
    const symptom = `${channel} ${mainFieldOf(first)}`;
    for (const [feature, count] of failures.counts) {
      if (count >= NEARLY_ALL * failures.size && isShared(feature))
        entry(alike, `${symptom} ${feature}`, () => ({ feature, channel, kin: [] })).kin.push(bug);
    }
  }
  const kindSize = (feature: string): number => instructionsIn(passes.within([feature])).length;
  const [best] = [...alike.values()]
    .filter(({ feature, kin }) =>
      MODE.test(feature)
        ? kin.length > 1
        : kin.length >= LEAST_SIBLINGS && kin.length >= LEAST_SHARE * kindSize(feature),
    )
    .sort((a, b) => b.kin.length - a.kin.length || passes.countOf(a.feature) - passes.countOf(b.feature));
  if (!best) return [...bugs];
  const { feature, channel, kin } = best;
  const failures = new Population(kin.flatMap(([first]) => first?.failures.rows ?? []));
  const scope = underMechanism([feature], failures);
  const united = [{ title: scope[0] ?? feature, scope, channel, failures }, ...kin.flat()];
  return unite([united, ...bugs.filter((bug) => !kin.includes(bug))], passes);
}
