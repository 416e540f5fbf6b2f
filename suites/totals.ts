import { z } from "zod";
import type { Case } from "../generator/contract/case.js";
import type { Hello } from "../generator/contract/protocol.js";
import { unsupportedBy } from "../generator/coverage/offers.js";
import type { Outcome } from "./judge/verdict.js";
import { pointsAtStake, type Stakes, stakesOf } from "./stakes.js";
import { PackedCase } from "./supply/pack.js";

export const totalsSchema = z.object({
  agreed: z.record(z.string(), z.int()).optional().describe("By doubtful point, the passed cases that rest on it"),
  skippedBins: z
    .array(z.string())
    .optional()
    .describe("The bins of the skipped cases within what the implementation offers, unless a passed case hit them"),
});

export type Totals = z.infer<typeof totalsSchema>;

const MOST_STAKES = 256;

/** Adds up what would make every line of a results file longer. The end line holds it. */
export class TotalsKeeper {
  private readonly agreed = new Map<string, number>();
  /** The cases of a pack share their stakes, which are counted first and looked into later. */
  private readonly staked = new Map<Stakes, number>();
  private readonly skippedBins = new Set<string>();

  constructor(private readonly hello: Hello) {}

  add(testCase: Case | PackedCase, outcome: Outcome): void {
    const isPacked = testCase instanceof PackedCase;
    if (outcome === "passed") {
      const stakes = isPacked ? testCase.stakes : stakesOf(testCase);
      if (stakes && this.staked.set(stakes, (this.staked.get(stakes) ?? 0) + 1).size > MOST_STAKES) this.settle();
    } else if (outcome === "skipped" && !unsupportedBy(this.hello, isPacked ? testCase.outline : testCase.request)) {
      for (const bin of testCase.bins) this.skippedBins.add(bin);
    }
  }

  private settle(): void {
    for (const [stakes, count] of this.staked)
      for (const point of pointsAtStake(stakes, this.hello))
        this.agreed.set(point, (this.agreed.get(point) ?? 0) + count);
    this.staked.clear();
  }

  totals(passedBins: ReadonlySet<string>): Totals {
    this.settle();
    const skippedBins = [...this.skippedBins].filter((bin) => !passedBins.has(bin)).sort();
    return { agreed: Object.fromEntries([...this.agreed].sort()), ...(skippedBins.length > 0 && { skippedBins }) };
  }
}
