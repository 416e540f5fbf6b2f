import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { spec } from "../../spec/spec.js";
import { hex16, parseHex } from "../../support/hex.js";
import { meaningOf } from "../syntax/meaning.js";
import { printDecoded } from "../syntax/print.js";
import { parseSet } from "../syntax/resolve.js";
import { decodeSet } from "./decode.js";
import { encodeSet } from "./encode.js";
import { forbiddenOperand } from "./select.js";

const AT = 0x10500;
const encode = (text) => encodeSet(parseSet(text, AT), AT).map(hex16).join(" ");
const decode = (words) => decodeSet(words.split(" ").map(parseHex), AT);

test.each([
  ["tfr d8,d11", "3400 a804 75d0"],
  ["mac d3,d4,d8  sub d7,d5,d10", "3600 a00c 600c 6d3b"],
  ["asr d10,d12  asr d11,d13", "3600 b80c 7642 76c3"],
  ["mpy d2,d6,d8  mpy d3,d6,d7  mpy d2,d4,d5", "3800 a004 602a 63ae 62a8"],
  ["and #-65536,d8,d8  and #-65536,d7,d7", "3c00 a804 31e8 9fff 90c0 3fef 9fff"],
  ["and #-65536,d10,d10  and #-65536,d11,d11  moves.2f d10:d11,(r0)  lpmarkb", "3c30 ac06 35ea 9fff 4b50 37eb 9fff"],
  ["moves.2f d12:d13,(r0)+", "3420 a000 4d58"],
  ["ift move.l d8,(sp-4)", "3422 a000 f041"],
  ["push d6  push d7", "94c0 9620 9720"],
  ["tstgt d0  inc d0", "246a 7841"],
  ["nop  lpmarkb", "90d0"],
])("the vendor's assembler and this one agree on %s", (text, words) => {
  expect(encode(text)).toBe(words);
  expect(meaningOf(decode(words))).toEqual(meaningOf(parseSet(text, AT)));
});

test.each([
  ["inc d0  nop  nop", "94c0 7841 90c0"],
  ["lpmarka inc d0  nop", "94c8 7841 90c0"],
  ["inc d8  nop", "3600 a004 7841 90c0"],
  ["nop  nop  nop", "94c0 90c0 90c0"],
  ["ift nop", "92c2 90c0"],
  ["ift nop  iff inc d0", "94c3 7841 90c0"],
  ["ift nop  ifa inc d0", "92c0 7841"],
])("each source NOP adds one word (7-60): %s", (text, words) => expect(encode(text)).toBe(words));

describe("layout", () => {
  const positions = (text) =>
    decode(encode(text)).members.map(
      ({ instruction, condition, position }) => `${instruction.form.mnemonic} ${condition} ${position}`,
    );
  test("IFT takes the even positions, even when it comes second", () => {
    expect(positions("iff neg d0  ift abs d1")).toEqual(["NEG iff 1", "ABS ift 2"]);
  });
  test("a Type 2 instruction goes last in a serial set", () => {
    expect(positions("adda #1,r0  abs d1")).toEqual(["ABS always 0", "ADDA always 1"]);
  });
  test("the carry writer that comes last in the source stays last, at the price of a prefix", () => {
    expect(positions("asll d0,d1  add d2,d3,d4")).toEqual(["ASLL always 1", "ADD always 2"]);
  });
  test.each([
    ["inc d0 inc d1 inc d2 inc d3 inc d4", /5 DALU instructions/],
    ["ift inc d0  iff inc d1  ifa inc d2", /at most two of the subgroups/],
    ["jmpd r5  adr d0,d12  adr d1,d2  adr d2,d3  adr d5,d6  move.l #$12345678,r0", /needs 10 words/],
  ])("%s is refused", (text, message) => expect(() => encode(text)).toThrow(message));
});

test.each([
  ["and #$00ff,d1.l", "bmclr #$ff00,d1.l"],
  ["NOT.W (R1)", "bmchg.w #65535,(r1)"],
  ["asl d9,d0", "add d9,d9,d0"],
  ["clr d3", "sub d0,d0,d3"],
  ["mac -d12, d0, d1", "mac -d0,d12,d1"],
  ["move.l (r0),b2", "move.l (r0),r10"],
  ["move.w #$ffff,d0", "move.w #<-1,d0"],
  ["bra *+8  inc d0", "[ inc d0  nop  bra >0x10508 ]"],
  ["move.l (sp\u22128),d0", "move.l (sp+$fffffff8),d0"],
])("%s means %s", (a, b) => expect(meaningOf(parseSet(a, AT))).toEqual(meaningOf(parseSet(b, AT))));

