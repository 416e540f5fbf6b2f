import { sumBy } from "../../../support/lists.js";
import { byText } from "../counts.js";
import { isCircumstance, isOnlyACondition, namesOneThing } from "./features.js";
import { overlapOf, Population, type Row, type Scope, type Shares } from "./population.js";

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
/** So few places may be separate bugs, if together they leave this share of a scope without a failure. */
const [MOST_SPOTS, LEAST_SPARED] = [4, 0.25];
/** So many failures in a place, and as many outside it, are two bugs if no more than this share go wrong alike. */
const [LEAST_TO_COMPARE, MOST_ALIKE] = [8, 0.25];

/** Between features that explain the same, an instruction reads best, and then its form. */
const preference = (feature: string): number =>
  /^(instruction|rule|alias) /.test(feature) ? 2 : Number(namesOneThing(feature));

type Test = (feature: string) => boolean;

interface Scored {
  readonly feature: string;
  readonly gain: number;
}

/** The feature under which failures are most clearly denser than elsewhere. */
function bestIn(failures: Population, passes: Population, isAllowed: Test): Scored | undefined {
  const scored: Scored[] = [];
  for (const [feature, failed] of failures.counts) {
    const passed = passes.countOf(feature);
    if (failed * passes.size > passed * failures.size && isAllowed(feature))
      scored.push({ feature, gain: gainOf([failed, passed], [failures.size, passes.size]) });
  }
  return scored.sort(
    (a, b) => b.gain - a.gain || preference(b.feature) - preference(a.feature) || byText(a.feature, b.feature),
  )[0];
}

/** A place in which failures are denser than in what earlier ones left, and how many passes it leaves in turn. */
interface Spot<R extends Row> extends Piece<R> {
  readonly gain: number;
  readonly spared: number;
}

/** Tells some failures from these passes. */
export class Divider<R extends Row> {
  constructor(
    readonly passes: Population,
    private readonly isAllowed: Test,
    /** A scope is too broad if narrower ones gain this much for each failure. */
    private readonly gainOfASplit: number,
    /** The way in which a failure goes wrong, where that tells bugs apart. */
    private readonly wayOf?: (row: R) => string,
  ) {}

  /** Takes the best feature, and then the best for what is left. The failures that none explains come last, with no scope. */
  divide(failures: Population<R>): Piece<R>[] {
    const pieces: Piece<R>[] = [];
    for (let left = failures; left.size > 0; ) {
      const best = bestIn(left, this.passes, this.mayLead);
      if (!best) return [...pieces, { scope: [], failures: left }];
      const scope = this.narrowed([best.feature], left, this.passes);
      pieces.push(...this.split({ scope, failures: left.within(scope) }));
      left = left.outside(scope);
    }
    return pieces;
  }

  /** The narrowest scope that holds a share of some failures. */
  scopeOf(failures: Population, share = KEPT_FAILURES): Scope {
    const isCommon = (feature: string): boolean => failures.countOf(feature) >= share * failures.size;
    const best = bestIn(failures, this.passes, (feature) => isCommon(feature) && this.mayLead(feature));
    return best ? this.narrowed([best.feature], failures, this.passes) : [];
  }

  /** The circumstances in which a piece is densest, and then the rest of it. Each may yet be a bug of its own. */
  variantsOf({ scope, failures }: Piece<R>): Piece<R>[] {
    const variants: Piece<R>[] = [];
    let rest = failures;
    for (const spot of this.spotsIn(failures, this.passes.within(scope), isCircumstance)) {
      rest = rest.outside(spot.scope);
      if (variants.push(spot) === MOST_SPOTS) break;
    }
    return rest.size > 0 ? [...variants, { scope: [], failures: rest }] : variants;
  }

  private readonly mayLead: Test = (feature) => this.isAllowed(feature) && !isOnlyACondition(feature);

  /** A scope with the further conditions that nearly all its failures meet, and many of its passes do not. */
  private narrowed(scope: Scope, all: Population, passes: Population): Scope {
    const [failures, own] = [all.within(scope), passes.within(scope)];
    const isCondition = (feature: string): boolean =>
      failures.countOf(feature) >= KEPT_FAILURES * failures.size &&
      own.countOf(feature) <= (1 - LOST_PASSES) * own.size &&
      this.isAllowed(feature);
    const best = failures.size < LEAST_FOR_A_CONDITION ? undefined : bestIn(failures, own, isCondition);
    return best && best.gain > COST_OF_A_CAUSE ? this.narrowed([...scope, best.feature], all, passes) : scope;
  }

  private *spotsIn(failures: Population<R>, passes: Population, isMeant: Test): Generator<Spot<R>> {
    for (let [left, others] = [failures, passes]; left.size > 0; ) {
      const best = bestIn(left, others, (feature) => this.mayLead(feature) && isMeant(feature));
      if (!best || best.gain <= COST_OF_A_CAUSE) return;
      const scope = this.narrowed([best.feature], left, others);
      const [own, passed] = [left.within(scope), others.within(scope).size];
      const gain = gainOf([own.size, passed], [left.size, others.size]) - COST_OF_A_CAUSE * scope.length;
      yield { scope, failures: own, gain, spared: others.size - passed };
      [left, others] = [left.outside(scope), others.outside(scope)];
    }
  }

  /**
   * A bug that depends on values fails more often here than there, so any gain would split it. Several bugs show in that
   * their places are far denser than the whole, that nothing fails outside them, or that they go wrong in other ways.
   */
  private split(piece: Piece<R>): Piece<R>[] {
    const { scope, failures } = piece;
    const passes = this.passes.within(scope);
    const spots = [...this.spotsIn(failures, passes, scope.some(namesOneThing) ? isCircumstance : () => true)];
    const rest = spots.reduce((left, spot) => left.outside(spot.scope), failures);
    const sparesMuch =
      spots.length <= MOST_SPOTS &&
      rest.size <= (1 - KEPT_FAILURES) * failures.size &&
      (spots.at(-1)?.spared ?? 0) >= LEAST_SPARED * (passes.size + failures.size);
    const isFarDenser = sumBy(spots, ({ gain }) => gain) > this.gainOfASplit * failures.size;
    const apart = sparesMuch || isFarDenser ? spots : spots.filter((spot) => this.isUnlike(spot, failures));
    if (apart.length === 0) return [piece];
    const taken = new Set(apart.flatMap((spot) => spot.failures.rows));
    const left = new Population(failures.rows.filter((row) => !taken.has(row)));
    const pieces = apart.flatMap((spot) => this.split({ scope: [...scope, ...spot.scope], failures: spot.failures }));
    return [...pieces, ...(left.size > 0 ? [{ scope, failures: left }] : [])].map((each) => {
      const own = each.failures.size < LEAST_FOR_A_CONDITION ? [] : this.scopeOf(each.failures);
      return { ...each, scope: own.length > 0 ? own : each.scope };
    });
  }

  private isUnlike({ scope, failures }: Piece<R>, all: Population<R>): boolean {
    const { wayOf } = this;
    if (!wayOf || !scope.some(isCircumstance)) return false;
    const others = all.outside(scope);
    const waysIn = (some: Population<R>): Shares => some.sharesOf((row) => [wayOf(row)]);
    return (
      Math.min(failures.size, others.size) >= LEAST_TO_COMPARE &&
      overlapOf(waysIn(failures), waysIn(others)) <= MOST_ALIKE
    );
  }
}
