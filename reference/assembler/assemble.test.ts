import { describe, expect, it } from "vitest";
import { load } from "../host/load.js";
import { assemble } from "./assemble.js";
import { rawBinary } from "./binary.js";
import { bytesOf, errorsOf, SUM, wordsOf } from "./fixtures/programs.js";
import { listing } from "./listing.js";

const symbolsOf = (source, options) => Object.fromEntries(assemble(source, options).symbols);
const nops = (count) => " nop\n".repeat(count);

describe("sets and labels", () => {
  it("reads a set on one line or in brackets", () => {
    const expected = ["94c0 9620 9720"];
    expect(wordsOf(" push d6  push d7")).toEqual(expected);
    expect(wordsOf(" [ push d6 push d7 ]")).toEqual(expected);
    expect(wordsOf("[\npush d6 ; first\n\n\tPUSH D7\n]")).toEqual(expected);
  });

  it("takes labels with and without a colon", () => {
    expect(symbolsOf("a nop\nb: nop\n  c: nop\nd\ne:\n nop\nf [ nop\n ]\nend")).toEqual({
      a: 0,
      b: 2,
      c: 4,
      d: 6,
      e: 6,
      f: 8,
      end: 10,
    });
  });

  it("takes an instruction in column 1 as one, unless a directive follows", () => {
    expect(wordsOf("inc d0\nstop")).toEqual(wordsOf(" inc d0\n stop"));
    expect(errorsOf("inc")).toEqual(["1:4 expected a value, found the end of the line"]);
    expect(symbolsOf("max equ 5\nsize dc 1\nabs: nop")).toEqual({ max: 5, size: 0, abs: 2 });
    expect(errorsOf("incc d0")[0]).toMatch(/incc is no instruction, so it is a label.* Did you mean inc\b/);
  });

  it("tells where each set and member came from", () => {
    const { sets } = assemble("top [ ift inc d0\n  ifa nop ]\n dc 1\n rts  lpmarkb\n stop", {
      address: 0x100,
      file: "a.asm",
    });
    expect(sets).toMatchObject([
      { address: 0x100, labels: ["top"], file: "a.asm", line: 1, section: ".text", afterBreak: true },
      { line: 4, markB: true, afterBreak: true },
      { index: 2, afterBreak: false },
    ]);
    expect(sets[0].members).toMatchObject([
      { text: "inc d0", condition: "ift", line: 1, column: 11 },
      { text: "nop", condition: "always", line: 2, column: 7 },
    ]);
  });

  it("builds a program that computes the right value", () => {
    for (const endian of ["big", "little"]) {
      const program = assemble(SUM, { endian, address: 0x1000 });
      const core = load(program);
      core.run(100);
      expect([core.halted, core.memory.read(program.symbols.get("total"), 4)]).toEqual([true, 256]);
      expect(program.unloaded.map(({ section }) => section)).toEqual([".debug_info"]);
    }
  });
});

describe("sizes", () => {
  const lengths = (source, options) => assemble(source, options).sets.map(({ words }) => words.length);

  it("makes a backward branch short while it reaches", () => {
    expect(lengths(`a${nops(128)} bt a`).at(-1)).toBe(1);
    expect(lengths(`a${nops(129)} bt a`).at(-1)).toBe(2);
  });

  it("makes a forward branch long, unless it is marked or only a short one fits the set", () => {
    expect(lengths(" bra a\n bra <a\na bra >a")).toEqual([2, 1, 2]);
    const full = "add d0,d1,d8  add d0,d1,d2  add d0,d1,d3  add d0,d1,d4  move.w (r0),d5  bra a";
    expect(assemble(` ${full}\na nop`).sets[0].members[5].instruction.operands).toEqual([
      { kind: "target", address: 16 },
    ]);
  });

  it("refuses a short branch that does not reach", () => {
    expect(errorsOf(` bt <a\n${nops(127)}a nop`)).toEqual([
      expect.stringMatching(/^1:5 the distance 256 .* outside -256\.\.254/),
    ]);
  });

  it("gives a later constant the short form, and an external the long one", () => {
    expect(wordsOf(" move.w #n,d0\nn equ m\nm equ 3")).toEqual(wordsOf(" move.w #<3,d0"));
    expect(wordsOf(" move.w #n,d0", { externals: new Map([["n", 3]]) })).toEqual(wordsOf(" move.w #>3,d0"));
  });
});

