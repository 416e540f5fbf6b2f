import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../support/input.js";
import { assemble } from "../assembler/assemble.js";
import { SUM } from "../assembler/fixtures/programs.js";
import { codeOf, disassemble } from "../disassembler/disassemble.js";
import { execute } from "../host/execute.js";
import { Labels } from "./labels.js";
import { readElf } from "./read.js";
import { writeElf } from "./write.js";

const FILE = writeElf(assemble(SUM));
const patched = (offset, ...bytes) => Buffer.from(FILE).fill(Buffer.from(bytes), offset, offset + bytes.length);

describe("ELF files", () => {
  it.each(["big", "little"])("hold a %s-endian program whole", (endian) => {
    const program = assemble(SUM, { endian, address: 0x2000 });
    const elf = readElf(writeElf(program), "sum.eld");
    const contents = ({ segments }) =>
      segments.map(({ address, bytes, size, isCode }) => [address, [...bytes], size, isCode]);
    expect(elf).toMatchObject({ endian, entry: 0x2000, isObject: false, symbols: program.symbols });
    expect(contents(elf)).toEqual(contents(program));
    expect(elf.symbolTable.filter(({ isGlobal }) => isGlobal).map(({ name }) => name)).toEqual(["_main"]);
  });

  it("begin as the ELF specification says", () => {
    expect(FILE.toString("hex", 0, 24)).toBe("7f454c46010201000000000000000000" + "0002003a00000001");
  });

  it("name what an object file leaves to the linker, and do not run", () => {
    // An executable becomes an object file when its second section is declared to be the first one's relocations.
    const bytes = writeElf(assemble("_f inc d0  jsr 0\n section .rela debug\n dcl 2,$1fd,0, 2,$ff,0"));
    const second = bytes.readUInt32BE(32) + 2 * 40;
    bytes.writeUInt16BE(1, 16);
    bytes.writeUInt32BE(4, second + 4);
    bytes.writeUInt32BE(1, second + 28);
    const elf = readElf(bytes, "a.eln");
    expect(codeOf(elf).map(({ unlinked }) => [...unlinked])).toEqual([[[2, "_f"]]]);
    expect(() => execute(elf)).toThrow("object file");
  });

  it("are refused when cut anywhere", () => {
    for (let length = 1; length < FILE.length; length++) {
      expect(() => readElf(FILE.subarray(0, length), "cut.eld")).toThrow(/^cut.eld is truncated: /);
    }
  });

  it.each([
    [Buffer.from("hello"), "is not an ELF file"],
    [patched(18, 0, 40), "for Arm (e_machine 40), not for the StarCore"],
    [patched(4, 2), "not a 32-bit"],
    [patched(5, 0), "no byte order"],
    [patched(16, 0, 4), "neither an executable nor an object file"],
    [patched(46, 0, 1), "entries of 1 bytes"],
  ])("are refused with the cause (%#)", (bytes, message) => {
    expect(() => readElf(bytes, "bad")).toThrow(message);
  });

  it("give a disassembly or a message, whatever is changed in them", () => {
    const edit = fc.tuple(fc.nat(FILE.length - 1), fc.oneof(fc.constantFrom(0, 1, 2, 4, 0x80, 0xff), fc.nat(0xff)));
    const seen = { read: 0, refused: 0 };
    const property = fc.property(fc.noBias(fc.array(edit, { minLength: 1 })), (edits) => {
      const bytes = Buffer.from(FILE);
      for (const [offset, byte] of edits) bytes[offset] = byte;
      try {
        for (const code of codeOf(readElf(bytes, "fuzzed")))
          Array.from(disassemble(code, { sets: 0, unknownWords: 0 }));
        seen.read++;
      } catch (error) {
        if (!(error instanceof InputError && error.message.startsWith("fuzzed "))) throw error;
        seen.refused++;
      }
    });
    fc.assert(property, { seed: 140, numRuns: 2000 });
    expect(Math.min(seen.read, seen.refused)).toBeGreaterThan(200);
  });
});

it("puts every label inside the section that it names", () => {
  const source = "code nop\nword dc 1\nroom ds 4\nmore ds 4\nlast\n section .debug debug\n dc 1\n ds 4\nfar ds 2";
  const { symbolTable, sections } = readElf(writeElf(assemble(source, { address: 0x100 })), "a.eld");
  expect(symbolTable.map(({ name, section }) => [name, sections[section].name]).sort()).toEqual([
    ["code", ".text"],
    ["far", ".debug"],
    ["last", ".text.bss"],
    ["more", ".text.bss"],
    ["room", ".text.bss"],
    ["word", ".text"],
  ]);
  expect(sections.at(symbolTable.find(({ name }) => name === "far").section).bytes).toHaveLength(8);
});

describe("labels", () => {
  const label = (name, value, isFunction = false) => ({ name, value, isFunction, isGlobal: isFunction });
  const labels = new Labels([label("start", 16), label("_f", 16, true), label("L1", 32), label("DW7", 36)]);

  it("describe an address by the nearest real name before it", () => {
    expect([8, 16, 20, 38].map((address) => labels.describe(address))).toEqual([
      "$00000008",
      "$00000010 (_f)",
      "$00000014 (_f+$4)",
      "$00000026 (L1+$6, after _f)",
    ]);
  });
});
