import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble } from "../assembler/assemble.js";
import { errorsOf, wordsOf } from "../assembler/fixtures/programs.js";
import { readElf } from "../elf/read.js";
import { writeElf } from "../elf/write.js";
import { checkImage } from "../rules/check.js";
import { meaningOf } from "../syntax/meaning.js";
import { printDecoded } from "../syntax/print.js";
import { decodeSet } from "./decode.js";

const decoded = (hex) =>
  decodeSet(
    hex.split(" ").map((word) => Number.parseInt(word, 16)),
    0,
  );

test.each([
  ["94c0 3000 a000", "{isap $0}"],
  ["96c0 7841 3fff bfff", "inc d0  {isap $1ffffff}"],
  ["94c2 3000 a001", "ift {isap $1}"],
  ["98c1 3001 a000 90c0 7841", "ift inc d0  iff {isap $2000}"],
  ["3800 a004 7841 3100 a000", "inc d8  {isap $200000}"],
  ["96c0 3000 a000 90c0", "{isap $0}  nop"],
  ["98c0 3000 a001 3000 a002", "{isap $1}  {isap $2}"],
])("%s is %s, which assembles to the same set", (hex, text) => {
  const set = decoded(hex);
  expect(printDecoded(set)).toBe(text);
  const again = decoded(wordsOf(` ${printDecoded(set)}`)[0]);
  expect([meaningOf(again), again.words.length]).toEqual([meaningOf(set), set.words.length]);
});

test("every opcode has its own text", () => {
  const property = fc.property(fc.nat(0xfff), fc.nat(0x1fff), (high, low) => {
    const words = [0x94c0, 0x3000 | high, 0xa000 | low];
    expect(assemble(` ${printDecoded(decodeSet(words, 0))}`).sets[0].words).toEqual(words);
  });
  fc.assert(property, { seed: 140 });
});

test("without a prefix before it, the pattern is none", () => {
  expect(printDecoded(decoded("3400 a000 7841"))).toBe("inc d0  nop  nop");
  expect([decoded("3100 a000"), decoded("2c30 2c30 3000 a000")].map(({ illegal }) => illegal)).toEqual([
    expect.any(String),
    expect.any(String),
  ]);
});

test("its number is an expression of 25 bits, and its name stays free", () => {
  expect(wordsOf("isap {isap op+1}\nop equ 1")).toEqual(["94c0 3000 a002"]);
  expect(errorsOf(" {isap $2000000}")).toEqual([expect.stringContaining("is outside 0..33554431")]);
});

test.each([
  ["inc d0  {isap 1}", []],
  ["{isap 1}  {isap 2}", ["G.G.3 error"]],
  ["{isap 1}  move.w (r0),d0", ["G.P.8 warning"]],
  ["{isap 1}  move.w (r0),r1", []],
  ["{isap 1}\n bt *", ["T.2.a warning"]],
  ["{isap 1}\n nop\n movet r0,r1", ["T.2.b warning"]],
  ["rted\n {isap 1}", ["D.2 warning"]],
])("its rules hold alike in a source and in a binary: %j", (code, expected) => {
  const program = assemble(` ${code}\n stop`);
  for (const image of [program, readElf(writeElf(program), "a.eld")])
    expect(checkImage(image).map(({ rule, severity }) => `${rule} ${severity}`)).toEqual(expected);
});
