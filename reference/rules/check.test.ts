import { describe, expect, test } from "vitest";
import { InputError } from "../../support/input.js";
import { assemble } from "../assembler/assemble.js";
import { readElf } from "../elf/read.js";
import { writeElf } from "../elf/write.js";
import { load } from "../host/load.js";
import { parseSet } from "../syntax/resolve.js";
import { answerCheck, attachChecker, checkImage, checkSets, checkSource } from "./check.js";

// The rules suite holds each rule's verdicts. These tests hold what is said, and the ways into the checker.

const source = (code) =>
  code
    .split(" | ")
    .map((line) => (line.includes(":") ? line : ` ${line}`))
    .join("\n");
const brief = (violations) => violations.map(({ rule, severity }) => `${rule} ${severity}`);
const written = (code) => brief(checkSource(source(code)));
const linked = (code) => brief(checkImage(readElf(writeElf(assemble(source(code))), "test.eld")));

describe("source", () => {
  test("a violation names both instructions, the page and the fix", () => {
    expect(checkSource(source("move.l d0,mctl | inc d0  move.w (r0)+,d1"), { file: "a.asm" })).toEqual([
      {
        rule: "A.1",
        severity: "error",
        page: "7-16",
        file: "a.asm",
        line: 2,
        column: 10,
        endColumn: 25,
        text: "move.w (r0)+,d1",
        other: { file: "a.asm", line: 1, column: 2, endColumn: 16, text: "move.l d0,mctl" },
        message: "`move.w (r0)+,d1` needs 2 cycles between it and `move.l d0,mctl`, and has 0",
        fix: "put 2 cycles more between them, such as NOPs",
      },
    ]);
  });

  test("in brackets, the blame goes to the instruction's own line", () => {
    expect(checkSource(source("[ | inc d0 | inc d1 | clr d0 | ]"))).toMatchObject([{ line: 4, other: { line: 2 } }]);
  });

  test.each([
    "move.l d0,sr | nop | rol d0",
    "doen0 #2 | loopstart0 | nop | nop | nop | nop | move.l d0,sr | nop | loopend0",
    "doensh0 d0 | loopstart0 | nop | loopend0",
  ])("the NOPs that the fix asks for are just enough: %s", (code) => {
    const lines = source(code).split("\n");
    const [{ fix, line, other }] = checkSource(lines.join("\n"));
    const count = Number(/\d+/.exec(fix));
    const at = other?.line ?? line;
    const padded = (nops) => checkSource(lines.toSpliced(at, 0, ...Array(nops).fill(" nop")).join("\n"));

    expect([padded(count - 1).length, padded(count).length]).toEqual([1, 0]);
  });

  test.each([
    ["an inferred rule warns", "add d0,d1,d2 | move.l emr,d3", ["SR.4 warning"]],
    ["an inferred member of a class warns", "bmtsts #1,d0.l | ift inc d1  adda #1,r0", ["T.1 warning"]],
    ["MOVET is a move", "movet r1,r0 | suba #4,r0", ["A.2 error"]],
    ["an AGU compare changes T late too", "cmpeqa r0,r1 | ift bmset #1,d0.l", ["T.1 error"]],
    ["a call at LA-2", "doen0 #2 | loopstart0 | nop | jsr r1 | nop | nop | loopend0", ["L.C.2 error"]],
    ["a count that comes late", "doen0 d0 | loopstart0 | nop | nop | nop | nop | loopend0", ["L.D.2 warning"]],
    ["a counter read at LA-3", "doen0 #2 | loopstart0 | push lc0 | nop | nop | nop | loopend0", ["L.D.8 warning"]],
    ["or before a short loop", "doensh0 #2 | push lc0 | loopstart0 | nop | loopend0", ["L.D.9 warning"]],
    ["opposite conditions warn", "ift move.w #8,r0 | iff move.w (r0),d0", ["A.2 warning"]],
    ["unless T can change", "ift move.w #8,r0  ifa tsteq d0 | iff move.w (r0),d0", ["A.2 error", "T.1 error"]],
    ["nothing flows past a return", "rtsd | move.w #8,r0 | f: move.w (r0),d0", []],
    ["or past data", "move.w #8,r0 | dcw 0 | f: move.w (r0),d0", []],
    ["a branch may fall through", "bt far  move.w #8,r0 | move.w (r0),d0", ["A.2 error"]],
    ["an external target is in no loop", "doen0 #2 | loopstart0 | break far | nop | nop | nop | loopend0", []],
    ["an unknown ISAP instruction may write T", "{op k0} | movet r0,r1", ["T.2.b warning"]],
    ["overlapping loops", "loopstart0 | nop | loopstart1 | nop | nop | loopend0 | nop | loopend1", ["L.N.2 error"]],
    [
      "a loop's mark can make a set too long",
      "doensh0 #2 | nop | loopstart0 | nop  inc d0  inc d1  inc d2  inc d3  move.l #$12345678,r0 | loopend0",
      ["G.G.2 error"],
    ],
  ])("%s", (_, code, expected) => expect(written(code)).toEqual(expected));

  test("a set of thousands of instructions is refused like any other", () => {
    expect(written(`[ | ${"inc d0 | ".repeat(5000)}]`)).toContain("G.G.1 error");
  });
});

