import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Case } from "../../generator/contract/case.js";

const FAILURES_FOLDER = "failures";

/** Saves a failure for `replay`, after the earlier cases that it needs. Its file is named by its seed and number. */
export function saveFailure(out: string, testCase: Case, earlier: readonly Case[] = []): void {
  const folder = join(out, FAILURES_FOLDER);
  mkdirSync(folder, { recursive: true });
  const lines = [...earlier, testCase].map((each) => `${JSON.stringify(each)}\n`);
  writeFileSync(join(folder, `${testCase.id.split("/").slice(1).join("-")}.jsonl`), lines.join(""));
}
