import { SUITES } from "../../generator/contract/case.js";
import { byText, type Counts, sumOf } from "./counts.js";
import { countsIn } from "./status.js";
import { type RunVerdict, SUMMARY_FORMAT, type Summary } from "./summary.js";

/** One of the runs that a report shows side by side. */
export interface Column {
  /** Printable, and unlike that of any other column. */
  readonly label: string;
  /** Where its own reports are, inside the comparison's folder. */
  readonly folder: string;
  readonly summary: Summary;
}

export interface ComparedRow {
  readonly name: string;
  /** One for each column. */
  readonly counts: readonly Counts[];
}

const WORST_FIRST: readonly RunVerdict[] = ["failed", "incomplete", "nothing judged"];

export const worstVerdictOf = (columns: readonly Column[]): RunVerdict =>
  WORST_FIRST.find((verdict) => columns.some(({ summary }) => summary.verdict === verdict)) ?? "passed";

const keysOf = (tables: readonly object[]): string[] => [...new Set(tables.flatMap(Object.keys))].sort(byText);

/** In the order in which they run, with any others last. */
export const inOrder = (suites: readonly string[]): string[] => [
  ...new Set([...SUITES.filter((suite) => suites.includes(suite)), ...suites]),
];

export const suitesIn = (summaries: readonly Summary[]): string[] =>
  inOrder(keysOf(summaries.map(({ suites }) => suites)));

export const comparedSubjects = (columns: readonly Column[]): ComparedRow[] =>
  keysOf(columns.map(({ summary }) => summary.subjects)).map((name) => ({
    name,
    counts: columns.map(({ summary }) => countsIn(summary.subjects[name])),
  }));

/** What summary.json holds for a comparison. The counts at its top level are the sums over the runs. */
export const comparisonSummary = (columns: readonly Column[]): object => ({
  format: SUMMARY_FORMAT,
  verdict: worstVerdictOf(columns),
  ...sumOf(columns.map(({ summary }) => summary)),
  complete: columns.every(({ summary }) => summary.complete),
  runs: columns.map(({ label, folder, summary }) => {
    const { implementation, verdict, complete, leftOut } = summary;
    return { label, folder, implementation, verdict, ...sumOf([summary]), complete, leftOut };
  }),
});
