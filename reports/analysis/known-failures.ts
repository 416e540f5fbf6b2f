import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BASELINE_HEADER } from "../../suites/baseline.js";
import { countsAgainst } from "../../suites/judge/verdict.js";
import type { ResultRecord } from "../../suites/results.js";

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

  write(folder: string): void {
    writeFileSync(join(folder, FAILURES_FILE), [BASELINE_HEADER, ...this.ids.sort(), ""].join("\n"));
  }
}
