import { type Case, isOp } from "../../generator/contract/case.js";
import { bytesOf, parseMemoryField } from "../../generator/contract/state.js";
import { registersByName, spec } from "../../spec/spec.js";
import type { Difference } from "../../suites/judge/verdict.js";
import { hex8, hexOf, parseHex } from "../../support/hex.js";

export interface Input {
  readonly name: string;
  readonly value: string;
}

const MOST_INPUTS = 24;

/** `SR.C` gives `C`. */
export const bareName = (field: string): string => field.replace(/^(SR|EMR)\./, "");

/** The first value of a register, a status bit or a stretch of memory, as a difference would spell it. */
export function startOf({ request }: Case<"execute">, field: string): string {
  const bit = spec.statusBits.get(bareName(field));
  if (bit) return parseHex(request.registers[bit.register] ?? "0") & bit.mask ? "1" : "0";
  const stretch = parseMemoryField(field);
  if (!stretch) return hexOf(parseHex(request.registers[field] ?? "0"), registersByName.get(field)?.bits ?? 1);
  const bytes = bytesOf(request.memory);
  const byteAt = (_: unknown, at: number): string => hex8(bytes.get(stretch.address + at) ?? 0);
  return Array.from({ length: Math.min(stretch.length, bytes.size) }, byteAt).join("");
}

function executeInputs(testCase: Case<"execute">, differences: readonly Difference[]): Input[] {
  const { request, inputs } = testCase;
  // Without its first value, nobody could tell a wrong result from a missing one.
  const differing = differences
    .map(({ field }) => bareName(field))
    .filter((name) => spec.statusBits.has(name) || registersByName.has(name));
  const names = new Set([...[...inputs, ...differing].slice(0, MOST_INPUTS), "pc"]);
  return [
    ...[...names].map((name) => ({ name, value: startOf(testCase, name) })),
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
