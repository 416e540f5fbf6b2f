import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BASELINE_HEADER, Baseline, entryForFeatures } from "../../suites/baseline.js";
import { countsAgainst } from "../../suites/judge/verdict.js";
import type { ResultRecord } from "../../suites/results.js";
import { isIn } from "./causes/population.js";
import type { Group } from "./findings.js";

/** Not `baseline.txt`, so that a run can never overwrite the baseline that it was given by that usual name. */
export const FAILURES_FILE = "failures.txt";

/** The ids of the cases that went wrong, as a file that `--baseline` takes. */
export class KnownFailures {
  private readonly ids: string[] = [];

  constructor(private readonly strict: boolean) {}

  add(line: ResultRecord): void {
    if (line.type === "case" && line.suite !== "fuzz" && countsAgainst(line.outcome, this.strict))
      this.ids.push(line.id);
  }

  /** Random cases are listed by the features that their findings blame, which hold for any seed. */
  addRandom(groups: readonly Group[]): void {
    const wrong = groups.flatMap(({ op, cause, members }) =>
      members.filter(({ outcome }) => countsAgainst(outcome, this.strict)).map((each) => ({ op, cause, ...each })),
    );
    const entries = new Set<string>();
    for (const { op, cause, given, purity } of wrong) {
      const blamed =
        cause.scope.length > 0
          ? cause.scope
          : purity === "lone"
            ? given.filter((each) => each.startsWith("instruction "))
            : [];
      if (blamed.length > 0 && isIn({ features: given }, blamed)) entries.add(entryForFeatures(op, blamed));
    }
    const listed = new Baseline([...entries].join("\n"));
    // An entry with no feature would cover every case.
    for (const { op, given } of wrong)
      if (given.length > 0 && !listed.entryForRandom(op, given)) entries.add(entryForFeatures(op, given));
    for (const entry of entries) this.ids.push(entry);
  }

  write(folder: string): void {
    writeFileSync(join(folder, FAILURES_FILE), [BASELINE_HEADER, ...this.ids.sort(), ""].join("\n"));
  }
}
