import { withinOffer } from "../analysis/offered.js";
import type { Summary } from "../analysis/summary.js";
import { nameOf, verdictTextOf } from "../formats/phrases.js";
import { coverageView, judgedBins } from "./coverage.js";
import { findingsView } from "./findings.js";
import { limitsView } from "./limits.js";
import { opcodesView } from "./opcodes.js";
import { pointsView } from "./points.js";
import { subjectsView } from "./subjects.js";
import { framed, render } from "./templates.js";
import { suitesView, verdictView } from "./verdict.js";

const SECTIONS = {
  findings: "Findings",
  instructions: "Instructions",
  rules: "Rules",
  opcodes: "Opcode map",
  coverage: "Coverage",
  points: "Doubtful points",
  limits: "Not judged",
};

/** index.html for one run. */
export function renderPage(whole: Summary): string {
  const summary = withinOffer(whole);
  const bins = judgedBins(summary);
  const findings = findingsView(summary.findings);
  const body = render("page", {
    verdict: verdictView(summary),
    suites: suitesView(summary),
    findings,
    subjects: subjectsView(summary, bins, findings.full.length),
    opcodes: opcodesView(summary),
    coverage: coverageView(summary, bins),
    points: pointsView(summary),
    limits: limitsView(),
  });
  return framed(`${nameOf(summary)}: ${verdictTextOf(summary)}`, SECTIONS, body);
}
