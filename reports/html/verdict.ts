import { OUTCOMES } from "../../suites/judge/verdict.js";
import { sumBy } from "../../support/lists.js";
import { brief } from "../../support/text.js";
import { suitesIn } from "../analysis/comparison.js";
import { type Counts, noCounts, totalOf } from "../analysis/counts.js";
import { countsText, type Status, statusOf } from "../analysis/status.js";
import type { RunVerdict, Summary } from "../analysis/summary.js";
import {
  coveredShareOf,
  factsOf,
  fixedOf,
  gapsOf,
  isPassInPart,
  meaningOf,
  notOfferedOf,
  rolesOf,
  verdictTextOf,
} from "../formats/phrases.js";

const TONES: Record<RunVerdict, Status> = {
  passed: "passed",
  failed: "failed",
  incomplete: "doubtful",
  "nothing judged": "skipped",
};

/** In percent. One failure among all the cases must still show. */
const THINNEST = 0.8;

/** The pieces of a stacked bar, in percent. */
export function barOf(parts: readonly (readonly [tone: string, count: number])[]) {
  const total = sumBy(parts, ([, count]) => count);
  const present = parts.filter(([, count]) => count > 0);
  let end = 0;
  return present.map(([tone, count]) => {
    const width = THINNEST + ((100 - THINNEST * present.length) * count) / total;
    end += width;
    return { tone, x: (end - width).toFixed(2), width: width.toFixed(2) };
  });
}

/** How some cases ended, for a tile or a cell. */
export const resultOf = (counts: Counts = noCounts()) => ({ status: statusOf(counts), text: countsText(counts) });

const cellsOf = (counts: Counts) => OUTCOMES.map((outcome) => ({ outcome, count: counts[outcome] }));

export const suitesView = (summary: Summary) => ({
  outcomes: OUTCOMES,
  rows: suitesIn([summary]).map((suite) => {
    const counts = summary.suites[suite] ?? noCounts();
    return { name: brief(suite), status: statusOf(counts), cells: totalOf(counts) > 0 && cellsOf(counts) };
  }),
});

export function verdictView(summary: Summary) {
  const { implementation, verdict, baseline, leftOut, started, seconds } = summary;
  const isExcused = verdict === "passed" && Boolean(baseline?.known);
  return {
    name: brief(implementation.name),
    version: brief(implementation.version),
    verdict: verdictTextOf(summary) + (isExcused ? ", with known failures" : ""),
    tone: isExcused || isPassInPart(summary) ? "partial" : TONES[verdict],
    meaning: meaningOf(summary),
    facts: [
      ...factsOf(summary),
      brief(started.replace(/T.*/, "")),
      ...(seconds > 0 ? [`${seconds.toFixed(1)} s`] : []),
    ],
    leftOut,
    notOffered: notOfferedOf(summary),
    gaps: gapsOf(summary),
    fixed: fixedOf(summary),
    cells: cellsOf(summary),
    bar: barOf(OUTCOMES.map((outcome) => [outcome, summary[outcome]])),
    coverage: coveredShareOf(summary),
    coverageOf: summary.coverage.ofOffered.notRun > 0 ? "bins tried" : `${rolesOf(summary) || "all"} bins`,
  };
}
