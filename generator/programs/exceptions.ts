import { TWO_31, TWO_39 } from "../../reference/core/bits.js";
import { Vector } from "../../reference/core/sequencer.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { dollarHex } from "../../support/hex.js";
import { cross, range } from "../../support/lists.js";
import type { Draft } from "../drafting/draft.js";
import { awaitException } from "../semantics/recipe.js";
import { type Builder, END, type Family, marker, markers, startPlain } from "./family.js";
import { build } from "./flow.js";

/** The sets at the start of a handler on which the SR rules bear (7-46). */
export const HANDLER_START = 2;
const RETURNS = [["rte"], ["rted", "move.w #5,d7"]];

const vectorOf = (draft: Draft, vector: Vector): string => `org p:${dollarHex(draft.get("vba") + vector)}`;

/** What a TRAP interrupts. RTE must bring back the flags, the working mode and the loop. */
const TRAPPED = [
  ["trap"],
  ["inc d0  trap", "tfrt d1,d2"],
  ["ift trap"],
  ["trap", "adda #1,n0", "trap"],
  [
    "dosetup1 top",
    "doen1 #2",
    "nop",
    "nop",
    "loopstart1",
    "top: nop",
    "trap",
    "inc d0",
    "nop",
    "nop",
    "nop",
    "loopend1",
  ],
];
const HANDLERS = [[], ["cmpeq d0,d0", "tfra osp,r2", "tfra sp,r3"], ["push d0  push d1", "pop d2  pop d3"]];

const trap =
  (program: readonly string[], handler: readonly string[], back: readonly string[], exceptionMode: boolean): Builder =>
  (draft, chooser) => {
    startPlain(draft);
    draft.setBit("EXP", exceptionMode);
    const routine = [vectorOf(draft, Vector.trap), ...markers(HANDLER_START, chooser), ...handler, ...back];
    build(draft, [...program, marker(chooser), END, ...routine]);
  };

/** Instructions with the inputs that make them overflow: past 40 bits, or past 32 under SM. */
const OVERFLOWS = [
  { text: "add d0,d1,d2", d0: TWO_39 - 1, SM: false },
  { text: "add d0,d1,d2", d0: TWO_31 - 1, SM: true },
  { text: "neg d0", d0: -TWO_31, SM: true },
  { text: "mpy d0,d0,d2", d0: -TWO_31, SM: true },
  { text: "asll #1,d0", d0: TWO_39 - 1, SM: false },
  { text: "sat.l d0", d0: TWO_31, SM: false },
];

/** The exception comes only when OVE is 1 and DOVF was 0. Otherwise the program waits in its own loop for good. */
const overflow =
  ({ text, d0, SM }: (typeof OVERFLOWS)[number], OVE: boolean, DOVF: boolean, EXP: boolean): Builder =>
  (draft) => {
    startPlain(draft);
    for (const [bit, on] of Object.entries({ SM, OVE, DOVF, EXP })) draft.setBit(bit, on);
    draft.set("d0", d0);
    draft.set("d1", 1);
    draft.add(parseSet(text, draft.address));
    awaitException(draft);
  };

/** A set ILIN does not block another illegal exception (5-51). */
const illegal =
  (ILIN: boolean, EXP: boolean): Builder =>
  (draft) => {
    startPlain(draft);
    for (const [bit, on] of Object.entries({ ILIN, EXP })) draft.setBit(bit, on);
    draft.add(parseSet("illegal", draft.address));
    awaitException(draft);
  };

const BOTH = [false, true];

export const EXCEPTIONS: Family = {
  subject: "exceptions",
  page: "5-48 5-52 A-412",
  builders: () => [
    ...cross(TRAPPED, HANDLERS, RETURNS, BOTH, range(2)).map(([program, handler, back, mode]) =>
      trap(program, handler, back, mode),
    ),
    ...cross(OVERFLOWS, BOTH, BOTH, BOTH).map((each) => overflow(...each)),
    ...cross(BOTH, BOTH, range(4)).map(([ILIN, EXP]) => illegal(ILIN, EXP)),
  ],
};
