import { readFileSync } from "node:fs";
import { counted, formatCount } from "../../support/text.js";
import { STATUSES, type Status } from "../analysis/status.js";

export const TEMPLATES = [
  "frame",
  "page",
  "comparison",
  "compared",
  "verdict",
  "bar",
  "search",
  "findings",
  "finding",
  "headline",
  "instructions",
  "rules",
  "opcodes",
  "coverage",
  "points",
  "limits",
  "subject",
  "bins",
] as const;
export type Template = (typeof TEMPLATES)[number];

/** In the order of the cascade. */
export const STYLES = [
  "base",
  "parts",
  "verdict",
  "findings",
  "subjects",
  "dialog",
  "opcodes",
  "coverage",
  "comparison",
  "narrow",
];

/** A browser hashes a script or a style with LF line ends, whatever a checkout made of them. */
export const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8").replaceAll("\r", "");

export const HELPERS = {
  number: formatCount,
  counted: (count: number, noun: string) => counted(count, noun),
  // Handlebars does not escape what has this method.
  mark: (status: Status) => ({ toHTML: () => `<i class="mark" aria-hidden="true">${STATUSES[status].mark}</i>` }),
  labelOf: (status: Status) => STATUSES[status].label,
};
