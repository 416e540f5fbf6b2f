import { brief } from "../../support/text.js";
import { type Column, type ComparedRow, comparedSubjects, suitesIn } from "../analysis/comparison.js";
import { STATUSES, type Status, statusOf } from "../analysis/status.js";
import { withinBytes } from "../formats/budget.js";
import { anchorOf, PAGE_FILE } from "./anchor.js";
import { findingsView } from "./findings.js";
import { limitsView } from "./limits.js";
import { searchView } from "./subjects.js";
import { framed, render } from "./templates.js";
import { resultOf, verdictView } from "./verdict.js";

const SECTIONS = { suites: "Suites", subjects: "Instructions and rules", findings: "Findings", limits: "Not judged" };
const TABLE_BYTES = 2_000_000;
const WORST_FIRST = Object.keys(STATUSES) as Status[];

/** index.html for several runs. */
export function renderComparisonPage(columns: readonly Column[]): string {
  const summaries = columns.map(({ summary }) => summary);
  const rowView = ({ name, counts }: ComparedRow) => {
    const statuses = new Set(counts.map(statusOf));
    return {
      name: brief(name),
      status: WORST_FIRST.find((status) => statuses.has(status)) ?? "untested",
      differs: statuses.size > 1,
      cells: counts.map((own, index) => ({
        ...resultOf(own),
        href: `${columns[index]?.folder}/${PAGE_FILE}#${anchorOf(name)}`,
      })),
    };
  };
  const rows = comparedSubjects(columns)
    .map(rowView)
    .sort(
      (a, b) => Number(b.differs) - Number(a.differs) || WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status),
    );
  const shown = withinBytes(TABLE_BYTES, rows, (row) => render("compared", row));
  const body = render("comparison", {
    runs: columns.map(({ label, folder, summary }, index) => ({
      label,
      folder,
      verdict: verdictView(summary),
      findings: findingsView(summary.findings, index + 1, columns.length),
    })),
    suites: suitesIn(summaries).map((suite) => ({
      name: brief(suite),
      cells: summaries.map(({ suites }) => resultOf(suites[suite])),
    })),
    search: searchView("instructions and rules", rows),
    differing: rows.filter(({ differs }) => differs).length,
    rows: shown,
    left: rows.length - shown.length,
    limits: limitsView(),
  });
  return framed(`${columns.length} runs compared`, SECTIONS, body);
}
