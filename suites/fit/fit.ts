import { type Case, isOp } from "../../generator/contract/case.js";
import type { Hello, Request } from "../../generator/contract/protocol.js";
import { unsupportedBy } from "../../generator/coverage/offers.js";
import { rewired } from "../../generator/eonce/wiring.js";
import { OBSTACLES, place } from "../../generator/placement/place.js";
import type { Space } from "../../generator/placement/space.js";
import { inLittleEndian } from "../../generator/placement/turn.js";
import { ignoredOf } from "./ignored.js";
import { spaceOf } from "./limits.js";
import { type Placer, Unfit } from "./unfit.js";
import { openFor, RESTS_ON_IGNORED } from "./unknown.js";

type Executed = Case<"execute">;

const isOnlyLittle = ({ endian }: Hello): boolean => endian?.length === 1 && endian[0] === "little";

/** Most cases are big-endian, and an implementation that is only little-endian must not get by on the rest. */
const needsTurn = (request: Request, hello: Hello): boolean =>
  request.op === "execute" && request.endian === "big" && isOnlyLittle(hello) && hello.ops.includes("execute");

/** Whether fitting has to look into most execute cases, which then costs more than running them. */
export const isDemanding = (hello: Hello): boolean =>
  hello.ops.includes("execute") && (Boolean(hello.ignore?.length || hello.memory) || isOnlyLittle(hello));

const turned = (testCase: Executed, hello: Hello): Executed =>
  (needsTurn(testCase.request, hello) && inLittleEndian(testCase)) || testCase;

/** The fuzzer fits its cases as it draws them, and the runner need not trace them again. */
const placed = new WeakMap<Request, Space>();

function inMemory(testCase: Executed, hello: Hello): Executed | Unfit {
  const space = spaceOf(hello.memory);
  if (!space || placed.get(testCase.request) === space) return testCase;
  const moved = place(testCase, space);
  if (typeof moved === "string") return new Unfit(`limited memory: ${OBSTACLES[moved]}`);
  // It may have come to lie on the debug unit.
  const clash = unsupportedBy(hello, moved.request);
  if (clash) return new Unfit(clash);
  placed.set(moved.request, space);
  return moved;
}

/**
 * The case to ask and to record, by what an implementation offers. It is the same object if that fits as it is.
 * The judge leaves out ignored state, so the case does not carry it, and is whole again for an adapter that has it.
 */
export function fitted(given: Case, hello: Hello, placer?: Placer): Case | Unfit {
  const testCase = isOp(given, "execute") ? turned(given, hello) : given;
  const unsupported = unsupportedBy(hello, testCase.request);
  if (unsupported) return new Unfit(unsupported);
  if (!isOp(testCase, "execute")) return testCase;
  const wired = hello.eonce ? rewired(testCase, hello.eonce) : testCase;
  if (typeof wired === "string") return new Unfit(wired);
  const ignored = ignoredOf(hello.ignore);
  if (ignored && wired.inputs.some((input) => ignored.touches(input)) && openFor(wired, ignored).everything)
    return new Unfit(RESTS_ON_IGNORED);
  return placer ? placer(wired) : inMemory(wired, hello);
}
