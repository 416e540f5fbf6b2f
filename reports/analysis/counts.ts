import { z } from "zod";
import { OUTCOMES, type Outcome } from "../../suites/judge/verdict.js";
import { sumBy } from "../../support/lists.js";

export const countsSchema = z.object(
  Object.fromEntries(OUTCOMES.map((name) => [name, z.int()])) as Record<Outcome, z.ZodInt>,
);
export type Counts = z.infer<typeof countsSchema>;

export const noCounts = (): Counts => ({ passed: 0, failed: 0, doubtful: 0, skipped: 0, errored: 0 });
export const totalOf = (counts: Counts): number => sumBy(OUTCOMES, (outcome) => counts[outcome]);

export function sumOf(all: Iterable<Counts>): Counts {
  const sum = noCounts();
  for (const counts of all) for (const outcome of OUTCOMES) sum[outcome] += counts[outcome];
  return sum;
}

/** A map's value for a key, made on first use. */
export function entry<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

export function addTo<K>(map: Map<K, number>, key: K, count = 1): void {
  map.set(key, (map.get(key) ?? 0) + count);
}

/** The same on every machine, unlike the order of a locale. */
export const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

export const countedSchema = z.object({ name: z.string(), count: z.int() });
export type Counted = z.infer<typeof countedSchema>;

/** Most frequent first. */
export const ranked = (counts: ReadonlyMap<string, number>): Counted[] =>
  [...counts].map(([name, count]) => ({ name, count })).sort((a, b) => b.count - a.count || byText(a.name, b.name));
