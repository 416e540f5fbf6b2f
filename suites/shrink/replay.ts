import type { Case } from "../../generator/contract/case.js";
import { DEFAULT_SEED } from "../../generator/drafting/random.js";
import { isTaken } from "../../generator/select.js";
import { globOf } from "../../support/glob.js";
import { casesJob, type Job } from "../jobs.js";
import { readCases, readInquiries } from "../read.js";

/** Replays failures as their findings show them: shrunk, or after the earlier cases that they need. */
export function shrunkJob(path: string, filter: readonly string[] = []): Job {
  const globs = filter.map(globOf);
  const inquiries = readInquiries(path);
  function* all(): Generator<Case> {
    for (const testCase of readCases(path)) {
      const { shrunk, after } = inquiries.get(testCase.id) ?? {};
      if ((shrunk || after) && isTaken(testCase, globs)) yield* [...(after ?? []), shrunk?.testCase ?? testCase];
    }
  }
  const facts = { command: "replay" as const, seed: DEFAULT_SEED, suites: [], filter: [...filter] };
  const complaint = (): string =>
    `${path} holds no shrunk case${filter.length > 0 ? " that the filter matches" : ""}. Without --shrunk, the whole cases run`;
  return { ...casesJob(facts, all, complaint), source: path };
}