test.each([
  ["sub d0,d1,d2", "sub d1,d0,d2"],
  ["ift inc d0", "iff inc d0"],
  ["inc d0  lpmarka", "inc d0  lpmarkb"],
  ["inc d0  asr d1,d2", "asr d1,d2  inc d0"],
])("%s does not mean %s", (a, b) => expect(meaningOf(parseSet(a, AT))).not.toEqual(meaningOf(parseSet(b, AT))));

test("< and > pick the form, and the shortest is the default", () => {
  const lengths = ["bt *+8", "bt >*+8", "bt *+256", "move.w #63,d0", "move.w #>63,d0", "move.w #64,d0"].map(
    (text) => encode(text).split(" ").length,
  );
  expect(lengths).toEqual([1, 2, 2, 1, 2, 2]);
});

test.each([
  ["bt <*+256", /256 .* is outside -256..254/],
  ["bra *+3", /not a multiple of 2/],
  ["add #32,d0", /outside 0..31/],
  ["and #-256,d0,d1", /AND/],
  ["deceqa sp", /SP is not allowed/],
  ["inca sp", /SP is not allowed/],
  ["cmpeqa r0,r0", /one register twice/],
  ["max d0,d1", /no form of max/],
  ["move.f #1,r0", /Did you mean MOVE.L or MOVE.W\?/],
  ["mpx d0,d1,d2", /Did you mean .*mpy/],
])("%s is refused", (text, message) => expect(() => encode(text)).toThrow(message));

test.each([
  ["c860", "move.l d0,sa0"],
  ["e400", /reserved code/],
  ["92c4 7841", /reserved condition/],
  ["94c0 7841", /end inside the set/],
  ["3480 a000 e0fc", /n0 has no high bank/],
  ["96c0 e8fc 90c0 e9fc", /position rules/],
])("%s decodes as %s", (words, expected) => {
  const set = decode(words);
  expect(set.illegal ?? printDecoded(set)).toMatch(expected);
});

function expectRoundTrip(set) {
  if (set.illegal || set.members.some(({ instruction }) => forbiddenOperand(instruction))) return false;
  const text = printDecoded(set);
  const again = decodeSet(encodeSet(parseSet(text, AT), AT), AT);
  if (JSON.stringify(meaningOf(again)) !== JSON.stringify(meaningOf(set)))
    expect.fail(`${text} came back as ${printDecoded(again)}`);
  return true;
}

test("every word that is a set by itself survives printing, parsing and encoding", () => {
  let valid = 0;
  for (let word = 0; word <= 0xffff; word++) valid += Number(expectRoundTrip(decodeSet([word], AT)));
  expect(valid).toBeGreaterThan(40_000);
});

test("so does every form, with any fields", () => {
  const word = fc.nat(0xffff);
  for (const form of spec.forms) {
    const { masks, values, serialMask } = form.pattern;
    const sets = fc.sample(fc.tuple(word, word, word), { seed: 1, numRuns: 60 }).map((noise) => {
      const words = masks.map((mask, at) => values[at] | (noise[at] & ~mask) | (at === 0 ? serialMask : 0));
      return decodeSet(words, AT);
    });
    expect(sets.filter(expectRoundTrip).length, form.name).toBeGreaterThan(0);
  }
});

test("so do random words behind either prefix, and they keep their length", () => {
  const oneWord = fc.integer({ min: 0x4000, max: 0xffff });
  const sets = fc
    .tuple(fc.boolean(), fc.nat(0xffff), fc.nat(0x1fff), fc.array(oneWord, { minLength: 1, maxLength: 4 }))
    .map(([two, fields, banks, words]) => {
      const prefix = two ? [0x3000 | (fields & 0xfb), 0xa000 | banks] : [0x90c0 | (fields & 0x1b)];
      prefix[0] |= (prefix.length + words.length - 1) << 9;
      return decodeSet([...prefix, ...words], AT);
    });
  const valid = fc.sample(sets, { seed: 2, numRuns: 5000 }).filter(expectRoundTrip);
  expect(valid.length).toBeGreaterThan(1000);
  for (const set of valid) expect(encode(printDecoded(set)).split(" ")).toHaveLength(set.words.length);
});
