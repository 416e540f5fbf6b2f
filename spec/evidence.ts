import { z } from "zod";
import { cell } from "./table.js";

/** What a fact can rest on. docs/sources.md describes each. */
const WITNESSES = ["manual", "older", "vendor", "transcription", "sc3400", "board-code", "inferred"] as const;
export type Witness = (typeof WITNESSES)[number];

/** How far an expected value can be trusted, best first. */
const STANDINGS = ["firm", "doubtful", "open"] as const;
export type Standing = (typeof STANDINGS)[number];

export interface Cited {
  /** Pages of the manual, Rev 4.1, separated by spaces. Empty for what the manual lacks. */
  readonly page: string;
  readonly evidence: readonly Witness[];
}

export const witnesses = cell.list(cell.oneOf(WITNESSES));

/** The two columns that every table has. */
export const citation = {
  page: z.string().regex(/^(([AB]|\d)-\d+( |$))*$/, "expected pages such as A-25 or 7-9"),
  evidence: witnesses.refine((names) => names.length > 0, "every row needs a witness"),
};

const DECISIVE: readonly Witness[] = ["manual", "older", "vendor"];

export function standingOf(evidence: readonly Witness[]): Standing {
  if (evidence.length === 0) return "open";
  return evidence.some((witness) => DECISIVE.includes(witness)) ? "firm" : "doubtful";
}

/** Bit positions are also firm on any two independent witnesses. */
export function encodingStandingOf(evidence: readonly Witness[]): Standing {
  return evidence.filter((witness) => witness !== "inferred").length > 1 ? "firm" : standingOf(evidence);
}

export const weakest = (a: Standing, b: Standing): Standing => (a === "open" || b === "firm" ? a : b);
