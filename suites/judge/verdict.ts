import { z } from "zod";
import { parseMemoryField } from "../../generator/contract/state.js";
import { MISTAKES, type Mistake } from "../adapters/fault.js";

export const OUTCOMES = ["passed", "failed", "doubtful", "skipped", "errored"] as const;
export type Outcome = (typeof OUTCOMES)[number];

const differenceSchema = z.object({
  field: z.string().describe("A register, a status bit such as SR.C, a stretch of memory, or a field of the reply"),
  expected: z.string(),
  actual: z.string(),
  standing: z.enum(["firm", "doubtful"]),
});

export const verdictSchema = z.object({
  outcome: z.enum(OUTCOMES),
  differences: z.array(differenceSchema).optional(),
  points: z.array(z.string()).optional().describe("The doubtful points that the case rests on"),
  mistake: z
    .enum(Object.keys(MISTAKES) as [Mistake, ...Mistake[]])
    .optional()
    .describe("What the adapter did wrong, when the case errored"),
  reason: z.string().optional().describe("Why the case was skipped or errored. It may quote the adapter"),
  log: z.string().optional().describe("The end of the adapter's standard error"),
});

export type Difference = z.infer<typeof differenceSchema>;
export type Verdict = z.infer<typeof verdictSchema>;

export const PASSED: Verdict = { outcome: "passed" };

/** A response that is its own verdict, from a tool that can tell that a case failed but not what it left. */
export class Decided {
  constructor(readonly verdict: Verdict) {}
}

/** The actual value of such a difference. */
export const UNKNOWN_VALUE = "?";

export function verdictOn(differences: Difference[], points?: string[]): Verdict {
  if (differences.length === 0) return PASSED;
  return differences.some(({ standing }) => standing === "firm")
    ? { outcome: "failed", differences }
    : { outcome: "doubtful", differences, points };
}

/** Whether an outcome makes a run fail. */
export const countsAgainst = (outcome: Outcome, strict: boolean): boolean =>
  outcome === "failed" || outcome === "errored" || (strict && outcome === "doubtful");

/** A field without its number or address: `d3` gives `Dn`. */
export const fieldKindOf = (field: string): string =>
  parseMemoryField(field)
    ? "memory"
    : field.replace(/^([a-z]+)\d+$/, (_, letters: string) => `${letters.toUpperCase()}n`);
