import { describe, expect, test } from "vitest";
import { assemble } from "../../reference/assembler/assemble.js";
import { hex16 } from "../../support/hex.js";
import { Withheld } from "../adapters/connection.js";
import { Fault } from "../adapters/fault.js";
import { judge } from "./judge.js";

const outcomeOf = (testCase, reply, hello = {}) => judge(testCase, reply, hello).outcome;

describe("execute", () => {
  const CHANGES = {
    registers: { pc: "00001002", d0: "ff8000000a", sr: "00e00001" },
    memory: [{ address: "00002000", bytes: "12ab" }],
    cycles: 2,
  };
  const plain = {
    request: {
      op: "execute",
      registers: { pc: "00001000", sr: "00e00000", d0: "0000000001", r1: "00000abc" },
      memory: [{ address: "00001fff", bytes: "77777777" }],
    },
    expected: CHANGES,
  };
  const withRegisters = (registers) => ({ ...CHANGES, registers: { ...CHANGES.registers, ...registers } });
  const withMemory = (...blocks) => ({ ...CHANGES, memory: blocks.map(([address, bytes]) => ({ address, bytes })) });

  test.each([
    ["the changes alone", CHANGES],
    [
      "upper case and missing zeros",
      { ...withMemory(["2000", "12AB"]), registers: { pc: "1002", d0: "FF8000000A", sr: "E00001" } },
    ],
    ["more zeros than needed", withRegisters({ pc: "0000000000001002" })],
    ["unchanged registers, given or not", withRegisters({ r1: "ABC", r2: "0" })],
    ["unchanged memory, given or not", withMemory(["1ffe", "007712ab7700"])],
    ["blocks in any order", withMemory(["2001", "ab"], ["2000", "12"])],
    [
      "unknown fields, and null for those that it does not use",
      { ...CHANGES, trace: [], error: null, unsupported: null },
    ],
    ["wrong cycles, when it does not count them", { ...CHANGES, cycles: 9 }],
  ])("it passes %s", (_, reply) => {
    expect(judge(plain, reply, {})).toEqual({ outcome: "passed" });
  });

  test.each([
    ["a wrong low bit", withRegisters({ d0: "ff8000000b" }), "d0", "ff8000000a", "ff8000000b"],
    ["a wrong extension", withRegisters({ d0: "8000000a" }), "d0", "ff8000000a", "008000000a"],
    [
      "a change that is left out",
      { ...CHANGES, registers: { pc: "1002", sr: "e00001" } },
      "d0",
      "ff8000000a",
      "0000000001",
    ],
    ["a change to a given register", withRegisters({ r1: "0" }), "r1", "00000abc", "00000000"],
    ["a change to a register that was zero", withRegisters({ l3: "1" }), "l3", "0", "1"],
    ["a status bit, by name", withRegisters({ sr: "e00003" }), "SR.T", "0", "1"],
    ["a store that is left out", withMemory(), "[00002000+2]", "12ab", "7777"],
    ["a change to the next byte", withMemory(["2000", "12ab00"]), "[00002002+1]", "77", "00"],
    ["a stray store", withMemory(["2000", "12ab"], ["ffffffff", "01"]), "[ffffffff+1]", "00", "01"],
    ["wrong cycles", { ...CHANGES, cycles: 1 }, "cycles", "2", "1"],
  ])("it fails %s", (_, reply, field, expected, actual) => {
    expect(judge(plain, reply, { cycles: true })).toEqual({
      outcome: "failed",
      differences: [{ field, expected, actual, standing: "firm" }],
    });
  });

  const MASK = {
    registers: { d0: "ff00000000", sr: "00000001" },
    memory: [{ address: "00002001", bytes: "0f" }],
    cycles: true,
    points: ["why"],
  };
  test.each([
    ["an extension", withRegisters({ d0: "8000000a" }), withRegisters({ d0: "0000000a" })],
    ["a status bit", withRegisters({ sr: "e00000" }), withRegisters({ sr: "e00002" })],
    ["bits of memory", withMemory(["2000", "12a0"]), withMemory(["2000", "12b0"])],
    ["cycles", { ...CHANGES, cycles: 9 }, { ...withRegisters({ r1: "0" }), cycles: 9 }],
  ])("%s may be open or doubtful, and what is beside it stays firm", (_, inside, beyond) => {
    const [open, doubtful, hello] = [{ ...plain, open: MASK }, { ...plain, doubtful: MASK }, { cycles: true }];
    expect(outcomeOf(open, inside, hello)).toBe("passed");
    expect(judge(doubtful, inside, hello)).toMatchObject({ outcome: "doubtful", points: ["why"] });
    expect(outcomeOf(doubtful, CHANGES, hello)).toBe("passed");
    expect([open, doubtful].map((each) => outcomeOf(each, beyond, hello))).toEqual(["failed", "failed"]);
  });

  test("a firm byte is not lost among many doubtful ones", () => {
    const doubtful = { memory: [{ address: "0", bytes: "ff".repeat(1000) }], points: [] };
    expect(outcomeOf({ ...plain, doubtful }, withMemory(["0", "01".repeat(1000)], ["2000", "12ac"]))).toBe("failed");
  });

  test("when everything is doubtful, so is an error, but not a crash", () => {
    const unsure = { ...plain, doubtful: { everything: true, points: [] } };
    const replies = [{}, { error: "illegal" }, new Fault("crash", "")];
    expect(replies.map((reply) => outcomeOf(unsure, reply))).toEqual(["doubtful", "doubtful", "errored"]);
  });

  test.each([
    [withRegisters({ pc: 0x1002 }), "number"],
    [withRegisters({ pc: "" }), "hex"],
    [withRegisters({ pc: "1002 " }), "hex"],
    [withRegisters({ d0: "-7ffffff6" }), "hex"],
    [withRegisters({ pc: "100001002" }), "width"],
    [withRegisters({ l0: "2" }), "width"],
    [withRegisters({ PC: "1002" }), "register"],
    [withRegisters({ constructor: "0" }), "register"],
    [withMemory(["2000", "12ab0"]), "hex"],
    [withMemory(["100002000", "12ab"]), "width"],
    [{ ...CHANGES, registers: [] }, "shape"],
    [{ ...CHANGES, cycles: undefined }, "shape"],
    [{ ...CHANGES, error: "but" }, "error"],
  ])("a reply that is nearly right is an error: %j", (reply, mistake) => {
    expect(judge(plain, reply, { cycles: true })).toMatchObject({ outcome: "errored", mistake });
  });

  test("what is not supported or not run is skipped, whatever else the reply holds", () => {
    expect(judge(plain, { ...CHANGES, unsupported: "later" }, {})).toEqual({ outcome: "skipped", reason: "later" });
    expect(judge(plain, new Withheld("not run"), {})).toEqual({ outcome: "skipped", reason: "not run" });
  });
});

