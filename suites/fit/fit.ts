import { type Case, isOp } from "../../generator/contract/case.js";
import type { Hello, Request } from "../../generator/contract/protocol.js";
import { rewired } from "../../generator/eonce/wiring.js";
import { OBSTACLES, place } from "../../generator/placement/place.js";
import type { Space } from "../../generator/placement/space.js";
import { unsupportedBy } from "../adapters/connection.js";
import { ignoredOf } from "./ignored.js";
import { spaceOf } from "./limits.js";
import { type Placer, Unfit } from "./unfit.js";
import { openFor, RESTS_ON_IGNORED } from "./unknown.js";

export { type Placer, Unfit };

/** The fuzzer fits its cases as it draws them, and the runner need not trace them again. */
const placed = new WeakMap<Request, Space>();

/**
 * The case to ask and to record, by what an implementation offers. It is the same object if that fits as it is.
 * The judge leaves out ignored state, so the case does not carry it, and is whole again for an adapter that has it.
 */
export function fit(testCase: Case, hello: Hello, placer?: Placer): Case | Unfit {
  const unsupported = unsupportedBy(hello, testCase.request);
  if (unsupported) return new Unfit(unsupported);
  if (!isOp(testCase, "execute")) return testCase;
  const wired = hello.eonce ? rewired(testCase, hello.eonce) : testCase;
  return typeof wired === "string" ? new Unfit(wired) : fitState(wired, hello, placer);
}

function fitState(testCase: Case<"execute">, hello: Hello, placer?: Placer): Case | Unfit {
  const ignored = ignoredOf(hello.ignore);
  if (ignored && testCase.inputs.some((input) => ignored.touches(input)) && openFor(testCase, ignored).everything)
    return new Unfit(RESTS_ON_IGNORED);
  if (placer) return placer(testCase);
  const space = spaceOf(hello.memory);
  if (!space || placed.get(testCase.request) === space) return testCase;
  const moved = place(testCase, space);
  if (typeof moved === "string") return new Unfit(`limited memory: ${OBSTACLES[moved]}`);
  const clash = unsupportedBy(hello, moved.request);
  if (clash) return new Unfit(clash);
  placed.set(moved.request, space);
  return moved;
}
