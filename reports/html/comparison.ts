import { brief } from "../../support/text.js";
import { statusesOf } from "../analysis/blame.js";
import { type Column, type ComparedRow, comparedSubjects, suitesIn } from "../analysis/comparison.js";
import { withinOffer } from "../analysis/offered.js";
import { WORST_FIRST, worstOf } from "../analysis/status.js";
import { withinBytes } from "../formats/budget.js";
import { anchorOf, PAGE_FILE } from "./anchor.js";
import { findingsView } from "./findings.js";
import { limitsView } from "./limits.js";
import { searchView } from "./subjects.js";
import { framed, render } from "./templates.js";
import { resultOf, verdictView } from "./verdict.js";

const SECTIONS = { suites: "Suites", subjects: "Instructions and rules", findings: "Findings", limits: "Not judged" };
const TABLE_BYTES = 2_000_000;

/** index.html for several runs. */
export function renderComparisonPage(whole: readonly Column[]): string {
  const columns = whole.map((column) => ({ ...column, summary: withinOffer(column.summary) }));
  const blames = columns.map(({ summary }) => statusesOf(summary));
  const summaries = columns.map(({ summary }) => summary);
  const rowView = ({ name, counts }: ComparedRow) => {
    const statuses = new Set(blames.map((each) => each.get(name) ?? "untested"));
    return {
      name: brief(name),
      status: worstOf([...statuses]),
      differs: statuses.size > 1,
      cells: counts.map((own, index) => ({
        ...resultOf(own),
        status: blames[index]?.get(name) ?? "untested",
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