describe("decode", () => {
  const decoding = (expected, standing = "firm") => ({
    request: { op: "decode", address: "00001000" },
    expected,
    standing,
  });

  test.each([
    ["move.w #$10,r0", "  MOVE.W\t#16, R0 ", "passed"],
    ["move.l d0,r8", "move.l d0,b0", "passed"],
    ["add d0,d1,d2", "add d1,d0,d2", "passed"],
    ["clr d1", "sub d0,d0,d1", "passed"],
    ["bra $1010", "bra *+16", "passed"],
    ["tfr d0,d1  asla r0", "asla r0  nop  tfr d0,d1", "passed"],
    ["add d0,d1,d2  sub d3,d4,d5", "sub d3,d4,d5  add d0,d1,d2", "doubtful"],
    ["sub d0,d1,d2", "sub d1,d0,d2", "failed"],
    ["move.w #$10,r0", "move.w #10,r0", "failed"],
    ["bra $1010", "bra *+18", "failed"],
    ["tfr d0,d1  asla r0", "tfr d0,d1", "failed"],
    ["ift tfr d0,d1", "iff tfr d0,d1", "failed"],
    ["tfr d0,d1  lpmarka", "tfr d0,d1", "failed"],
    ["nop", "", "failed"],
    ["nop", "; unknown", "failed"],
    ["nop", "???", "failed"],
  ])("for %j, %j is %s", (wanted, text, outcome) => {
    expect(outcomeOf(decoding({ length: 1, text: wanted }), { length: 1, text })).toBe(outcome);
  });

  test("the end of a long text counts too", () => {
    const text = `inc d0${" ".repeat(100_000)}stop`;
    expect(outcomeOf(decoding({ length: 1, text: "inc d0" }), { length: 1, text })).toBe("failed");
  });

  test("the length and the legality must be right, as firmly as the case stands", () => {
    const [nop, illegal] = [{ length: 1, text: "nop" }, { illegal: true }];
    expect(judge(decoding(nop), { ...nop, length: 2 }, {}).differences).toMatchObject([{ field: "length" }]);
    expect(outcomeOf(decoding(nop), illegal)).toBe("failed");
    expect(outcomeOf(decoding(nop), { ...nop, illegal: false })).toBe("passed");
    expect(outcomeOf(decoding(illegal), illegal)).toBe("passed");
    expect(outcomeOf(decoding(illegal, "doubtful"), nop)).toBe("doubtful");
    expect(outcomeOf(decoding(illegal), {})).toBe("errored");
  });
});

