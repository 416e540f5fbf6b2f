import { sumBy } from "../../support/lists.js";
import { brief, firstOf, formatCount, percentOf } from "../../support/text.js";
import { type Column, worstVerdictOf } from "../analysis/comparison.js";
import { withinOffer } from "../analysis/offered.js";
import { countsText } from "../analysis/status.js";
import type { RunVerdict, Summary } from "../analysis/summary.js";
import { isPassInPart, nameOf, restrictionsOf, rolesOf, sizeOf, verdictTextOf } from "./phrases.js";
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

const MOST_IGNORED = 4;

const lacksOf = ({ implementation: { ignore = [], memory = [] } }: Summary): string[] => [
  ...(ignore.length > 0
    ? [
        `without ${firstOf(ignore, MOST_IGNORED)
          .map((name) => brief(name))
          .join(", ")}`,
      ]
    : []),
  ...(memory.length > 0 ? [`in ${sizeOf(sumBy(memory, ({ length }) => length))} of memory`] : []),
];

/** A badge is seen without its report, so it says when the run took only a part, left some out, or passed on a baseline. */
export function renderBadge(whole: Summary): string {
  const summary = withinOffer(whole);
  const { command, verdict, complete, baseline, notOffered, leftOut } = summary;
  const { ofOffered } = summary.coverage;
  const isSelection = restrictionsOf(summary).length > 0;
  const scope = [rolesOf(summary), isSelection || leftOut.length > 0 ? "partial" : ""].filter(Boolean).join(", ");
  const label = `SC140 ${command === "run" ? "conformance" : command}${scope && ` (${scope})`}`;
  const isExcused = verdict === "passed" && Boolean(baseline?.known);
  const share = command === "run" && !isSelection ? `, ${percentOf(ofOffered.passed, ofOffered.total)} of bins` : "";
  const messages: Record<RunVerdict, string> = {
    passed: `${isExcused ? "no regressions: " : ""}${countsText(summary)}${share}`,
    failed: countsText({ ...summary, passed: 0, skipped: 0 }) + (complete ? "" : ", incomplete"),
    incomplete: verdict,
    "nothing judged": verdict,
  };
  const title = [
    `${nameOf(summary)}: ${verdictTextOf(summary)} (${countsText(summary)})`,
    ...(notOffered.names.length > 0 ? [`Not offered: ${notOffered.names.join(", ")}`] : []),
    ...leftOut.map((words) => `Left out: ${words}`),
  ];
  const color = isExcused || isPassInPart(summary) ? COLORS.incomplete : COLORS[verdict];
  return badge(label, [messages[verdict], ...lacksOf(summary)].join("; "), color, title.join(". "));
}

export function renderComparisonBadge(columns: readonly Column[]): string {
  const passed = columns.filter(({ summary }) => summary.verdict === "passed").length;
  const inPart = columns.filter(({ summary }) => isPassInPart(summary)).length;
  const title = columns.map(({ label, summary }) => `${label}: ${verdictTextOf(summary)}`).join("; ");
  const message = `${formatCount(passed)} of ${formatCount(columns.length)} runs passed${inPart > 0 ? `, ${formatCount(inPart)} only in part` : ""}`;
  const worst = worstVerdictOf(columns);
  return badge("SC140 conformance", message, COLORS[worst === "passed" && inPart > 0 ? "incomplete" : worst], title);
}
