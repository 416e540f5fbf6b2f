import { sumBy } from "../../../support/lists.js";
import { addTo, entry } from "../counts.js";

/** Cases with the same features. */
export interface Row {
  readonly features: readonly string[];
  readonly count: number;
}

/** Features that a case must all have. The first is the one that says most. */
export type Scope = readonly string[];

/** Another bug may have a hand in a few of any set of failures. */
export const NEARLY_ALL = 0.85;

export const isIn = ({ features }: Pick<Row, "features">, scope: Scope): boolean =>
  scope.every((feature) => features.includes(feature));

export const sizeOf = (rows: readonly Row[]): number => sumBy(rows, ({ count }) => count);

function summed(a: ReadonlyMap<string, number>, b: ReadonlyMap<string, number>, sign: number): Map<string, number> {
  const sums = new Map(a);
  for (const [feature, count] of b) {
    addTo(sums, feature, sign * count);
    if (sums.get(feature) === 0) sums.delete(feature);
  }
  return sums;
}

export type Shares = ReadonlyMap<string, number>;

export const overlapOf = (a: Shares, b: Shares): number =>
  sumBy([...a], ([key, share]) => Math.min(share, b.get(key) ?? 0));

/** Some cases, counted by feature. */
export class Population<R extends Row = Row> {
  readonly size: number;
  private totals: Map<string, number> | undefined;
  private readonly parts = new Map<string, Population<R>>();

  constructor(readonly rows: readonly R[]) {
    this.size = sizeOf(rows);
  }

  get counts(): ReadonlyMap<string, number> {
    if (this.totals) return this.totals;
    this.totals = new Map();
    for (const { features, count } of this.rows) for (const feature of features) addTo(this.totals, feature, count);
    return this.totals;
  }

  countOf(feature: string): number {
    return this.counts.get(feature) ?? 0;
  }

  /** The share of the cases that are in a scope. */
  shareIn(scope: Scope): number {
    return this.within(scope).size / (this.size || 1);
  }

  /** For each key, the share of the cases that have it. */
  sharesOf(keysOf: (row: R) => readonly string[]): Shares {
    const shares = new Map<string, number>();
    for (const row of this.rows) for (const key of keysOf(row)) addTo(shares, key, row.count / this.size);
    return shares;
  }

  within([feature, ...others]: Scope): Population<R> {
    if (feature === undefined) return this;
    return entry(this.parts, feature, () => this.select(feature)).within(others);
  }

  outside(scope: Scope): Population<R> {
    const inside = this.within(scope);
    const rows: R[] = [];
    // Both lists are in one order, so the rows that were left out so far point at the next one inside.
    for (const [index, row] of this.rows.entries()) if (row !== inside.rows[index - rows.length]) rows.push(row);
    const rest = new Population(rows);
    if (this.totals && inside.rows.length < rest.rows.length) rest.totals = summed(this.totals, inside.counts, -1);
    return rest;
  }

  /** With some more cases. What is known of this population need not be worked out again. */
  plus(others: Population<R>): Population<R> {
    const both = new Population(this.rows.concat(others.rows));
    both.totals = summed(this.counts, others.counts, 1);
    both.select = (feature) => this.within([feature]).plus(others.within([feature]));
    return both;
  }

  private select = (feature: string): Population<R> =>
    new Population(this.rows.filter(({ features }) => features.includes(feature)));
}
