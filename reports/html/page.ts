import type { Summary } from "../analysis/summary.js";
import { nameOf } from "../formats/phrases.js";
import { coverageView, judgedBins } from "./coverage.js";
import { findingsView } from "./findings.js";
import { limitsView } from "./limits.js";
import { opcodesView } from "./opcodes.js";
import { subjectsView } from "./subjects.js";
import { framed, render } from "./templates.js";
import { suitesView, verdictView } from "./verdict.js";

const SECTIONS = {
  findings: "Findings",
  instructions: "Instructions",
  rules: "Rules",
  opcodes: "Opcode map",
  coverage: "Coverage",
  limits: "Not judged",
};

/** index.html for one run. */
export function renderPage(summary: Summary): string {
  const bins = judgedBins(summary);
  const findings = findingsView(summary.findings);
  const body = render("page", {
    verdict: verdictView(summary),
    suites: suitesView(summary),
    findings,
    subjects: subjectsView(summary, bins, findings.full.length),
    opcodes: opcodesView(summary),
    coverage: coverageView(summary, bins),
    limits: limitsView(),
  });
  return framed(`${nameOf(summary)}: ${summary.verdict}`, SECTIONS, body);
}
