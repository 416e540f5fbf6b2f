import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble } from "../assembler/assemble.js";
import { SUM } from "../assembler/fixtures/programs.js";
import { foreignFormatOf } from "./foreign.js";

const nameOf = (contents, path = "a.bin") => foreignFormatOf(path, Buffer.from(contents, "latin1"))?.name;

test.each([
  ["a library (an ar archive)", "!<arch>\n/               0"],
  ["a ZIP archive", "PK\x03\x04\x14\0"],
  ["a gzip file", gzipSync("nop")],
  ["a tar archive", `${"a.bin".padEnd(257, "\0")}ustar\0`],
  ["a Motorola S-record file", "S00600004844521B\r\nS1050000784141\r\n"],
  ["an Intel HEX file", ":02000000784145\n"],
  ["a Windows executable", `${"MZ".padEnd(128, "\0")}PE\0\0`],
  ["a PDF document", "%PDF-1.4\n"],
  ["a CodeWarrior project file", "looc\x03\0\0\0(\x01"],
  ["text", SUM],
  ["text", "63647372 -5544887 12"],
  ["text", " nop\n"],
  ["text", "7841 90c0\n"],
  ["text", Buffer.from(`\ufeff; caf\u00e9\n${SUM}`, "utf16le")],
])("%s is named", (name, contents) => expect(nameOf(contents)).toBe(name));

test("code is not, though its bytes may all be printable", () => {
  for (const source of [SUM, " inc d0\n".repeat(100), " dc $4d5a\n nop", " inc d0\n dc $400a", " dc $1f8b"])
    expect(nameOf(assemble(source).segments[0].bytes)).toBeUndefined();
  expect([nameOf(" inc d0"), nameOf(" inc d0", "a.asm")]).toEqual([undefined, "text"]);
  const bytes = fc.noBias(fc.uint8Array({ minLength: 2, maxLength: 64 }));
  fc.assert(
    fc.property(bytes, (each) => nameOf(each) === undefined),
    { seed: 140, numRuns: 2000 },
  );
});
