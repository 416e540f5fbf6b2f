import { expect, test } from "vitest";
import { BLANK } from "../../generator/drafting/backgrounds.js";
import { Draft } from "../../generator/drafting/draft.js";
import { Ignored } from "./ignored.js";
import { openFor } from "./unknown.js";

/** What a program leaves unjudged besides the ignored state itself. */
function spreadOf(name: string, lines: string[], values: Record<string, number> = {}) {
  const draft = new Draft(BLANK, "big");
  for (const [register, value] of Object.entries({ pc: 0x1000, r0: 0x2000, nsp: 0x3000, esp: 0x4000, ...values }))
    draft.set(register, value);
  draft.addProgram([...lines, "done: nop"]);
  const testCase = draft.toCase({ id: "t", suite: "programs", subject: "t", page: "" });
  const ignored = new Ignored([name]);
  const { everything, registers, memory = [] } = openFor(testCase, ignored);
  const others = Object.entries(registers ?? {}).filter(([each, bits]) => ignored.mask.registers[each] !== bits);
  return everything
    ? "everything"
    : [...others.map((entry) => entry.join("=")), ...memory.map(({ bytes }) => bytes)].join(" ");
}

const [OVE, BIG] = [1 << 20, 2 ** 31 - 1];

test.each([
  ["Ln", ["add d0,d1,d2"], {}, ""],
  ["Ln", ["moves.f d0,(r0)+"], {}, "sr=00000040 ffff"],
  // It is unknown even right after the case has written it.
  ["Ln", ["move.w #1,d0", "moves.f d0,(r0)", "move.w (r0),r1"], {}, "sr=00000040 r1=ffffffff ffff"],
  ["Ln", ["move.l d0.e:d1.e,($2000)"], {}, "01 01"],
  ["SR.S", ["move.l sr,d1"], {}, "d1=0000000040"],
  ["SR.S", ["bsr there", "bra done", "there: rts"], {}, "40"],
  ["SR.C", ["adc d0,d1", "move.w #1,d1"], {}, "emr=00000004"],
  ["SR.T", ["ift inc d0"], {}, "everything"],
  ["SR.SM", ["add d0,d1,d2"], { d0: 1 }, ""],
  ["SR.SM", ["add d0,d0,d2"], { d0: BIG }, "d2=ffffffffff l2=1 emr=00000004"],
  ["SR.S0", ["add d0,d0,d2"], { d0: BIG }, "l2=1"],
  ["EMR", ["add d0,d1,d2"], { sr: OVE, emr: 4 }, ""],
  ["EMR", ["asll #20,d0"], { sr: OVE, emr: 4, d0: BIG }, "everything"],
  ["nsp", ["push d0"], {}, "everything"],
  ["esp", ["push d0"], {}, ""],
  ["MCTL", ["move.w (r0)+,d0"], {}, ""],
  ["MCTL", ["move.w (r0)+,d0"], { mctl: 8, m0: 16, r8: 0x2000 }, "d0=ffffffffff l0=1 r0=ffffffff"],
  ["LCn", ["doensh0 #2", "nop", "loopstart0", "inc d0", "loopend0"], {}, "everything"],
])("without %s, %j from %j leaves %j", (name, lines, values, expected) =>
  expect(spreadOf(name, lines, values).split(" ").sort()).toEqual(expected.split(" ").sort()),
);
