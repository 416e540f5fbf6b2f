import type { Case } from "../generator/contract/case.js";
import { SUITE_VERSION } from "../support/package.js";
import { MS_PER_SECOND } from "./adapters/connection.js";
import type { Baseline } from "./baseline.js";
import type { Verdict } from "./judge/verdict.js";
import { type CaseRecord, RESULTS_FORMAT, type RunRecord, type Sink } from "./results.js";
import { PackedCase } from "./supply/pack.js";
import { TotalsKeeper } from "./totals.js";

export type RunFacts = Omit<RunRecord, "type" | "format" | "suiteVersion" | "started">;

const NO_FEATURES: number[] = [];

/** Turns verdicts into the lines of a results file. */
export class Recorder {
  private readonly features = new Map<string, number>();
  private readonly passedBins = new Set<string>();
  private readonly totals: TotalsKeeper;
  private readonly start = performance.now();

  constructor(
    private readonly sink: Sink,
    facts: RunFacts,
    private readonly baseline?: Baseline,
  ) {
    this.totals = new TotalsKeeper(facts.implementation);
    sink({
      type: "run",
      format: RESULTS_FORMAT,
      suiteVersion: SUITE_VERSION,
      ...facts,
      started: new Date().toISOString(),
    });
  }

  record(testCase: Case | PackedCase, verdict: Verdict): void {
    const { id, suite, subject, form } = testCase;
    const { op } = testCase instanceof PackedCase ? testCase.outline : testCase.request;
    const { outcome } = verdict;
    const features = outcome === "skipped" ? NO_FEATURES : this.keysOf(testCase);
    const { reason } = verdict;
    const baseline = this.baseline?.entryFor(id);
    // One shape for nearly all lines keeps the code that reads them fast.
    const line: CaseRecord = {
      type: "case",
      id,
      suite,
      op,
      subject,
      form,
      outcome,
      features,
      baseline,
      bins: undefined,
      reason,
    };
    if (outcome === "passed") {
      const bins: string[] = [];
      for (const bin of testCase instanceof PackedCase ? testCase.freshBins() : testCase.bins)
        if (this.passedBins.size < this.passedBins.add(bin).size) bins.push(bin);
      if (bins.length > 0) line.bins = bins;
    } else if (outcome !== "skipped") {
      Object.assign(line, verdict, { case: testCase });
    }
    this.totals.add(testCase, outcome);
    this.sink(line);
  }

  end(stopped?: string): void {
    const seconds = Math.round(performance.now() - this.start) / MS_PER_SECOND;
    this.sink({ type: "end", seconds, stopped, ...this.totals.totals(this.passedBins) });
  }

  private keysOf(testCase: Case | PackedCase): number[] {
    return testCase instanceof PackedCase ? testCase.featureKeys(this.keyOf) : testCase.features.map(this.keyOf);
  }

  private readonly keyOf = (name: string): number => {
    let key = this.features.get(name);
    if (key === undefined) {
      key = this.features.size;
      this.features.set(name, key);
      this.sink({ type: "feature", key, name });
    }
    return key;
  };
}
