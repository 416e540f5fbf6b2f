import { describe, expect, test } from "vitest";
import type { Case } from "../../generator/contract/case.js";
import { selectGroups } from "../../generator/select.js";
import { encodeSet } from "../../reference/encoding/encode.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { hex16 } from "../../support/hex.js";
import { judgeDecode, Listed } from "./encoding.js";

function verdictOn(right: string, text: string, dialect?: object) {
  const words = encodeSet(parseSet(right, 0x30), 0x30).map(hex16);
  const { length } = words;
  const testCase = { request: { address: "30", words }, expected: { length, text: right }, standing: "firm" };
  return judgeDecode(testCase, dialect ? new Listed(text, length, 0x30, dialect) : { length, text });
}

const PAIR = "tfr d0,d1  move.w (r0)+,d2";

test.each([
  [PAIR, "tfr d0,d1 || move.w (r0)+,d2"],
  [PAIR, "tfr d0,d1 | move.w (r0)+,d2"],
  [PAIR, "tfr d0,d1 ; move.w (r0)+,d2"],
  [PAIR, "tfr d0,d1 ; move.w (r0)+,d2 ; add two things"],
  [PAIR, "tfr d0, d1, move.w (r0)+, d2"],
  [PAIR, "[ tfr d0,d1; move.w (r0)+,d2 ]"],
  [PAIR, "[ tfr d0,d1; move.w (r0)+,d2; ]"],
  [PAIR, "{ tfr d0,d1 move.w (r0)+,d2 }"],
  [PAIR, "{tfr d0,d1;move.w [r0]+,d2}"],
  [PAIR, "[\n  tfr d0,d1 ; copy\n  move.w (r0)+,d2\n]"],
  [PAIR, "   tfr %d0,%d1 // copy\n|| move.w (%r0)+,%d2"],
  [PAIR, "[2w] TFR D0 , D1 MOVE.W (R0=>DAT_00001000)+ , D2"],
  ["ift tfr d0,d1  iff tfr d2,d3", "ift [ tfr d0,d1 ] iff [ tfr d2,d3 ]"],
  ["ift tfr d0,d1  iff tfr d2,d3", "ift: tfr d0,d1 ; iff: tfr d2,d3"],
  ["clr d1", "sub d0,d0,d1 ; clr d1"],
  ["move.w #255,d0", "move.w #0FFh,d0"],
  ["move.w #-16,d0", "move.w # 0xfffffffffffffff0,d0"],
  ["move.w (sp-16),d0", "move.w (sp+ -10h),d0"],
  ["move.w ($40),d0", "move.w (word_40),d0"],
  ["move.w ($40),d0", "move.w (40 <table>),d0\t# 0x40"],
  ["bmset #1,d0.h", "BMSET #1,D0H"],
  ["bmset #1,d0.h", "BMSET #1,D0 .H"],
  ...[
    "0x40 <main+0x10>",
    "40 <main+0x10>",
    "40",
    "00000040",
    "64",
    "40h",
    "loc_40",
    "LAB_00000040",
    "fcn.00000040",
    "sub_30+10h",
    "$+16",
    ".+0x10",
  ].map((target) => ["bra $40", `bra ${target}`]),
  ["bf $40  move.w #5,d0", "bf <$40  move.w #>5,d0"],
  ["bra $d0", "bra d0"],
  ["jmp $adda", "jmp adda"],
  ["tfr d0,d1  bra $1e", "tfr d0,d1 ; bra 1e"],
])("%s may be printed as %j", (right, text) => {
  expect(verdictOn(right, text)).toEqual({ outcome: "passed" });
});

