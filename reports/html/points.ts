import { spec } from "../../spec/spec.js";
import { brief } from "../../support/text.js";
import type { Status } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { barOf } from "./verdict.js";

/** Results from elsewhere can name any point. */
const MOST_POINTS = 300;

/** The doubtful points, each with the cases that agreed with the suite's reading of it and those that did not. */
export function pointsView({ points }: Summary) {
  const rows = (points ?? []).slice(0, MOST_POINTS).map(({ id, agreed, differed, unclear, example = "" }) => {
    const { statement = "", page = "" } = spec.points.get(id) ?? {};
    const status: Status = differed > 0 ? "doubtful" : agreed > 0 ? "passed" : "untested";
    const bar = barOf(Object.entries({ passed: agreed, doubtful: differed, skipped: unclear }));
    return { id: brief(id), statement, page, agreed, differed, unclear, example: brief(example), status, bar };
  });
  return { isKnown: points !== undefined, rows, differing: rows.filter(({ differed }) => differed > 0).length };
}
