import { describe, expect, test } from "vitest";
import { caseOf } from "../fixtures/cases.js";
import { Unusable } from "./oracle.js";

describe("a standing belongs to a value", () => {
  test("a plain addition is firm throughout", () => {
    const { expected, doubtful, open } = caseOf("add d0,d1,d2", "d0=1 d1=2");
    expect([expected.registers, doubtful, open]).toEqual([{ d2: "0000000003", pc: "00001002" }, undefined, undefined]);
  });

  test("the extension of ADD2 is open, and its low 32 bits are firm", () => {
    const { doubtful, open } = caseOf("add2 d0,d1");
    expect([open.registers, open.points, doubtful.registers.d1]).toEqual([
      { d1: "ff00000000" },
      ["packed-extension"],
      undefined,
    ]);
  });

  test("a point holds only in its circumstance", () => {
    expect(caseOf("clb d0,d1", "d0=0").open.registers).toEqual({ d1: "ffffffffff" });
    expect(caseOf("clb d0,d1", "d0=1").open).toBeUndefined();
  });

  test("a sticky bit that is set already is not in doubt", () => {
    expect(caseOf("not d0,d1").doubtful.registers.emr).toBe("00000004");
    expect(caseOf("not d0,d1", "DOVF=1").doubtful.registers.emr).toBeUndefined();
  });
});

describe("uncertainty follows the data", () => {
  test("into registers and memory", () => {
    const { open } = caseOf("clb d0,d1 | add d1,d2,d3 | move.w d3,(r0)", "r0=2000");
    expect([open.registers.d3, open.memory]).toEqual(["ffffffffff", [{ address: "00002000", bytes: "ffff" }]]);
  });

  test("but not into a reader of the same set, or of other bits", () => {
    expect(caseOf("clb d0,d1  add d1,d2,d3").open.registers).toEqual({ d1: "ffffffffff" });
    expect(caseOf("add2 d0,d1 | move.l d1,(r0)", "r0=2000").open.memory).toBeUndefined();
  });

  test("and ends where a firm value is written", () => {
    expect(caseOf("clb d0,d1 | move.w #1,d1").open).toBeUndefined();
  });

  test("bit by bit through a save and a restore, and through a bit mask", () => {
    expect(caseOf("neg d0 | push sr | pop d1").doubtful.registers).toEqual({ sr: "00000001", d1: "0000000001" });
    expect(caseOf("add2 d0,d1 | push d0.e:d1.e | pop d2.e:d3.e").open.registers).toEqual({
      d1: "ff00000000",
      d3: "ff00000000",
    });
    expect(caseOf("neg d0 | bmset #4,sr.l").doubtful.registers).toEqual({ sr: "00000001" });
    expect(caseOf("neg d0 | bmclr #1,sr.l").doubtful?.registers).toBeUndefined();
    expect(caseOf("neg d0 | bmtsts #4,sr.l").doubtful.registers).toEqual({ sr: "00000001" });
    expect(caseOf("neg d0 | bmtsts #1,sr.l").doubtful.registers).toEqual({ sr: "00000003" });
  });

  test("from a mode only into a result that depends on it", () => {
    const handler = "trap | org p:0 | nop | nop | add d0,d1,d2";
    expect(caseOf(handler, "d0=1 d1=2 esp=2000").doubtful.registers.d2).toBeUndefined();
    expect(caseOf(handler, "d0=7fffffff d1=2 esp=2000").doubtful.registers.d2).toBe("ffffffffff");
  });

  test("a branch on a doubtful T puts everything in doubt", () => {
    expect(caseOf("tsteq d0 | bt done", "d0=100000000").doubtful.everything).toBe(true);
    expect(caseOf("tsteq d0 | bt done", "d0=1").doubtful.everything).toBeUndefined();
  });
});

test.each([
  ["a misaligned access", "move.l (r0),d0", "r0=2001"],
  ["two stores to one byte", "move.w d0,(r0)  move.w d1,(r1)", "r0=2000 r1=2000"],
  ["a branch on an open value", "clb d0,d1 | tsteq d1 | bt done", ""],
  ["a store into its own code", "move.w d0,(r0)", "r0=1002"],
])("%s makes no case", (_, code, state) => {
  expect(caseOf(code, state)).toBeInstanceOf(Unusable);
});

test("bins come from the state that was executed", () => {
  const bin = "add/da_db_dn: saturated high";
  expect(caseOf("add d0,d1,d2", "d0=7fffffff d1=1 SM=1").bins).toContain(bin);
  expect(caseOf("add d0,d1,d2", "d0=7fffffff d1=1 SM=0").bins).not.toContain(bin);
  expect(caseOf("ift add d0,d1,d2", "d0=7fffffff d1=1 SM=1 T=0").bins).not.toContain(bin);
});
