import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Group, shownOf } from "../reports/analysis/findings.js";
import type { KnownFailures } from "../reports/analysis/known-failures.js";
import type { Summary } from "../reports/analysis/summary.js";
import { REPORT_FILES, writeReports } from "../reports/write.js";
import { saveFailure } from "../suites/fuzz/saved.js";
import { JsonlWriter } from "../suites/jsonl.js";
import { RESULTS_FILE } from "../suites/read.js";
import { Recorder, type RunFacts } from "../suites/recorder.js";
import { reasonOf } from "../support/input.js";

// The folder that a session writes into.

/** Where the last results wait until the adapter has started, so that a mistyped command loses nothing. */
const EARLIER_RESULTS = `${RESULTS_FILE}.old`;

function removeReports(out: string): void {
  for (const name of REPORT_FILES) rmSync(join(out, name), { force: true });
}

/** What an earlier run left must not pass for the outcome of this one, should it be killed or its adapter not start. */
export function claimFolder(out: string, facts: RunFacts): void {
  mkdirSync(out, { recursive: true });
  removeReports(out);
  const [results, earlier] = [join(out, RESULTS_FILE), join(out, EARLIER_RESULTS)];
  if (existsSync(results) && !existsSync(earlier)) renameSync(results, earlier);
  const writer = new JsonlWriter(results);
  new Recorder((line) => writer.write(line), facts);
  writer.close();
  if (writer.failure) throw writer.failure;
}

export const dropEarlierResults = (out: string): void => rmSync(join(out, EARLIER_RESULTS), { force: true });

function saveExamples(out: string, groups: readonly Group[]): void {
  for (const { testCase, inquiry } of groups.flatMap(({ examples }) => examples.map(shownOf)))
    saveFailure(out, testCase, inquiry?.after);
}

/** Writes all the reports, or none and gives the reason. */
export function tryReports(
  summary: Summary,
  groups: readonly Group[],
  known: KnownFailures,
  out: string,
): string | undefined {
  try {
    writeReports(summary, out);
    if (summary.command === "fuzz") {
      saveExamples(out, groups);
      known.addRandom(groups);
    }
    if (summary.command !== "replay") known.write(out);
    return undefined;
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    removeReports(out);
    return `cannot write the reports into ${out}: ${reasonOf(error)}`;
  }
}
