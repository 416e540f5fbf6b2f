import { OUTCOMES } from "../../suites/judge/verdict.js";
import { formatCount } from "../../support/text.js";
import { type Counts, sumOf, totalOf } from "./counts.js";

/** What some cases come to, worst first. Each has a mark, so that colour is never the only signal. */
export const STATUSES = {
  failed: { mark: "✕", label: "failed" },
  errored: { mark: "!", label: "errored" },
  doubtful: { mark: "?", label: "doubtful" },
  partial: { mark: "◐", label: "partly skipped" },
  passed: { mark: "✓", label: "passed" },
  skipped: { mark: "–", label: "skipped" },
  untested: { mark: "·", label: "not run" },
} as const;
export type Status = keyof typeof STATUSES;

export const WRONG = ["failed", "errored", "doubtful"] as const;

export const WORST_FIRST = Object.keys(STATUSES) as Status[];

export const worstOf = (statuses: readonly Status[]): Status =>
  WORST_FIRST.find((status) => statuses.includes(status)) ?? "untested";

export function statusOf(counts: Counts): Status {
  if (totalOf(counts) === 0) return "untested";
  const right = counts.skipped === 0 ? "passed" : counts.passed === 0 ? "skipped" : "partial";
  return WRONG.find((outcome) => counts[outcome] > 0) ?? right;
}

/** The sum of one row of a summary's `subjects` or `forms`. */
export const countsIn = (row: Readonly<Record<string, Counts>> = {}): Counts => sumOf(Object.values(row));

/** Such as `1,200 passed, 3 failed`. */
export const countsText = (counts: Counts): string =>
  OUTCOMES.filter((outcome) => counts[outcome] > 0)
    .map((outcome) => `${formatCount(counts[outcome])} ${outcome}`)
    .join(", ") || STATUSES.untested.label;
