import { entry } from "../counts.js";
import { Divider } from "./divide.js";
import type { Cluster, Evidence } from "./evidence.js";
import { isIncidental, mechanismsOf } from "./features.js";
import { NEARLY_ALL, Population, type Scope } from "./population.js";
import { CYCLES, FLOW, hides, mayExplain, STRAY, VALUE } from "./symptom.js";

/** Failures that go wrong in one way under one scope. A bug may leave several. */
export interface Suspect {
  /** It is the first feature of the scope, if there is one. */
  readonly title: string;
  readonly scope: Scope;
  readonly channel: string;
  readonly failures: Population<Cluster>;
  /** It has the passes that these failures were told from. */
  readonly divider: Divider<Cluster>;
  /** Set if it shows in any case, and so has no scope. */
  readonly isGeneral?: boolean;
  /** Set if its channel is a flag that the implementation seems to lack. */
  readonly isMissing?: boolean;
}

/** Above this rate of failure there is nothing to tell cases apart by. */
const GENERAL_RATE = 0.9;
const LEAST_LONE_SHARE = 0.5;
/** Fewer instructions than this may each have forgotten a flag. */
const LEAST_FOR_MISSING = 4;

/** Narrower scopes must be about this power of e times as dense. Among several instructions most are only victims. */
const GAIN_OF_A_SPLIT = { lone: 0.8, joint: 1.5 };

export const instructionsIn = ({ counts }: Population): string[] =>
  [...counts.keys()].filter((feature) => feature.startsWith("instruction "));

export const mannerIn = ({ symptom }: Cluster, channel: string): string | undefined =>
  symptom.manners[symptom.channels.indexOf(channel)];

function byOwnSubject(failures: Population<Cluster>, channel: string, divider: Divider<Cluster>): Suspect[] {
  const groups = new Map<string, Cluster[]>();
  for (const cluster of failures.rows) {
    const { subject, features, purity } = cluster;
    const isOwn = (feature: string): boolean =>
      feature === `rule ${subject}` ||
      feature === `instruction ${subject}` ||
      (purity === "lone" && feature.startsWith("instruction "));
    entry(groups, features.find(isOwn) ?? subject, () => []).push(cluster);
  }
  return [...groups].map(([title, rows]) => {
    const scope = rows.every(({ features }) => features.includes(title)) ? [title] : [];
    return { title, scope, channel, failures: new Population(rows), divider };
  });
}

/** A corner of a mechanism is a condition, and the mechanism is the title. */
export function underMechanism(scope: Scope, failures: Population<Cluster>): Scope {
  // Among several instructions, the one that tells most may only set the stage.
  const corners = failures.rows[0]?.purity === "lone" ? scope.slice(0, 1) : scope;
  const mechanism = corners.flatMap(mechanismsOf).find((each) => failures.shareIn([each]) >= NEARLY_ALL);
  return mechanism ? [...new Set([mechanism, ...scope])] : scope;
}

const suspectsIn = (all: Population<Cluster>, channel: string, divider: Divider<Cluster>): Suspect[] =>
  divider.divide(all).flatMap(({ scope: found, failures }) => {
    const scope = underMechanism(found, failures);
    const [title] = scope;
    return title === undefined
      ? byOwnSubject(failures, channel, divider)
      : [{ title, scope, channel, failures, divider }];
  });

/** Many instructions should set it, none did, and none changed it to 1 by mistake. */
function isMissing(channel: string, failures: Population<Cluster>, { written }: Evidence): boolean {
  if ([FLOW, VALUE, CYCLES].includes(channel) || written.has(channel.replace(/.*\./, ""))) return false;
  const isRaised = (cluster: Cluster): boolean => mannerIn(cluster, channel) === `${STRAY} 1`;
  return instructionsIn(failures).length >= LEAST_FOR_MISSING && !failures.rows.some(isRaised);
}

/** Among cases of one instruction. Each channel is looked at apart, so that a wrong carry cannot hide a wrong sum. */
export function loneSuspects(clusters: readonly Cluster[], evidence: Evidence, arePicked: boolean): Suspect[] {
  const { lone, several } = evidence.passed;
  // A run of programs alone has too few passes of one instruction to compare with.
  const contrast = lone.size < LEAST_LONE_SHARE * several.size ? lone.plus(several) : lone;
  return [...new Set(clusters.flatMap(({ symptom }) => symptom.channels))].sort().flatMap((channel): Suspect[] => {
    const failures = new Population(clusters.filter(({ symptom }) => symptom.channels.includes(channel)));
    const rightHere = clusters.filter(({ symptom }) => !symptom.channels.some((wrong) => hides(wrong, channel)));
    const passes = contrast.plus(new Population(rightHere));
    const divider = new Divider<Cluster>(passes, (feature) => mayExplain(feature, channel), GAIN_OF_A_SPLIT.lone);
    const whole = { scope: [], channel, failures, divider, isGeneral: true };
    if (!arePicked && isMissing(channel, failures, evidence))
      return [{ ...whole, title: `${channel} is never written`, isMissing: true }];
    if (failures.size < GENERAL_RATE * (failures.size + passes.size)) return suspectsIn(failures, channel, divider);
    const apart = byOwnSubject(failures, channel, divider);
    return apart.length > 2 && !arePicked ? [{ ...whole, title: `nearly every ${evidence.op} case` }] : apart;
  });
}

/** Among cases of several instructions. What goes wrong there depends on the bystanders, so only cycles are set apart. */
export function jointSuspects(clusters: readonly Cluster[], { passed }: Evidence): Suspect[] {
  const isOfCycles = ({ symptom }: Cluster): boolean => symptom.fields.join() === CYCLES;
  const wayOf = ({ symptom }: Cluster): string => symptom.fields.join();
  return [VALUE, CYCLES].flatMap((channel) => {
    const isAllowed = (feature: string): boolean => mayExplain(feature, channel) && !isIncidental(feature);
    const failures = new Population(clusters.filter((each) => isOfCycles(each) === (channel === CYCLES)));
    return suspectsIn(failures, channel, new Divider(passed.several, isAllowed, GAIN_OF_A_SPLIT.joint, wayOf));
  });
}