describe("loops", () => {
  const marksOf = (source) =>
    assemble(source)
      .sets.map(({ markA, markB }) => `${markA ? "A" : ""}${markB ? "B" : ""}` || "-")
      .join(" ");
  const loop = (n, body) => ` loopstart${n}\n${body} loopend${n}\n`;

  it.each([
    [1, "A"],
    [2, "B -"],
    [3, "B - -"],
    [5, "- - B - -"],
  ])("marks a loop of %i sets", (count, marks) => {
    expect(marksOf(loop(0, nops(count)))).toBe(marks);
  });

  it("adds an A mark when an exit targets one of the last two sets", () => {
    const outer = (body) => marksOf(loop(0, ` skipls out\n${loop(1, nops(1))}${body}`));
    expect(outer(`out${nops(2)}`)).toBe("- AB - A");
    expect(outer(`out${nops(1)}`)).toBe("B A A");
    expect(outer(`out${nops(3)}`)).toBe("- A B - -");
  });

  it("names loops that are wrong", () => {
    expect(errorsOf(" loopstart0\n nop\n loopend1")).toEqual([
      "1:2 LOOPSTART0 has no LOOPEND0",
      "3:2 LOOPEND1 has no LOOPSTART1",
    ]);
    expect(errorsOf(loop(0, ""))).toEqual(["2:2 loop 0 has no execution set"]);
    expect(errorsOf(loop(1, loop(0, nops(1))))[0]).toContain("an inner loop needs a higher number");
    expect(errorsOf(loop(0, " nop\n dc 0\n nop\n"))[0]).toContain("among the last sets of a loop");
  });
});

describe("FALIGN", () => {
  const WIDE = " falign\nwide move.l #1,r0  inc d8\n";
  const placesOf = (source) => assemble(source).sets.map(({ address, isPadding }) => (isPadding ? "pad" : address));

  it("leaves a set that crosses no boundary", () => {
    expect(placesOf(` inc d0\n${WIDE}`)).toEqual([0, 2]);
  });

  it("pads the sets before, and moves their labels", () => {
    expect(placesOf(`${" inc d0\n".repeat(3)}${WIDE}`)).toEqual([0, 2, 4, 16]);
    const long = " move.l #1,r0  inc d8  inc d1\n";
    const source = ` org 24\n inc d0\nmoved${long}${WIDE} dcl moved,wide`;
    expect(symbolsOf(source)).toEqual({ moved: 32, wide: 48 });
    expect(bytesOf(source)).toMatch(/0000002000000030$/);
  });

  it("adds a set of NOPs when it must, but never in a delay slot", () => {
    expect(placesOf(` org 12\n${WIDE}`)).toEqual(["pad", 16]);
    expect(placesOf(` org 10\n rtsd\nhere equ *\n${WIDE}`)).toEqual([10, 12]);
  });
});

describe("directives", () => {
  it("stores data in either byte order", () => {
    const source = ` dcb "a;""b",'c'+1,-1,$fffffff4\n align 2\n dc $1234\n dcl -2\n ds 1\n bsc 3,7`;
    expect(bytesOf(source)).toBe("613b226264fff4001234fffffffe00070707");
    expect(bytesOf(` opt le\n${source}`)).toBe("613b226264fff4003412feffffff00070707");
    expect(bytesOf(" opt le\n nop", { endian: "big" })).toBe("90c0");
  });

  it("aligns code with NOPs", () => {
    expect(bytesOf(" nop\n align 8\n dc 1")).toBe("90c090c090c090c00001");
  });

  it("gives a SET symbol the value that it had on each line", () => {
    expect(bytesOf("n set 1\n dcb n\nn set n+last\n dcb n\nn = 9\n dcb n\nlast")).toBe("010409");
  });

  it("substitutes a DEFINE, but not in strings or longer names", () => {
    expect(wordsOf(" define acc 'd3'\nacc2 inc acc")).toEqual(wordsOf(" inc d3"));
    expect(bytesOf(` define x '2'\n dcb x,"x"\n undef x\n dcb @def(x)`)).toBe("027800");
  });

  it("assembles one branch of each IF", () => {
    const source = " if A\n if 0\n junk !\n else\n dcb 1\n endif\n else\n if junk\n endif\n endif";
    expect(bytesOf(source, { defines: new Map([["A", 1]]) })).toBe("01");
    expect(errorsOf(source, { defines: new Map([["A", 0]]) })).toEqual([
      '8:5 undefined symbol "junk", and this value is needed at once',
    ]);
  });

  it("expands macros and DUP, with labels of their own", () => {
    const macro = "spin macro n,how\n%top deceq d\\n\n how %top\n endm\n";
    expect(wordsOf(`${macro} spin 1,bf\n spin 2,bf`)).toEqual(wordsOf("a deceq d1\n bf a\nb deceq d2\n bf b"));
    expect(wordsOf(`${macro} spin 2,'inc d0  bra'`)).toEqual(wordsOf("b deceq d2\n inc d0  bra b"));
    expect(bytesOf("n set 0\n dup 2\n dup 2\nn set n+1\n dcb n%3\n endm\n endm")).toBe("01020001");
  });

  it("puts code first, and joins the parts of a section", () => {
    const source =
      " section d\na dcb 1\n endsec\n section t\nb nop\n section d\nc dcb 2\n endsec\ne nop\n endsec\n end e\n junk";
    const program = assemble(source, { address: 0x100 });
    expect([Object.fromEntries(program.symbols), program.entry]).toEqual([
      { b: 0x100, e: 0x102, a: 0x108, c: 0x109 },
      0x102,
    ]);
    expect(symbolsOf(source, { sectionAddresses: new Map([["d", 0x40]]) }).a).toBe(0x40);
  });

  it("writes a raw binary with zeros in the gaps", () => {
    expect([...rawBinary(assemble(" org p:$13\n dcb 2\n ds 9\n org $10\n dcb 1"))]).toEqual([1, 0, 0, 2]);
  });

  it("lists labels, words and text by address", () => {
    const lines = [...listing(assemble("top: ift\tinc  d0\n loopstart0\n nop\n loopend0\n dcb 1,2"))];
    expect(lines.map((line) => line.replace(/ {3,}/, " | "))).toEqual([
      "top:",
      "00000000  92c2 7841 | ift inc d0",
      "00000004  90c8 | nop  lpmarka",
      "00000006  01 02 | dcb 1,2",
    ]);
  });
});

