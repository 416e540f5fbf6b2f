import { formatCount } from "../../support/text.js";
import { type Column, worstVerdictOf } from "../analysis/comparison.js";
import { countsText } from "../analysis/status.js";
import type { RunVerdict, Summary } from "../analysis/summary.js";
import { nameOf, restrictionsOf } from "./phrases.js";
import { element, escapeXml } from "./xml.js";

const COLORS = { passed: "#1a7f37", failed: "#cf222e", incomplete: "#9a6700", "nothing judged": "#59636e" };
const LABEL_COLOR = "#32383f";
const [HEIGHT, BASELINE, PADDING, FONT_SIZE] = [20, 14, 7, 11];
/** Verdana's, on average. `textLength` then fits the text of any font to its box. */
const LETTER_WIDTH = 6.3;

function badge(label: string, message: string, color: string, title: string): string {
  const lengthOf = (text: string): number => Math.round(text.length * LETTER_WIDTH);
  const widthOf = (text: string): number => lengthOf(text) + 2 * PADDING;
  const half = (text: string, x: number, fill: string): string =>
    element("rect", { x, width: widthOf(text), height: HEIGHT, fill }) +
    element("text", { x: x + PADDING, y: BASELINE, textLength: lengthOf(text), fill: "#fff" }, escapeXml(text));
  const size = { width: widthOf(label) + widthOf(message), height: HEIGHT };
  const font = { "font-family": "Verdana,DejaVu Sans,sans-serif", "font-size": FONT_SIZE };
  const content = [
    element("title", {}, escapeXml(title)),
    element("clipPath", { id: "round" }, element("rect", { ...size, rx: 3 })),
    element(
      "g",
      { "clip-path": "url(#round)", ...font },
      half(label, 0, LABEL_COLOR) + half(message, widthOf(label), color),
    ),
  ];
  const root = { xmlns: "http://www.w3.org/2000/svg", ...size, role: "img", "aria-label": `${label}: ${message}` };
  return `${element("svg", root, content.join(""))}\n`;
}

/** A badge is seen without its report, so it says when the run took only a part, or passed on a baseline. */
export function renderBadge(summary: Summary): string {
  const { command, verdict, complete, baseline } = summary;
  const label = `SC140 ${command === "run" ? "conformance" : command}${restrictionsOf(summary).length > 0 ? " (partial)" : ""}`;
  const isExcused = verdict === "passed" && Boolean(baseline?.known);
  const messages: Record<RunVerdict, string> = {
    passed: `${isExcused ? "no regressions: " : ""}${countsText(summary)}`,
    failed: countsText({ ...summary, passed: 0, skipped: 0 }) + (complete ? "" : ", incomplete"),
    incomplete: verdict,
    "nothing judged": verdict,
  };
  const title = `${nameOf(summary)}: ${verdict} (${countsText(summary)})`;
  return badge(label, messages[verdict], isExcused ? COLORS.incomplete : COLORS[verdict], title);
}

export function renderComparisonBadge(columns: readonly Column[]): string {
  const passed = columns.filter(({ summary }) => summary.verdict === "passed").length;
  const title = columns.map(({ label, summary }) => `${label}: ${summary.verdict}`).join("; ");
  const message = `${formatCount(passed)} of ${formatCount(columns.length)} runs passed`;
  return badge("SC140 conformance", message, COLORS[worstVerdictOf(columns)], title);
}
