import { describe, expect, it } from "vitest";
import { assemble } from "./assemble.js";
import { errorsOf, wordsOf } from "./fixtures/programs.js";

// Source as people write it. No vendor assembler confirmed these, so no case of the suites asks for them.

const hexOf = (source) => Buffer.from(assemble(source).segments[0].bytes).toString("hex");
const same = (source, plain) => expect(hexOf(source)).toBe(hexOf(plain));

describe("& between instructions", () => {
  it("groups them", () => expect(wordsOf(" tstgt d3 & move.w (r2)+,d5")).toEqual(["25ea 551a"]));

  it.each([
    " doen0 #4 & inc d0",
    " doen0 #4&inc d0",
    " doen0 #7&5 & mac -d0,d1,d2 & nop",
    " doen0 #4 & move.w (r0),d0",
    " doen0 #4 & nop & inc d0",
    " move.w d0,$100 & bra *+8",
    "top bra top & ift inc d0",
    " ift bra <last & iff inc d0\nlast nop",
    " move.w d0,(r0)+ & inc d1",
    " doen0 #4 & {isap 1}",
    " [ doen0 #4 &\n inc d0\n & inc d1 ]",
    "max equ 3\n doen0 #max & max d0,d4",
  ])("after any operand: %s", (source) => same(source, source.replace(/ &(?=\s)|&(?=inc)/g, " ")));

  it.each([
    [" move.w #$ff & 3,d0", " move.w #3,d0"],
    ["mask equ 6\n doen0 #7 & mask  inc d0", " doen0 #6  inc d0"],
    ["max equ 6\n doen0 #7 & max", " doen0 #6"],
    ["max equ 6\n doen0 #7 & max  inc d0", " doen0 #6  inc d0"],
    ["mark equ 6\n doen0 #7 & mark & inc d0", " doen0 #6  inc d0"],
    [" move.w #<7 & max,d0\n doen0 #<7&max+1\n doen0 #<(7 & max)\nmax equ 6", " move.w #6,d0\n doen0 #7\n doen0 #6"],
    ["stop equ 6\n dc 7 & stop, 1 && stop", " dc 6,1"],
  ])("stays an operator in %j", same);

  it("needs an instruction on each side", () => {
    expect(errorsOf(" inc d0 &")).toEqual(["1:10 expected an instruction, found the end of the line"]);
    expect(errorsOf(" & inc d0")).toEqual(['1:2 expected an instruction, found "&"']);
  });
});

describe("a fraction", () => {
  it.each([
    [" move.f #0.75,d2", "22618000"],
    [" dc -0.25,0.125", "e0001000"],
    [" dc -1.0,0.0,.5,-.5,5e-1,2.5E-1", "800000004000c00040002000"],
    [" dc 0.99999999,0.1,-0.1", "7fff0ccdf333"],
    [" dcb 0.5,-0.5\n dcl 0.1,-1.0", "40c00ccccccd80000000"],
    [" dc half/2,1/4.0,3*half-1,-half,1/2\nhalf equ 0.5", "200020004000c0000000"],
    [" dc @cvi(0.5*100),@frc(0.5)|1,@cvf(1)/8,0.5>0.25", "0032400110000001"],
    [" dc .5\n.5 equ 7", "0007"],
  ])("has the bits of where it stands: %j", (source, hex) => expect(hexOf(source)).toBe(hex));

  it.each([
    [" move.l #0.5,d0", " move.l #$40000000,d0"],
    [" move.w #-0.5,r0", " move.w #-$4000,r0"],
    [" moveu.w #-0.5,d0.h", " moveu.w #$c000,d0.h"],
    [" mac #-0.75,d0,d1", " mac #-$6000,d0,d1"],
    [" cmpgt.w #gain,d0\ngain equ 0.25", " cmpgt.w #$2000,d0"],
  ])("%j", same);

  it.each([
    [" dc 1.0", "less than 1.0"],
    [" move.f #-1.5,d0", "at least -1.0"],
    [" dc 1e999", "out of range"],
    [" dc 1.0/0", "division by zero"],
    [" dc 0.5&1", "expected a whole number"],
    [" dc 0.5.1", "is not a number"],
    [" dc @sin(1)", "@SIN is none of the functions"],
    ...["ds 2.0", "org 0.5", "add #0.5,d0", "doen0 #0.5", "bra 0.5", "move.w (r0+0.5),d0"].map((line) => [
      ` ${line}`,
      "expected a whole number",
    ]),
  ])("is refused in %j", (source, message) => expect(errorsOf(source)).toEqual([expect.stringContaining(message)]));
});