describe("sets without text", () => {
  const sets = (...texts) => checkSets(texts.map((text) => parseSet(text, 0)));

  test("are numbered, and printed", () => {
    expect(sets("nop", "pop b0", "move.w (r8),d0")).toMatchObject([
      { rule: "A.2", line: 3, text: "move.w (r8),d0", other: { line: 2, text: "pop b0" } },
    ]);
  });

  test("have their prefix counted", () => {
    const full = "inc d1  inc d2  inc d3  adda #1,r0  move.w #1000,r1";
    expect([brief(sets(`inc d0  ${full}`)), brief(sets(`inc d8  ${full}`))]).toEqual([[], ["G.G.2 error"]]);
  });
});

describe("ELF files", () => {
  const long = (body) => `dosetup0 top | doen0 #2 | loopstart0 | top: ${body} | loopend0 | out: stop`;

  test.each([
    [long("nop | bt out | nop | nop | nop"), ["LPMARK L.C.3 + L.C.5 error"]],
    [long("nop | nop | nop | di"), ["L.L.1 error"]],
    [long("move.w (r0),d0 | nop | move.w #8,r0"), ["A.2 error"]],
    [long("bt in | nop | nop | nop | in: nop"), ["LPMARK L.C.1 error"]],
    [long("bt in | nop | in: nop | nop | nop"), []],
    ["doensh1 d0 | nop | loopstart1 | nop | loopend1 | stop", ["L.D.3 error"]],
    ["doensh1 #2 | nop | loopstart1 | nop | di | loopend1 | stop", ["L.L.3 error"]],
  ])("loops are found by their marks: %s", (code, expected) => expect(linked(code)).toEqual(expected));

  test("words that nothing leads to may be data", () => {
    const fault = "move.w #8,r0 | move.w (r0),d0 | rts";
    expect(linked(`stop | ${fault}`)).toEqual(["A.2 warning"]);
    expect(linked(`jsr f | stop | f: ${fault}`)).toEqual(["A.2 error"]);
  });
});

describe("runs", () => {
  const ran = (code, steps) => {
    const core = load(assemble(source(code)));
    const checker = attachChecker(core);
    core.run(steps);
    return { core, checker };
  };

  test("a fault is reported once, however often it runs", () => {
    expect(brief(ran("top: move.w #64,r0 | move.w (r0),d0 | bra top", 300).checker.violations())).toEqual([
      "A.2 error",
    ]);
  });

  test("a jump to LPB is no branch at LPB-1", () => {
    const code = "dosetup0 top | doen0 #3 | loopstart0 | top: bf in | nop | in: nop | nop | nop | loopend0 | stop";
    expect(ran(code, 100).checker.violations()).toEqual([]);
  });

  test("watching changes nothing in the run, and ends when detached", () => {
    const code = "move.w #64,r0 | nop | move.l d1,(r0)+  push d0 | move.w #8,r1 | move.w (r1),d0 | stop";
    const { core, checker } = ran(code, 3);
    checker.detach();
    core.run(10);
    const plain = load(assemble(source(code)));
    plain.run(10);
    expect([core.registers.save(), core.cycles]).toEqual([plain.registers.save(), plain.cycles]);
    expect(checker.violations()).toEqual([]);
  });

  test("a request with an unknown register is refused", () => {
    const run = { address: "0", steps: 1, registers: { lc9: "0" } };
    expect(() => answerCheck({ source: " nop", run })).toThrow(InputError);
  });
});
