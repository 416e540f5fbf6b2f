import { expect, test } from "vitest";
import { Core } from "../../reference/core/core.js";
import { executeOn } from "../../suites/adapters/reference.js";
import { caseOf } from "../fixtures/cases.js";
import { predictRequest } from "./oracle.js";

const PASSES = 1000;

test.each([
  ["stores the same again", "move.w #5,d0 | move.w d0,(r0) | nop", true],
  ["counts", "inc d0 | nop | nop", false],
  ["flips a bit of memory", "bmchg.w #1,(r0) | nop | nop", false],
  ["looks at its counter", "move.l lc0,d0 | cmpeq.w #500,d0 | clr d0 | ift inc d1 | nop | nop | nop", false],
])("a loop that %s is predicted as it runs", (_, body, isIdle) => {
  const { request, expected } = caseOf(
    `dosetup0 top | doen0 #${PASSES} | nop | nop | loopstart0 | top: ${body} | loopend0`,
    "r0=2000",
  );
  let followed = 0;
  predictRequest(request, { watcher: { beforeSet: () => followed++ } });
  expect(executeOn(new Core())(request)).toEqual(expected);
  expect(followed < PASSES).toBe(isIdle);
});