describe("\\? in a macro", () => {
  const macro = (body, call) => `m macro v\n${body}\n endm\n${call}`;

  it("gives an argument's value", () => expect(wordsOf(macro(" moveu.w #\\?v,d3.l", " m $12"))).toEqual(["1903 a012"]));

  it.each([
    [macro(" inc d\\?v", "n equ 2\n m n+1"), " inc d3"],
    [macro(" dc 2*\\?v,2*v", " m 1+2"), " dc 6,4"],
    [macro(" dc \\?v", " m -0.5"), " dc $c000"],
    [macro("at\\?v dc at3", " m 1+2"), " dc 0"],
    [macro(" dc \\?v*2", " m last+1\nlast"), " dc 6"],
    [macro(" if 0\n inc d\\?v\n endif\n dcb '\\?v'", " m r0"), " dcb 92,63,118"],
    [macro("i set v\n dup 2\n bmset #1,d\\?i.l\ni set i+1\n endm", " m 4"), " bmset #1,d4.l\n bmset #1,d5.l"],
  ])("%j", same);

  it("needs the value at once for a name", () => {
    expect(errorsOf(macro(" inc d\\?v", " m later\nlater equ 1"))).toEqual([
      expect.stringContaining("(later) has no value yet"),
    ]);
  });
});

describe("MOVE without a size", () => {
  it.each([
    ["#9,d4", "w"],
    ["#-1000,r0", "w"],
    ["#$7fff,n0", "w"],
    ["#$8000,d0", "l"],
    ["#-40000,d9", "l"],
    ["#>1,d0", "l"],
    ["#1,sr", "l"],
    ["#last,r0\nlast", "l"],
    ["#<last,r0\nlast", "w"],
    ["#$ffff,(r0)", "w"],
    ["#0.5,d0", "f"],
  ])("%j is MOVE.%s", (operands, size) => same(` move ${operands}`, ` move.${size} ${operands}`));

  it("can still be a label", () => {
    for (const source of ["move\n bra move", "move nop\n bra move", "move align 2\n bra move"])
      expect(assemble(source).symbols.get("move")).toBe(0);
  });
});

it.each([
  [" move.w #1,d5.h", "Did you mean MOVEU.W?"],
  [" move.w #$12345,d0", /is outside .* Did you mean MOVE.L\b/],
  [" add #1,r0", "Did you mean ADDA?"],
  [" tfra d0,d1", "Did you mean TFR?"],
  [" cmpeq #1,d0", "Did you mean CMPEQ.W?"],
  [" move (r0),d0", /move needs a size.*MOVE.W/],
  [" org x:$100", /^1:6 the SC140 has one address space.*leave out "x:"/],
  [" move.w y:(r0),d0", 'leave out "y:"'],
  [" inc d0 d1", "1:9 expected an instruction, found the register d1"],
  [" add d0,d1 d2", "Is a comma or a mnemonic missing?"],
  [" R0", "found the register r0"],
  [" move.w #r1,d0", "r1 is a register"],
  [" dc 1+n0", "1:7 n0 is a register"],
  [" inc d16", "1:6 there is no register d16"],
  [" move.w (r0)+n4,d0", "there is no register n4"],
  [" {tsteq k0}", "{isap NUMBER}"],
])("the error for %j helps", (source, message) => expect(errorsOf(source)[0]).toMatch(message));
