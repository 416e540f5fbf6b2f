import { expect, test } from "vitest";
import { caseOf } from "../fixtures/cases.js";

test.each([
  [
    "MCTL: written by BMSET",
    "bmset #1,mctl.l | nop | nop | move.w (r0)+n0,d0",
    "bmset #1,mctl.l | nop | nop | move.w (r0),d0",
  ],
  ["C: read by ADC", "inc d0 | adc d2,d3", "adc d2,d3 | inc d0"],
  ["Dn: read at once", "inc d0 | nop | tfr d0,d1", "inc d0 | inc d2 | tfr d0,d1"],
  ["Dn: read after two writes", "move.w #1,d0 | move.w #2,d0 | inc d0", "move.w #1,d0 | inc d0 | inc d0"],
  ["Dn: read after a write whose condition fails", "inc d0 | ift clr d0 | inc d0", "inc d0 | iff clr d0 | inc d0"],
  ["Dn: read after a jump", "inc d0 | bra on | on: inc d0", "bra on | on: inc d0 | inc d0"],
  ["memory: read by MOVE.B", "move.l d0,(r0) | move.b (r0),d1", "move.l d0,(r0)+ | move.b (r0),d1"],
  ["SP: up across 2^16", "push d0", "pop d0"],
  ["a pointer: down across 2^24", "move.w (r1)-,d0", "move.w (r1)+,d0"],
  [
    "one set: run again under other modes",
    "bsr f | bmset #4,sr.l | nop | bsr f | bra done | f: rts",
    "bsr f | bsr f | bra done | f: rts",
  ],
  [
    "a return: through an edited frame",
    "bsr f | nop | f: move.l #done,d0 | move.l d0,(sp-8) | rtstk",
    "bsr f | bra done | f: rtstk",
  ],
])("%s is earned only by a run that does it", (bin, does, doesNot) => {
  const state = "r0=2000 r1=1000000 nsp=fff8 n0=4";
  expect(caseOf(does, state).bins).toContain(bin);
  expect(caseOf(doesNot, state).bins).not.toContain(bin);
});
