import { z } from "zod";
import type { Case } from "../generator/contract/case.js";
import type { Hello } from "../generator/contract/protocol.js";
import { unsupportedBy } from "../generator/coverage/offers.js";
import type { Outcome } from "./judge/verdict.js";
import { pointsAtStake } from "./stakes.js";
import { type Doubts, PackedCase } from "./supply/pack.js";

export const totalsSchema = z.object({
  agreed: z.record(z.string(), z.int()).optional().describe("By doubtful point, the passed cases that rest on it"),
  skippedBins: z
    .array(z.string())
    .optional()
    .describe("The bins of the skipped cases within what the implementation offers, unless a passed case hit them"),
});

export type Totals = z.infer<typeof totalsSchema>;

/** Adds up what would make every line of a results file longer. The end line holds it. */
export class TotalsKeeper {
  private readonly agreed = new Map<string, number>();
  private readonly stakes = new WeakMap<Doubts, readonly string[]>();
  private readonly skippedBins = new Set<string>();

  constructor(private readonly hello: Hello) {}

  add(testCase: Case | PackedCase, outcome: Outcome): void {
    const isPacked = testCase instanceof PackedCase;
    if (outcome === "passed") {
      for (const point of isPacked ? this.stakesOf(testCase.doubts) : pointsAtStake(testCase, this.hello))
        this.agreed.set(point, (this.agreed.get(point) ?? 0) + 1);
    } else if (outcome === "skipped" && !unsupportedBy(this.hello, isPacked ? testCase.outline : testCase.request)) {
      for (const bin of testCase.bins) this.skippedBins.add(bin);
    }
  }

  private stakesOf(doubts: Doubts): readonly string[] {
    const stakes = this.stakes.get(doubts);
    if (stakes) return stakes;
    this.stakes.set(doubts, pointsAtStake(doubts, this.hello));
    return this.stakesOf(doubts);
  }

  totals(passedBins: ReadonlySet<string>): Totals {
    const skippedBins = [...this.skippedBins].filter((bin) => !passedBins.has(bin)).sort();
    return { agreed: Object.fromEntries([...this.agreed].sort()), ...(skippedBins.length > 0 && { skippedBins }) };
  }
}
