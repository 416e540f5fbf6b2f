import type { Generated } from "../../generator/export/index.js";
import { counted, formatCount, printable, table } from "../../support/text.js";

/** What an export wrote, and what it left out. */
export function renderExport({ cases, files, omitted, omittedSuites, removed, kept, manifest }: Generated): string {
  const reasons = [
    ...omittedSuites.map((suite) => [`the ${suite} suite`, "It tests tools, and not a core."]),
    ...omitted.map(({ ids, why }) => [counted(ids.length, "case"), why]),
  ];
  const lines = [
    `Wrote ${counted(cases, "case")} in ${counted(files.filter((file) => file.cases > 0).length, "file")}.`,
    ...(reasons.length > 0 ? ["Left out:", ...table(reasons, 2).map((line) => `  ${line}`)] : []),
    ...(removed.length > 0 ? [`Removed ${formatCount(removed.length)} of the earlier export's files.`] : []),
    ...kept.map((path) => `Kept ${path}, which is from an earlier export and was changed since.`),
    `Manifest: ${manifest}`,
  ];
  return lines.map((line) => `${printable(line)}\n`).join("");
}
