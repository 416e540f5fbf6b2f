import { lackedBy } from "../../generator/coverage/offers.js";
import { type Counts, sumOf, totalOf } from "./counts.js";
import type { Summary } from "./summary.js";

type Table = Summary["subjects"];
type Row = Table[string];

const mapValues = <T, U>(object: Record<string, T>, convert: (value: T, key: string) => U | undefined) =>
  Object.fromEntries(
    Object.entries(object).flatMap(([key, value]): [string, U][] => {
      const converted = convert(value, key);
      return converted === undefined ? [] : [[key, converted]];
    }),
  );

const own = <T>(object: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(object, key) ? object[key] : undefined;

const rowLess = (row: Row, skips: Record<string, number> = {}): Row =>
  mapValues(row, (counts, key): Counts | undefined => {
    const left = { ...counts, skipped: counts.skipped - (own(skips, key) ?? 0) };
    return totalOf(left) > 0 ? left : undefined;
  });

const tableLess = (table: Table, skips: Summary["notOffered"]["subjects"]): Table =>
  mapValues(table, (row, key) => {
    const left = rowLess(row, own(skips, key));
    return Object.keys(left).length > 0 ? left : undefined;
  });

/** A run without the cases that are outside what the implementation offers. A simulator has not skipped being an assembler. */
export function withinOffer(summary: Summary): Summary {
  const { notOffered, implementation } = summary;
  if (notOffered.skipped === 0) return summary;
  const subjects = tableLess(summary.subjects, notOffered.subjects);
  const reasons = lackedBy(implementation).map(({ reason }) => reason);
  return {
    ...summary,
    skipped: summary.skipped - notOffered.skipped,
    // A suite keeps its row, for the page to say that it is not offered.
    suites: mapValues(summary.suites, (_, suite) =>
      sumOf(Object.values(subjects).flatMap((row) => own(row, suite) ?? [])),
    ),
    subjects,
    forms: tableLess(summary.forms, notOffered.forms),
    skips: summary.skips.filter(({ name }) => !reasons.includes(name)),
  };
}
