import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError, identityOf } from "../support/input.js";
import { jsonText } from "../support/json.js";
import { type Column, comparisonSummary } from "./analysis/comparison.js";
import { FAILURES_FILE } from "./analysis/known-failures.js";
import type { MergedRun } from "./analysis/merge.js";
import type { Summary } from "./analysis/summary.js";
import { renderBadge, renderComparisonBadge } from "./formats/badge.js";
import { renderJunit } from "./formats/junit.js";
import { renderComparisonMarkdown, renderMarkdown } from "./formats/markdown.js";
import { nameOf } from "./formats/phrases.js";
import { PAGE_FILE } from "./html/anchor.js";
import { renderComparisonPage } from "./html/comparison.js";
import { renderPage } from "./html/page.js";

interface View {
  readonly one: (summary: Summary) => string;
  readonly several: (columns: readonly Column[]) => string;
}

const VIEWS: Readonly<Record<string, View>> = {
  "summary.json": { one: jsonText, several: (columns) => jsonText(comparisonSummary(columns)) },
  "summary.md": { one: renderMarkdown, several: renderComparisonMarkdown },
  "junit.xml": { one: (summary) => renderJunit([{ label: nameOf(summary), summary }]), several: renderJunit },
  "badge.svg": { one: renderBadge, several: renderComparisonBadge },
  [PAGE_FILE]: { one: renderPage, several: renderComparisonPage },
};

export const REPORT_FILES = Object.keys(VIEWS);

function writeViews(folder: string, render: (view: View) => string): void {
  mkdirSync(folder, { recursive: true });
  for (const [name, view] of Object.entries(VIEWS)) writeFileSync(join(folder, name), render(view));
}

/** Writes the reports on one implementation into a folder. */
export function writeReports(summary: Summary, folder: string): void {
  writeViews(folder, ({ one }) => one(summary));
}

function refuseToOverwrite(inputs: readonly string[], folders: readonly string[]): void {
  const byIdentity = new Map(inputs.map((input) => [identityOf(input), input]));
  for (const folder of folders) {
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
      throw new InputError(`cannot write the reports into ${folder}: it is not a folder`);
    for (const path of [...REPORT_FILES, FAILURES_FILE].map((name) => join(folder, name))) {
      const input = byIdentity.get(identityOf(path));
      if (input) throw new InputError(`writing ${path} would overwrite the results in ${input}`);
    }
  }
}

/** Several runs get a comparison, with each one's own reports in a folder beneath it. */
export function writeMergedReports(runs: readonly MergedRun[], out: string): void {
  const folderOf = ({ folder }: MergedRun): string => (runs.length > 1 ? join(out, folder) : out);
  refuseToOverwrite(
    runs.flatMap(({ files }) => files),
    [out, ...runs.map(folderOf)],
  );
  for (const run of runs) {
    writeReports(run.summary, folderOf(run));
    if (run.summary.command !== "replay") run.failures.write(folderOf(run));
  }
  if (runs.length > 1) writeViews(out, ({ several }) => several(runs));
}
