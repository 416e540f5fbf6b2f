import { z } from "zod";
import { type Case, isOp } from "../../generator/contract/case.js";
import { spec } from "../../spec/spec.js";
import { divergenceSchema } from "../../suites/compare/divergence.js";
import { type Difference, verdictSchema } from "../../suites/judge/verdict.js";
import type { CaseRecord, InquiryRecord, RunRecord } from "../../suites/results.js";
import type { Failure } from "../../suites/shrink/search.js";
import { joinCommand } from "../../support/command-words.js";
import { bareName, inputsOf } from "./inputs.js";
import { pagesOf } from "./pages.js";

export { inputsOf } from "./inputs.js";

/** One case that did not pass, with all that it takes to understand it. Any string in it may quote the adapter. */
export const exampleSchema = verdictSchema.omit({ outcome: true }).extend({
  id: z.string(),
  shrunk: z
    .boolean()
    .optional()
    .describe("Whether this is what is left of that case, once all that is needless is gone"),
  source: z.string(),
  words: z.array(z.string()).readonly(),
  inputs: z
    .array(z.object({ name: z.string(), value: z.string() }))
    .describe("The state that the code reads, and the first value of what differs"),
  divergence: divergenceSchema.optional().describe("Where the whole case first goes wrong, if it has several sets"),
  after: z
    .array(z.object({ id: z.string(), source: z.string() }))
    .optional()
    .describe("The earlier cases without which it passes"),
  page: z.string(),
  replay: z.string().describe("A shell command that runs this case alone, or after those that it needs"),
});

export type Example = z.infer<typeof exampleSchema>;

export function wordsOf(testCase: Case): readonly string[] {
  if (isOp(testCase, "execute")) return testCase.words;
  if (!isOp(testCase, "decode")) return [];
  return testCase.request.words.slice(0, "length" in testCase.expected ? testCase.expected.length : undefined);
}

/** A case may rest on many points. Those that concern only other status bits, or only cycles, did not show. */
function pointsBehind(differences: readonly Difference[], points: string[]): string[] {
  const isSpecific = (name: string): boolean => name === "cycles" || spec.statusBits.has(name);
  const differing = differences.map(({ field }) => bareName(field));
  const shows = (target: string): boolean =>
    target === "everything" || (isSpecific(target) ? differing.includes(target) : !differing.every(isSpecific));
  const shown = points.filter((id) => spec.points.get(id)?.affects.some(shows));
  return shown.length > 0 ? shown : points;
}

/** A failure as it is shown, what the adapter was asked about it, and the results file that holds both. */
export interface Shown extends Failure {
  readonly inquiry?: InquiryRecord;
  readonly file: string;
}

export function exampleOf(
  { testCase, verdict, inquiry, file }: Shown,
  scope: readonly string[],
  { adapterFlags, strict }: Pick<RunRecord, "adapterFlags" | "strict">,
): Example {
  const { id } = testCase;
  const { outcome, differences, mistake, reason, log } = verdict;
  const points = verdict.points ?? (outcome === "doubtful" && "points" in testCase ? testCase.points : undefined);
  const flags = [
    ...(inquiry?.shrunk || inquiry?.after ? ["--shrunk"] : []),
    ...adapterFlags,
    ...(strict ? ["--strict"] : []),
  ];
  return {
    id,
    shrunk: inquiry?.shrunk && true,
    source: testCase.source,
    words: wordsOf(testCase),
    inputs: inputsOf(testCase, differences),
    divergence: inquiry?.divergence,
    after: inquiry?.after?.map(({ id, source }) => ({ id, source })),
    page: pagesOf(testCase, scope),
    differences,
    points: points && (isOp(testCase, "execute") ? pointsBehind(differences ?? [], points) : points),
    mistake,
    reason,
    log,
    replay: joinCommand(["sc140", "replay", file, "--filter", id, ...flags]),
  };
}

/** Lower is easier to read: less code, fewer fields that differ, plainer inputs. */
export function complexityOf({
  case: testCase,
  differences = [],
}: Pick<CaseRecord, "differences"> & { readonly case: Case }): number {
  const steps = isOp(testCase, "execute") ? testCase.request.steps : 0;
  const digits = isOp(testCase, "execute")
    ? testCase.inputs.map((name) => testCase.request.registers[name] ?? "").join("")
    : "";
  const plainness = digits.replace(/0|f{2,}/g, "").length;
  // A little-endian example would suggest that the byte order matters.
  const isLittle = isOp(testCase, "execute") && testCase.request.endian === "little";
  return (
    ((steps * 100 + wordsOf(testCase).length) * 100 + differences.length + Number(isLittle)) * 1000 +
    10 * plainness +
    testCase.source.length
  );
}
