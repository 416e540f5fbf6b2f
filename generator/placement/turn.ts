import { spec } from "../../spec/spec.js";
import { hex32, parseHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import { blocksOf, bytesOf } from "../contract/state.js";
import { predictRequest, Unusable } from "../oracle/oracle.js";
import { movedCase } from "./relist.js";
import { Course, Trace } from "./trace.js";

/**
 * A big-endian case for an implementation that is only little-endian: the same code, whose loads find the same values.
 * Gives nothing if it would take another course.
 */
export function inLittleEndian(testCase: Case<"execute">): Case<"execute"> | undefined {
  const { request } = testCase;
  const trace = new Trace();

  if (predictRequest(request, { watcher: trace }) instanceof Unusable) return undefined;

  // Whatever no load reads may be code, whether it runs or not.
  const given = bytesOf(request.memory);
  const turned = new Map([...given].map(([address, byte]) => [(address ^ 1) >>> 0, byte]));
  for (const { address, width } of [...trace.origins.loads.values()].reverse())
    for (let byte = 0; byte < width; byte++) turned.set(address + byte, given.get(address + width - 1 - byte) ?? 0);
  const memory = blocksOf([...turned.keys()], (address) => turned.get(address) ?? 0);
  const emr = hex32(parseHex(request.registers.emr ?? "0") & ~spec.statusBits.get("BEM")!.mask);

  const course = new Course();
  const after = predictRequest(
    { ...request, endian: "little", registers: { ...request.registers, emr }, memory },
    { watcher: course },
  );
  if (after instanceof Unusable || after.open?.everything) return undefined;
  const wordsOf = ({ path, sets }: Course): string => `${path} ${[...sets.values()].map(({ words }) => words)}`;
  return wordsOf(course) === wordsOf(trace) ? movedCase(testCase, after) : undefined;
}