test.each([
  [PAIR, "tfr d0,d1"],
  [PAIR, "tfr d0,d1 || move.w (r0)-,d2"],
  [PAIR, "[ tfr d0,d1; ]"],
  [PAIR, "tfr d0,d1 // move.w (r0)+,d2"],
  [PAIR, "tfr d0,d1 ; move.w (r0)+,d2 ; inc d3"],
  ["tfr d0,d1", "tfr d0,d1 ; inc d3"],
  ["ift tfr d0,d1", "[1w] tfr d0,d1"],
  ["move.l d0,r1", "move.l d0,[r1]"],
  ["move.w #16,d0", "move.w #10,d0"],
  ["move.w #16,d0", "move.w #16h,d0"],
  ["move.w #16,d0", "move.w 16,d0"],
  ["move.w ($10),d0", "move.w (10),d0"],
  ["bra $40", "bra 0x42 <loc_40>"],
  ["bra $40", "bra 64 <main>"],
  ["bra $40", "bra loc_64"],
  ["bra $40", ".word 0x8811"],
])("%s is not %j", (right, text) => {
  expect(verdictOn(right, text)).toMatchObject({ outcome: "failed", differences: [{ field: "text", actual: text }] });
});

test.each([
  ["tfr d0,d1 || mov.w (r0)+,d2", 'cannot read "mov.w (r0)+,d2": unknown instruction "mov.w"'],
  ["tfr d0,d1 mov.w (r0)+,d2", 'cannot read "mov.w (r0)+,d2"'],
  ["tfr d0,d1 ; move.w @r0+,d2", 'cannot read "move.w @r0+,d2"'],
  ["{ tfr d0,d99; move.w (r0)+,d2 }", 'cannot read "tfr d0,d99"'],
  ["[ tfr d0,d1 ] [ move.w (r0)+,d2 ]", 'cannot read "[ move.w (r0)+,d2 ]": it is a second set'],
])("%j is unreadable, and the part is named", (text, reason) => {
  const { differences } = verdictOn(PAIR, text);
  expect(differences?.[1]).toMatchObject({ field: "unreadable", actual: expect.stringContaining(reason) });
});

test("a tool that never prints a # has no address in memory without brackets", () => {
  const dialect = { hasBareImmediates: true };
  expect(verdictOn("move.w #-5,d0", "MOVE.W -0x5 , D0", dialect).outcome).toBe("passed");
  expect(verdictOn("move.w ($6),d0", "MOVE.W ( 0x6 ) , D0", dialect).outcome).toBe("passed");
  expect(verdictOn("move.w ($6),d0", "MOVE.W 0x6 , D0", dialect).outcome).toBe("failed");
});

test.each([
  "illegal",
  "(bad)",
  ".word 0x217a",
  "dc.w $217a",
  "db 21h",
  "?? 21h",
  "invalid",
  "<unknown>",
  "[1w] ?invalid",
])("a listing may show illegal words as %j", (text) => {
  const testCase = { request: { address: "0", words: ["217a"] }, expected: { illegal: true }, standing: "firm" };
  expect(judgeDecode(testCase, new Listed(text, 1, 0, {})).outcome).toBe("passed");
  expect(judgeDecode(testCase, new Listed(`nop ; ${text.replace(/^\W+/, "")}`, 1, 0, {})).outcome).toBe("failed");
});

describe("the suite's own sets", () => {
  const cases = selectGroups({ suites: ["encoding"], filter: ["loop-marks"] })
    .flatMap((group) => [...group.cases(1)])
    .filter((each): each is Case<"decode"> => "text" in each.expected);
  const hexed = (text: string) => text.replace(/\$([\da-f]+)/g, "0$1h").toUpperCase();

  test.each([
    (parts) => parts.join(" || "),
    (parts) => `[ ${parts.join("; ")} ]`,
    (parts) => `{\n${parts.join("\n")}\n}`,
  ])("pass in style %#, and fail without their first instruction", (style) => {
    expect(cases.length).toBeGreaterThan(50);
    for (const testCase of cases) {
      const { text, length } = testCase.expected;
      const parts = hexed(text).split("  ");
      expect(judgeDecode(testCase, { length, text: style(parts) }).outcome, text).toBe("passed");
      expect(judgeDecode(testCase, { length, text: style(parts.slice(1)) }).outcome, text).not.toBe("passed");
    }
  });
});