describe("encode", () => {
  const wordsOf = (source) => ({
    words: assemble(source, { address: 0x1000 }).sets.flatMap(({ words }) => words.map(hex16)),
  });
  const encoding = (expected, sized) => ({
    request: { op: "encode", address: "00001000" },
    expected,
    sized,
    standing: "firm",
  });

  test.each([
    [" move.w #<1,d0", " move.w #>1,d0", "passed"],
    [" move.w #<1,d0", " move.w #>1,d0", "failed", true],
    [" bra <next\n inc d0\nnext stop", " bra >next\n inc d0\nnext stop", "passed"],
    [" bra <next\n inc d0\nnext stop", " bra >next\nnext inc d0\n stop", "failed"],
    [" inc d0", " inc d1", "failed"],
    [" inc d0", " inc d0\n nop", "failed"],
    [" inc d0\n inc d1", " inc d0", "failed"],
    [" inc d0  inc d1", " inc d0\n inc d1", "failed"],
  ])("for %j, the words of %j are %s", (wanted, given, outcome, sized) => {
    expect(outcomeOf(encoding(wordsOf(wanted), sized), wordsOf(given))).toBe(outcome);
  });

  test("words are read as values, and a refusal is right only where one is due", () => {
    const [nop, rejected] = [{ words: ["90c0"] }, { rejected: "out of range" }];
    expect(outcomeOf(encoding(nop), { words: ["90C0"], rejected: null })).toBe("passed");
    for (const reply of [rejected, { words: [] }, { words: ["90c0", "3800"] }])
      expect(outcomeOf(encoding(nop), reply)).toBe("failed");
    expect(outcomeOf(encoding(rejected), { rejected: "other words" })).toBe("passed");
    expect(outcomeOf(encoding(rejected), nop)).toBe("failed");
    expect(outcomeOf(encoding(rejected), { error: "out of range" })).toBe("errored");
  });
});

test.each([
  [true, [["G.G.4", 2]], "passed"],
  [
    true,
    [
      ["A.1", 1],
      ["g.g.4", 3],
    ],
    "passed",
  ],
  [true, [["G.G.4", 1]], "failed"],
  [true, [["A.1", 2]], "failed"],
  [true, [], "failed"],
  [false, [["A.1", 2]], "passed"],
  [false, [["G.G.4", 9]], "failed"],
  [true, [["G.G.4", "2"]], "errored"],
])("check: with the rule broken %s, %j is %s", (violated, found, outcome) => {
  const testCase = {
    request: { op: "check" },
    expected: { rules: ["G.G.4"], violated, lines: violated ? [2, 3] : [] },
    standing: "firm",
  };
  expect(outcomeOf(testCase, { violations: found.map(([rule, line]) => ({ rule, line })) })).toBe(outcome);
});
