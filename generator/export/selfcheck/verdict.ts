import { LONG_BYTES } from "../../../reference/core/bits.js";
import type { Core } from "../../../reference/core/core.js";
import { Labels } from "../../../reference/elf/labels.js";
import type { Image } from "../../../reference/host/load.js";
import { hex32, parseHex } from "../../../support/hex.js";

/** The longs in which a program leaves its verdict. All but the first describe the first difference. */
export const SYMBOLS = {
  result: "sc140_result",
  where: "sc140_where",
  expected: "sc140_expected",
  actual: "sc140_actual",
} as const;

/** The values of the result that are no case's number. Cleared memory is no pass. */
export const Result = { notStarted: 0, passed: 0x50415353, harness: 0xffffffff } as const;

/** What a self-checking program has left in memory, or nothing for any other program. */
export function verdictOf(image: Image, { memory }: Core): { passed: boolean; text: string } | undefined {
  if (!Object.values(SYMBOLS).every((symbol) => image.symbols.has(symbol))) return undefined;
  const read = (symbol: string): number => memory.read(image.symbols.get(symbol)! | 0, LONG_BYTES) >>> 0;
  const [result, where] = [read(SYMBOLS.result), read(SYMBOLS.where)];
  if (result === Result.passed) return { passed: true, text: "PASSED" };
  if (result === Result.notStarted) return { passed: false, text: "FAILED before the first case" };
  const place = result === Result.harness ? "in the harness's test of itself" : `at case ${result}`;
  const values = `expected ${hex32(read(SYMBOLS.expected))}, actual ${hex32(read(SYMBOLS.actual))}`;
  const difference = where === 0 ? "" : `: ${Labels.of(image).describe(where)} ${values}`;
  return { passed: false, text: `FAILED ${place}${difference}` };
}

/** A long of state that a program found wrong. Both values hold only the bits that it compares. */
export interface Mismatch {
  readonly address: number;
  readonly expected: number;
  readonly actual: number;
}

/** What a program wrote about one case. */
export interface Report {
  readonly mismatches: Mismatch[];
  hasEnded: boolean;
}

const LINE = /(?:FAILED|END of) case ([\da-f]{8})(?: at ([\da-f]{8}) expected ([\da-f]{8}) actual ([\da-f]{8}))?/g;

/** By the numbers of the cases. A simulator may print whatever it likes around a program's lines. */
export function reportsIn(printed: string): Map<number, Report> {
  const reports = new Map<number, Report>();
  for (const [line, number, address, expected, actual] of printed.matchAll(LINE)) {
    const report = reports.get(parseHex(number!)) ?? { mismatches: [], hasEnded: false };
    reports.set(parseHex(number!), report);
    if (address)
      report.mismatches.push({ address: parseHex(address), expected: parseHex(expected!), actual: parseHex(actual!) });
    // A line that was cut off must not let its case pass.
    else if (line.startsWith("FAILED")) report.mismatches.push({ address: 0, expected: 0, actual: 0 });
    else report.hasEnded = true;
  }
  return reports;
}
