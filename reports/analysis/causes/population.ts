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

  within([feature, ...others]: Scope): Population<R> {
    if (feature === undefined) return this;
    const part = (): Population<R> => new Population(this.rows.filter(({ features }) => features.includes(feature)));
    return entry(this.parts, feature, part).within(others);
  }

  outside(scope: Scope): Population<R> {
    return new Population(this.rows.filter((row) => !isIn(row, scope)));
  }
}
