import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../support/input.js";
import { readElf } from "../elf/read.js";
import { writeElf } from "../elf/write.js";
import { assemble } from "./assemble.js";
import { rawBinary } from "./binary.js";
import { DIRECTIVES } from "./directives.js";
import { errorsOf, SUM } from "./fixtures/programs.js";
import { Limit } from "./limits.js";
import { listing } from "./listing.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

describe("limits", () => {
  it.each([
    ["a long line", ` dc ${"1,".repeat(Limit.lineLength)}1`, "line is longer"],
    ["many lines", "\n".repeat(Limit.lines + 1), "source is longer"],
    ["a large source", ";".repeat(Limit.sourceLength + 1), "source is larger"],
    ["a huge DUP", " dup $7fffffff\n nop\n endm", "source is longer"],
    ["a macro that calls itself", "m macro\n m\n m\n endm\n m", "nest deeper"],
    [
      "DEFINEs that double",
      ` define a0 'x'\n${lines(40, (n) => ` define a${n + 1} 'a${n}+a${n}'`)}\n dc a40`,
      "line is longer",
    ],
    ["deep IFs", " if 1\n".repeat(Limit.nesting + 1), "IF nests deeper"],
    ["deep sections", " section a\n".repeat(Limit.nesting + 1), "sections nest deeper"],
    ["deep parentheses", ` dc ${"(".repeat(5000)}`, "nests deeper"],
    [
      "a long chain of later symbols",
      `${lines(300, (n) => `a${n} equ ${"-".repeat(150)}a${n + 1}`)}\na300 equ 1`,
      "deeper",
    ],
    ["a huge gap", " ds $7fffffff\n dcb 1", "output is larger"],
    ["a huge block", " bsc $7fffffff,1", "output is larger"],
    ["a huge alignment", " nop\n align $40000000", "output is larger"],
    ["endless errors", " ?\n".repeat(5000), "stopped after"],
  ])("refuses %s", (_, source, message) => {
    expect(errorsOf(source).at(-1)).toContain(message);
  });

  it("stores no gap and no room at the end, but in a raw binary", () => {
    const program = assemble(" nop\n org $80000000\n nop\n ds $70000000");
    expect(writeElf(program).length).toBeLessThan(1000);
    expect(() => rawBinary(program)).toThrow("larger than the limit");
  });

  it("follows long chains of earlier symbols, and symbols that are used twice over", () => {
    const chain = `a0 equ last\n${lines(5000, (n) => `a${n + 1} equ (a${n}+a${n})/2+1`)}\n nop\nlast`;
    expect(assemble(chain).symbols.get("a5000")).toBe(5002);
  });
});

describe("any text", () => {
  const token = fc.oneof(
    fc.constantFrom(...DIRECTIVES.keys()),
    fc.constantFrom(
      ..."a b a: m %x \\ * 0 1 2 14 -1 $fffffffe # #< #> < , ( ) [ ] { } + / << ' \" ; @def(a) d0 d9 r0 (r0)+ sp".split(
        " ",
      ),
    ),
    fc.constantFrom(
      "nop",
      "ift",
      "ifa",
      "bra",
      "skipls",
      "rtsd",
      "move.l",
      "move.w #a,d0",
      "inc d8",
      "bra a",
      "lpmarka",
      "__proto__",
    ),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  const line = fc
    .tuple(fc.constantFrom("", " ", " ", "a ", "b "), fc.array(token, { maxLength: 4 }))
    .map(([start, rest]) => start + rest.join(" "));
  const edited = fc.array(fc.tuple(fc.nat(), fc.nat(2), line), { maxLength: 3 }).map((edits) => {
    const all = SUM.split("\n");
    for (const [at, removed, added] of edits) all.splice(at % all.length, removed, added);
    return all.join("\n");
  });
  const source = fc.oneof(
    fc.array(line, { maxLength: 6 }).map((all) => all.join("\n")),
    edited,
  );

  it("gives a program that can be written in every format, or an error with a place", () => {
    let assembled = 0;
    const property = fc.property(source, fc.boolean(), (text, tolerant) => {
      let program: ReturnType<typeof assemble>;
      try {
        program = assemble(text, { tolerant });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^<source>:\d+:\d+: error: /);
        return;
      }
      assembled++;
      expect([...listing(program)].length).toBeGreaterThanOrEqual(program.sets.length);
      expect(readElf(writeElf(program), "fuzzed").segments.length).toBe(program.segments.length);
    });
    fc.assert(property, { seed: 140, numRuns: 3000 });
    expect(assembled).toBeGreaterThan(300);
  });
});
