import { z } from "zod";
import { isOp } from "../../generator/contract/case.js";
import { spec } from "../../spec/spec.js";
import type { CaseRecord } from "../../suites/results.js";
import { pointsOn } from "../../suites/stakes.js";
import type { Totals } from "../../suites/totals.js";
import { sumBy } from "../../support/lists.js";
import { addTo, byText, entry } from "./counts.js";

export const pointSchema = z.object({
  id: z.string().describe("A row of points.csv"),
  agreed: z.int().describe("Passed cases that rest on it"),
  differed: z.int().describe("Doubtful cases whose difference only this point allows"),
  unclear: z.int().describe("Doubtful cases whose difference another point or a bug may be behind too"),
  example: z.string().optional().describe("The id of a case that differed, or else of an unclear one"),
});

export type PointCount = z.infer<typeof pointSchema>;

/** The points that may be behind the differences of a doubtful case. */
function suspectsOf({ points = [], differences = [], case: testCase }: CaseRecord): readonly string[] {
  if (!testCase || !isOp(testCase, "execute")) return points;
  const fields = differences.map(({ field }) => field);
  // From the second set on, doubt spreads to fields that its point does not name. That on cycles never does.
  const spreads = (id: string): boolean =>
    testCase.request.steps > 1 && spec.points.get(id)?.affects.join() !== "cycles";
  const near = pointsOn(points, fields);
  const suspects = points.filter((id) => near.includes(id) || spreads(id));
  return suspects.length > 0 ? suspects : points;
}

/** Some doubtful cases of one subject that a point may be behind. */
interface Charge {
  readonly point: string;
  readonly subject: string;
  readonly isAlone: boolean;
  count: number;
  example: string;
}

/** How an implementation stands to each doubtful point. A failed case counts for neither side. */
export class PointTally {
  private readonly agreed = new Map<string, number>();
  private readonly charges = new Map<string, Charge>();

  addTotals({ agreed = {} }: Totals): void {
    for (const [id, count] of Object.entries(agreed)) addTo(this.agreed, id, count);
  }

  addDoubtful(record: CaseRecord): void {
    const { id, subject } = record;
    const suspects = suspectsOf(record);
    const isAlone = suspects.length === 1;
    for (const point of suspects) {
      const key = JSON.stringify([point, subject, isAlone]);
      const charge = entry(this.charges, key, () => ({ point, subject, isAlone, count: 0, example: id }));
      charge.count++;
      if (id < charge.example) charge.example = id;
    }
  }

  /** Those with differences come first. Where a subject fails, its bug may be behind its doubtful cases too. */
  list(fails: (subject: string) => boolean): PointCount[] {
    const charges = [...this.charges.values()].sort((a, b) => byText(a.example, b.example));
    const isClear = ({ isAlone, subject }: Charge): boolean => isAlone && !fails(subject);
    const countOf = (id: string): PointCount => {
      const own = charges.filter(({ point }) => point === id);
      const [clear, unclear] = [own.filter(isClear), own.filter((charge) => !isClear(charge))];
      const total = (some: readonly Charge[]): number => sumBy(some, ({ count }) => count);
      const { example } = clear[0] ?? unclear[0] ?? {};
      return { id, agreed: this.agreed.get(id) ?? 0, differed: total(clear), unclear: total(unclear), example };
    };
    return [...new Set([...this.agreed.keys(), ...charges.map(({ point }) => point)])]
      .map(countOf)
      .sort((a, b) => b.differed - a.differed || b.unclear - a.unclear || byText(a.id, b.id));
  }
}
