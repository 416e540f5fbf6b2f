import { answerCheck } from "../../reference/rules/check.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import type { Rule } from "../../spec/rules.js";
import { registerNamed } from "../../spec/spec.js";
import { hex32 } from "../../support/hex.js";
import type { Request } from "../contract/protocol.js";

/** Code, and the verdict that follows from the way it was built. */
export interface Trial {
  readonly name: string;
  /** One set or directive each, with any label and a colon before it. */
  readonly code: readonly string[];
  readonly broken: boolean;
  readonly doubtful?: boolean;
  readonly run?: boolean;
  readonly feature?: string;
}

export const nops = (count: number): string[] => Array.from({ length: count }, () => "nop");

/** Sets that keep a trial clear of whatever comes before and after it. */
export const MARGIN = nops(3);
/** Any change of flow may go here. */
export const FAR = "_far";

/** A run starts two one-word sets before VBA, so that `trap | nop` is followed by the routine that TRAP enters. */
export const ENTER_EXCEPTION = ["trap", "nop"];
const VBA = 0x1000;
const STACK = 0x8000;
/** Enough for two passes of each of three nested loops. What is left over is spent in the loop at the end. */
const STEPS_PER_LINE = 8;

const LABEL = /^(\w+):\s*/;
const TARGET = /\b(?:_\w+|label\d*)\b/g;

/** The lines of a trial with its margins, and with the labels that it lacks at the end. */
function linesOf({ code, run }: Trial): string[] {
  const body = code.flatMap((line) => (line === "..." ? MARGIN : [line]));
  const defined = new Set(body.map((line) => LABEL.exec(line)?.[1]));
  const missing = new Set([...(body.join(" ").match(TARGET) ?? []), FAR].filter((label) => !defined.has(label)));
  const end = [...[...missing].map((label) => `${label}: nop`), ...MARGIN, ...(run ? [`bra ${FAR}`] : [])];
  return [...(run ? [] : MARGIN), ...body, ...MARGIN, ...end];
}

export function requestOf(trial: Trial): Request<"check"> {
  const lines = linesOf(trial);
  const source = lines.map((line) => (LABEL.test(line) ? line : ` ${line}`)).join("\n");
  if (!trial.run) return { op: "check", source };
  const address = hex32(VBA - ENTER_EXCEPTION.length * WORD_BYTES);
  const registers = { pc: address, sr: hex32(registerNamed("sr").reset), vba: hex32(VBA), esp: hex32(STACK) };
  return { op: "check", source, run: { address, steps: lines.length * STEPS_PER_LINE, registers } };
}

/** The lines that a checker may blame: all but the NOPs that fill space outside any loop. */
export function suspectLines(source: string): number[] {
  let depth = 0;
  return source.split("\n").flatMap((line, index) => {
    if (line.includes("loopstart")) depth++;
    if (line.includes("loopend")) depth--;
    return depth > 0 || line !== " nop" ? [index + 1] : [];
  });
}

/** Of trials with the same verdict, the first that breaks the fewest other rules. The verdict is not asked for. */
export function cleanest(rule: Rule, candidates: readonly Trial[]): Trial[] {
  let best: Trial[] = [];
  let fewest = Number.POSITIVE_INFINITY;
  for (const trial of candidates) {
    const others = answerCheck(requestOf(trial)).violations.filter((found) => found.rule !== rule.id).length;
    if (others < fewest) [best, fewest] = [[trial], others];
    if (others === 0) break;
  }
  return best;
}