describe("errors", () => {
  it("gives all of them in one run, in order", () => {
    const source = "a bra nowhere\n [ movee.w d0,d1 ]\n nop\na dcb 256,0\n radix 16\n asll #99,d0\n endif";
    expect(errorsOf(source)).toEqual([
      '1:7 undefined symbol "nowhere"',
      expect.stringMatching(/^2:4 unknown instruction "movee.w". Did you mean move.w/),
      '4:1 "a" is already defined, at <source>:1',
      "4:7 the value 256 ($100) does not fit 8 bits",
      "5:2 the directive RADIX is not supported",
      expect.stringMatching(/^6:7 the value 99/),
      "7:2 ENDIF has no IF",
    ]);
  });

  it("gives every error of one set", () => {
    expect(errorsOf(" [ asll #99,d0  bra nowhere\n junk ]").map((error) => error.split(" ")[0])).toEqual([
      "1:9",
      "1:21",
      "2:2",
    ]);
  });

  it.each([
    [" [ nop", '"[" has no "]"'],
    [" ]", "expected an instruction"],
    [" [\n ]", "has no instruction"],
    [" ift", "no instruction after it"],
    [" if 1", "IF has no ENDIF"],
    [" dup 2", "has no ENDM"],
    [" endsec", "has no SECTION"],
    ["a equ b\nb equ a", "in terms of itself"],
    ["a equ a+1", "in terms of itself"],
    [" dcb n\nn set 1", "before its first SET"],
    [" ds last\nlast", '"last" has no value yet'],
    [" ds -1", "the size -1 is outside"],
    [" align 0", "the alignment 0 is outside"],
    [" dcb 1\n nop", "odd address"],
    [" dcl 1\n org 2\n dcl 2", "already taken"],
    [" org $fffffffe\n dcl 1", "past the end of the address space"],
    [" dc 1/0", "division by zero"],
    [' dcb "a', "no closing quote"],
    [' include "x.asm"', "only in a source that is a file"],
    [" {mac k0}", "ISAP"],
    [" inc d0 inc d1 inc d2 inc d3 inc d4", "5 DALU instructions"],
  ])("refuses %j", (source, message) => {
    expect(errorsOf(source)).toEqual([expect.stringContaining(message)]);
  });

  it("lets the rule checker see what is wrong", () => {
    const source =
      " loopstart1\n loopstart0\n inc d0 inc d1 inc d2 inc d3 inc d4\n loopend1\n {mac k0}  jsr far\n loopend0";
    const { sets, loops, undefinedSymbols } = assemble(source, { tolerant: true });
    expect(sets[0].groupingError).toContain("5 DALU");
    expect([sets[1].items[0].item.kind, sets[1].members[0].undefinedSymbols, undefinedSymbols]).toEqual([
      "isap",
      ["far"],
      ["far"],
    ]);
    expect(loops.map(({ index, first, last }) => [index, first.index, last.index])).toEqual([
      [0, 0, 1],
      [1, 0, 0],
    ]);
  });
});
