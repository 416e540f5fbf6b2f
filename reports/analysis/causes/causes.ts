import { MISTAKES } from "../../../suites/adapters/fault.js";
import { entry } from "../counts.js";
import { type Blame, blame } from "./blame.js";
import type { Cluster, Evidence, Purity } from "./evidence.js";
import { namesOneThing } from "./features.js";
import { type Bug, merge } from "./merge.js";
import { isIn, sizeOf } from "./population.js";
import { jointSuspects, loneSuspects, type Suspect } from "./suspects.js";
import { FLOW, flagOf } from "./symptom.js";

/** A bug, with all the failures that are put down to it. */
export interface Cause extends Bug {
  readonly members: Cluster[];
  /** The flag that the implementation seems to lack, as `--ignore` takes it, if that is the cause. */
  readonly missing?: string;
}

export interface Explanation {
  readonly causes: readonly Cause[];
  /** The failures that another cause could explain too. They make poor examples. */
  readonly ambiguous: ReadonlySet<Cluster>;
  /** The failures of several instructions that nobody has asked about, the least explained first. */
  readonly unasked: readonly Cluster[];
}

export const LEAK = "state left by an earlier case";

const plain = (title: string, members: Cluster[]): Cause => ({ title, scope: [], suspects: [], members });

function causeOf(bug: Bug): Cause {
  const { channel, failures, isMissing } = bug.suspects[0] as Suspect;
  const flags = new Set(
    failures.rows.flatMap(({ symptom }) => symptom.fields.filter((each) => flagOf(each) === channel)),
  );
  return { ...bug, members: [], missing: isMissing ? [...flags].sort().join() : undefined };
}

const fits = (cluster: Cluster, { scope, channel, failures }: Suspect): boolean =>
  scope.length > 0 &&
  isIn(cluster, scope) &&
  (failures.rows[0]?.purity === "lone" ? cluster.symptom.channels.includes(channel) : cluster.purity !== "lone");

/** Errors are grouped by the adapter's mistake alone. */
function mistakesIn(clusters: readonly Cluster[]): Cause[] {
  const causes = new Map<string, Cause>();
  for (const cluster of clusters) {
    const title = cluster.mistake && MISTAKES[cluster.mistake].title;
    if (title) entry(causes, title, () => plain(title, [])).members.push(cluster);
  }
  return [...causes.values()];
}

/** The errors that may come from words that a wrong jump led to. Not so those with a form that is refused by itself. */
function errorsOfJumps(clusters: readonly Cluster[], suspects: readonly Suspect[]): Cluster[] {
  const errors = clusters.filter(({ mistake }) => mistake === "error");
  const jumpsWrongly = (form: string): boolean =>
    suspects.some(({ channel, failures }) => channel === FLOW && failures.countOf(form) > 0);
  const forms = new Set(
    errors.flatMap(({ purity, features }) => (purity === "lone" ? features.filter(namesOneThing) : [])),
  );
  const refused = new Set([...forms].filter((form) => !jumpsWrongly(form)));
  return errors.filter(({ features }) => !features.some((each) => refused.has(each)));
}

/** Below this likelihood, a failure that cannot be taken apart is rather a sign of one more bug. */
const LEAST_LIKELIHOOD = 0.2;

const isUnexplained = ({ cluster, bug, likelihood }: Blame): boolean =>
  !cluster.mistake && (!bug || (cluster.hasDevices && likelihood < LEAST_LIKELIHOOD));

/** Failures whose features there was no room to keep go with most others of their subject. */
function withFeatureless(causes: readonly Cause[], clusters: readonly Cluster[]): Cause[] {
  const all = [...causes];
  const usual = new Map<string, Cause>();
  const usualFor = (subject: string): Cause => {
    const counts = causes.map(({ members }) => sizeOf(members.filter((each) => each.subject === subject)));
    const cause = causes[counts.indexOf(Math.max(...counts, 1))] ?? plain(subject, []);
    if (!all.includes(cause)) all.push(cause);
    return cause;
  };
  for (const cluster of clusters) entry(usual, cluster.subject, () => usualFor(cluster.subject)).members.push(cluster);
  return all;
}

/** A leak strikes anywhere, so what looks like several causes is one if their cases pass in a fresh process. */
function withLeaksAsOne(causes: readonly Cause[]): Cause[] {
  const countOf = ({ members }: Cause, alone: boolean): number =>
    members.filter(({ inquiry }) => inquiry?.alone === alone).length;
  const leak = plain(LEAK, []);
  const others = causes.map((cause) => {
    if (countOf(cause, false) === 0) return cause;
    const isWhole = countOf(cause, true) === 0;
    const leaks = new Set(isWhole ? cause.members : cause.members.filter(({ inquiry }) => inquiry?.alone === false));
    for (const member of leaks) leak.members.push(member);
    return { ...cause, members: cause.members.filter((member) => !leaks.has(member)) };
  });
  return [leak, ...others];
}

/**
 * Gives each failure to one cause. Cases of one instruction come first, as they say most. Then come those that need
 * several, and the rest are blamed on what they run into. Cases that `arePicked` for having failed show no rates.
 */
export function explain(evidence: Evidence, arePicked: boolean): Explanation {
  const clusters = evidence.clusters();
  if (clusters.length === 0) return { causes: [], ambiguous: new Set(), unasked: [] };
  const judged = (purity: Purity): Cluster[] => clusters.filter((each) => !each.mistake && each.purity === purity);
  const suspects = [...loneSuspects(judged("lone"), evidence, arePicked), ...jointSuspects(judged("core"), evidence)];
  const several = judged("mixed");
  const featureless = several.filter(({ features }) => features.length === 0);
  const mixed = [...several.filter(({ features }) => features.length > 0), ...errorsOfJumps(clusters, suspects)];
  let bugs = merge(suspects);
  const guesses = blame(mixed, bugs, evidence.passed.several);
  const unexplained = new Set(guesses.filter(isUnexplained).map(({ cluster }) => cluster));
  let blames = guesses;
  if (unexplained.size > 0) {
    const explained = mixed.filter((each) => !unexplained.has(each));
    bugs = merge([...suspects, ...jointSuspects([...unexplained], evidence)]);
    blames = blame(explained, bugs, evidence.passed.several);
  }
  const causes = bugs.map(causeOf);

  const [owned, ambiguous] = [new Set<Cluster>(), new Set<Cluster>()];
  for (const cause of causes) {
    const rivals = causes.flatMap((other) => (other === cause ? [] : other.suspects));
    const own = cause.suspects.flatMap(({ failures }) => failures.rows);
    for (const cluster of own) if (rivals.some((rival) => fits(cluster, rival))) ambiguous.add(cluster);
    const blamed = blames.flatMap(({ cluster, bug }) => (bug?.suspects[0] === cause.suspects[0] ? [cluster] : []));
    for (const cluster of [...own, ...blamed]) {
      if (!owned.has(cluster)) cause.members.push(cluster);
      owned.add(cluster);
    }
  }
  const unasked = [...guesses, ...featureless.map((cluster) => ({ cluster, likelihood: LEAST_LIKELIHOOD }))]
    .filter(({ cluster }) => cluster.purity === "mixed" && !cluster.inquiry && cluster.specimen.json)
    .sort((a, b) => a.likelihood - b.likelihood)
    .map(({ cluster }) => cluster);
  const mistakes = mistakesIn(clusters.filter((cluster) => !owned.has(cluster)));
  const all = [...withLeaksAsOne(withFeatureless(causes, featureless)), ...mistakes];
  return { causes: all.filter(({ members }) => members.length > 0), ambiguous, unasked };
}
