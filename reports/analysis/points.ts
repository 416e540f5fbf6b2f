import { z } from "zod";
import { isOp } from "../../generator/contract/case.js";
import type { CaseRecord } from "../../suites/results.js";
import { pointsOn } from "../../suites/stakes.js";
import type { Totals } from "../../suites/totals.js";
import { byText, entry } from "./counts.js";

export const pointSchema = z.object({
  id: z.string().describe("A row of points.csv"),
  agreed: z.int().describe("Passed cases that rest on it"),
  differed: z.int().describe("Doubtful cases whose difference only this point allows"),
  unclear: z.int().describe("Doubtful cases whose difference this point or another allows"),
  example: z.string().optional().describe("The id of a case that differed, or else of an unclear one"),
});

export type PointCount = z.infer<typeof pointSchema>;

/** The points that may be behind the differences of a doubtful case. */
function suspectsOf({ points = [], differences = [], case: testCase }: CaseRecord): readonly string[] {
  // From the second set on, doubt spreads to fields that its point does not name.
  if (!testCase || !isOp(testCase, "execute") || testCase.request.steps > 1) return points;
  const near = pointsOn(
    points,
    differences.map(({ field }) => field),
  );
  return near.length > 0 ? near : points;
}

/** How an implementation stands to each doubtful point. A failed case counts for neither side. */
export class PointTally {
  private readonly counts = new Map<string, PointCount>();

  addTotals({ agreed = {} }: Totals): void {
    for (const [id, count] of Object.entries(agreed)) this.of(id).agreed += count;
  }

  addDoubtful(record: CaseRecord): void {
    const suspects = suspectsOf(record);
    const isAlone = suspects.length === 1;
    for (const count of suspects.map((id) => this.of(id))) {
      const isFirstAlone = isAlone && count.differed === 0;
      const isPeer = isAlone || count.differed === 0;
      if (isFirstAlone || !count.example || (isPeer && record.id < count.example)) count.example = record.id;
      count[isAlone ? "differed" : "unclear"]++;
    }
  }

  /** Those with differences first. */
  list(): PointCount[] {
    return [...this.counts.values()].sort(
      (a, b) => b.differed - a.differed || b.unclear - a.unclear || byText(a.id, b.id),
    );
  }

  private of(id: string): PointCount {
    return entry(this.counts, id, () => ({ id, agreed: 0, differed: 0, unclear: 0 }));
  }
}
