import { join } from "shlex";
import { z } from "zod";
import { type Case, isOp } from "../../generator/contract/case.js";
import { bytesOf, parseMemoryField } from "../../generator/contract/state.js";
import { registersByName, spec } from "../../spec/spec.js";
import { type Difference, verdictSchema } from "../../suites/judge/verdict.js";
import type { CaseRecord, RunRecord } from "../../suites/results.js";
import { hex8, hexOf, parseHex } from "../../support/hex.js";

const inputSchema = z.object({ name: z.string(), value: z.string() });

/** One case that did not pass, with all that it takes to understand it. Any string in it may quote the adapter. */
export const exampleSchema = verdictSchema.omit({ outcome: true }).extend({
  id: z.string(),
  source: z.string(),
  words: z.array(z.string()).readonly(),
  inputs: z.array(inputSchema).describe("The state that the code reads, and the first value of what differs"),
  page: z.string(),
  replay: z.string().describe("A shell command that runs this case alone"),
});

type Input = z.infer<typeof inputSchema>;
export type Example = z.infer<typeof exampleSchema>;

const MOST_INPUTS = 24;

/** `SR.C` gives `C`. */
const bareName = ({ field }: Difference): string => field.replace(/^(SR|EMR)\./, "");

function executeInputs({ request, inputs }: Case<"execute">, differences: readonly Difference[]): Input[] {
  const bytes = bytesOf(request.memory);
  const initial = (name: string): string => {
    const bit = spec.statusBits.get(name);
    if (bit) return parseHex(request.registers[bit.register] ?? "0") & bit.mask ? "1" : "0";
    const stretch = parseMemoryField(name);
    if (stretch)
      return Array.from({ length: Math.min(stretch.length, bytes.size) }, (_, at) =>
        hex8(bytes.get(stretch.address + at) ?? 0),
      ).join("");
    return request.registers[name] ?? hexOf(0, registersByName.get(name)?.bits ?? 1);
  };
  // Without its first value, nobody could tell a wrong result from a missing one.
  const differing = differences.map(bareName).filter((name) => spec.statusBits.has(name) || registersByName.has(name));
  return [
    ...[...new Set([...[...inputs, ...differing].slice(0, MOST_INPUTS), "pc"])].map((name) => ({
      name,
      value: initial(name),
    })),
    { name: "endian", value: request.endian },
    ...(request.steps > 1 ? [{ name: "steps", value: String(request.steps) }] : []),
  ];
}

export function inputsOf(testCase: Case, differences: readonly Difference[] = []): Input[] {
  if (isOp(testCase, "execute")) return executeInputs(testCase, differences);
  if (!isOp(testCase, "check")) return [{ name: "address", value: testCase.request.address }];
  const { run } = testCase.request;
  return run
    ? Object.entries({ address: run.address, steps: String(run.steps), ...run.registers }).map(([name, value]) => ({
        name,
        value,
      }))
    : [];
}

export function wordsOf(testCase: Case): readonly string[] {
  if (isOp(testCase, "execute")) return testCase.words;
  if (!isOp(testCase, "decode")) return [];
  return testCase.request.words.slice(0, "length" in testCase.expected ? testCase.expected.length : undefined);
}

/** A case that did not pass, and the results file that holds it. */
export interface Stored {
  readonly record: CaseRecord & { readonly case: Case };
  readonly file: string;
}

/** A case may rest on many points. Those that concern only other status bits, or only cycles, did not show. */
function pointsBehind(differences: readonly Difference[], points: string[]): string[] {
  const isSpecific = (name: string): boolean => name === "cycles" || spec.statusBits.has(name);
  const differing = differences.map(bareName);
  const shows = (target: string): boolean =>
    target === "everything" || (isSpecific(target) ? differing.includes(target) : !differing.every(isSpecific));
  const shown = points.filter((id) => spec.points.get(id)?.affects.some(shows));
  return shown.length > 0 ? shown : points;
}

export function exampleOf(
  { record, file }: Stored,
  { adapterFlags, strict }: Pick<RunRecord, "adapterFlags" | "strict">,
): Example {
  const { id, differences, points, mistake, reason, log, case: testCase } = record;
  return {
    id,
    source: testCase.source,
    words: wordsOf(testCase),
    inputs: inputsOf(testCase, differences),
    page: testCase.page,
    differences,
    points: points && pointsBehind(differences ?? [], points),
    mistake,
    reason,
    log,
    replay: join(["sc140", "replay", file, "--filter", id, ...adapterFlags, ...(strict ? ["--strict"] : [])]),
  };
}

/** Lower is easier to read: less code, fewer fields that differ, plainer inputs. */
export function complexityOf({
  case: testCase,
  differences = [],
}: Pick<Stored["record"], "case" | "differences">): number {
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
