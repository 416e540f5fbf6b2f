import { sumBy } from "../../../support/lists.js";
import { byText } from "../counts.js";
import type { Population, Row, Scope } from "./population.js";

// Finds the features that tell failures from passes. An explanation divides the cases into parts that each fail at a
// rate of their own, and its gain is the log-likelihood that this adds.

export interface Piece<R extends Row> {
  readonly scope: Scope;
  readonly failures: Population<R>;
}

type Part = readonly [failed: number, passed: number];

/** At the rate of failure that fits the part best. */
const logLikelihood = ([failed, passed]: Part): number =>
  (failed && failed * Math.log(failed / (failed + passed))) + (passed && passed * Math.log(passed / (failed + passed)));

const gainOf = (part: Part, whole: Part): number =>
  logLikelihood(part) + logLikelihood([whole[0] - part[0], whole[1] - part[1]]) - logLikelihood(whole);

/** What it costs to name one more cause, among a few hundred. */
const COST_OF_A_CAUSE = 6;
/** A further condition must keep this share of the failures, and lose this share of the passes. */
const [KEPT_FAILURES, LOST_PASSES] = [0.95, 0.2];
/** Fewer failures than this share a condition by chance. */
const LEAST_FOR_A_CONDITION = 4;

/** Each spans several mechanisms, so it may narrow a cause but never be one. */
const isOnlyACondition = (feature: string): boolean => ["non-linear addressing", "one set run again"].includes(feature);

export const namesOneThing = (feature: string): boolean => /^(instruction|form|rule|alias) /.test(feature);
/** Between features that explain the same, an instruction reads best, and then its form. */
const preference = (feature: string): number =>
  /^(instruction|rule|alias) /.test(feature) ? 2 : Number(namesOneThing(feature));

interface Scored {
  readonly feature: string;
  readonly gain: number;
}

/** The features under which failures are denser than elsewhere, best first. */
function candidatesIn(failures: Population, passes: Population, isAllowed: (feature: string) => boolean): Scored[] {
  const scored: Scored[] = [];
  for (const [feature, failed] of failures.counts) {
    const passed = passes.countOf(feature);
    if (failed * passes.size > passed * failures.size && isAllowed(feature))
      scored.push({ feature, gain: gainOf([failed, passed], [failures.size, passes.size]) });
  }
  return scored.sort(
    (a, b) => b.gain - a.gain || preference(b.feature) - preference(a.feature) || byText(a.feature, b.feature),
  );
}

/** A scope with the further conditions that nearly all its failures meet, and many of its passes do not. */
function narrowed(scope: Scope, all: Population, passes: Population, isAllowed: (feature: string) => boolean): Scope {
  const [failures, own] = [all.within(scope), passes.within(scope)];
  const isCondition = (feature: string): boolean =>
    failures.countOf(feature) >= KEPT_FAILURES * failures.size &&
    own.countOf(feature) <= (1 - LOST_PASSES) * own.size &&
    isAllowed(feature);
  const [best] = failures.size < LEAST_FOR_A_CONDITION ? [] : candidatesIn(failures, own, isCondition);
  return best && best.gain > COST_OF_A_CAUSE ? narrowed([...scope, best.feature], all, passes, isAllowed) : scope;
}

/** Whether several narrower features explain some failures far better than the one that they share. */
function isTooBroad(
  failures: Population,
  passes: Population,
  isAllowed: (feature: string) => boolean,
  gainOfASplit: number,
): boolean {
  const gains: number[] = [];
  for (let [left, others] = [failures, passes]; left.size > 0; ) {
    const [best] = candidatesIn(left, others, isAllowed);
    if (!best || best.gain <= COST_OF_A_CAUSE) break;
    gains.push(best.gain - COST_OF_A_CAUSE);
    if (sumBy(gains, Number) > gainOfASplit * failures.size) return true;
    [left, others] = [left.outside([best.feature]), others.outside([best.feature])];
  }
  return false;
}

/** A feature that was too broad is looked at again once its failures are down to this share. */
const SECOND_LOOK = 0.7;

/** Takes the best feature, and then the best for what is left. The failures that none explains come last, with no scope. */
export function divide<R extends Row>(
  failures: Population<R>,
  passes: Population,
  isAllowed: (feature: string) => boolean,
  gainOfASplit: number,
): Piece<R>[] {
  const pieces: Piece<R>[] = [];
  const tooBroadAt = new Map<string, number>();
  const scopeFor = (left: Population, feature: string): Scope | undefined => {
    if (left.countOf(feature) > SECOND_LOOK * (tooBroadAt.get(feature) ?? Number.POSITIVE_INFINITY)) return undefined;
    const scope = narrowed([feature], left, passes, isAllowed);
    if (namesOneThing(feature) || !isTooBroad(left.within(scope), passes.within(scope), isAllowed, gainOfASplit))
      return scope;
    tooBroadAt.set(feature, left.countOf(feature));
    return undefined;
  };
  for (let left = failures; left.size > 0; ) {
    let scope: Scope | undefined;
    for (const { feature } of candidatesIn(left, passes, (each) => isAllowed(each) && !isOnlyACondition(each))) {
      scope = scopeFor(left, feature);
      if (scope) break;
    }
    pieces.push({ scope: scope ?? [], failures: left.within(scope ?? []) });
    left = left.outside(scope ?? []);
  }
  return pieces;
}
