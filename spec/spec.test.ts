import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../cli/fixtures/sc140.js";
import { loadSpec } from "./load.js";
import { spec } from "./spec.js";
import { TABLES } from "./table.js";

function loadWith(files, edit) {
  const folder = scratch();
  cpSync(TABLES, folder, { recursive: true });
  for (const file of [files].flat()) {
    const text = readFileSync(join(folder, file), "utf8");
    const edited = edit(text);
    expect(edited).not.toBe(text);
    writeFileSync(join(folder, file), edited);
  }
  return loadSpec(folder);
}

test("it has all 381 forms, each with a witness and a page", () => {
  const all = [...spec.forms, ...spec.aliases];
  expect([all.length, spec.aliases.length, spec.examples.length]).toEqual([381, 31, 51]);
  expect(new Set(all.map(({ id }) => id)).size).toBe(381);
  expect(all.filter(({ page, evidence }) => !page || evidence.length === 0).map(({ name }) => name)).toEqual([
    "IADD Da,Dn",
  ]);
});

describe("a wrong table is refused by file, row and column", () => {
  const ABS = "0*1001FFF1100110";
  test.each([
    ["forms.csv", ABS, "0*1001FFF110011z", /forms\.csv: row 2, column pattern: no operand accounts for the z bits/],
    ["forms.csv", ABS, "0*1001FFF110011", /row 2, column pattern: .* has 15 bits/],
    ["forms.csv", ABS, "0*1001FF01100110", /row 2, column operands: no row .* fits Dn/],
    ["forms.csv", ABS, "0*1001FFF1100100", /column pattern: it overlaps ABS Dn, and is not declared an alias/],
    ["forms.csv", "0*1110FFF1000001", "0*1110FFF1100001", /column pattern: it is no special case of ADD #u5,Dn/],
    ["forms.csv", "1001000011000000", "1.001E+15", /column pattern: a spreadsheet turned the pattern into/],
    ["forms.csv", "Dn Ln DOVF", "Dn Ln DOVG", /row 2, column writes: DOVG is no operand/],
    ["forms.csv", "A-21,manual transcription sc3400", "A-21,", /row 2, column evidence: every row needs a witness/],
    ["forms.csv", "A-21,", "21,", /row 2, column page: expected pages/],
    ["forms.csv", "mnemonic,", "mnemonik,", /row 1, column mnemonic: the header has no such column/],
    ["fields.csv", "C1,CCC,001,", "C1,CCC,1,", /fields\.csv: row 5, column code: .*stripped its leading zeros/],
    ["fields.csv", "C1,CCC,001,", "C1,CCC,000,", /row 5, column code: C1 CCC has a row for 000 already/],
    ["fields.csv", /C1,CCC,001,.*\n/, "", /column code: C1 needs a row for each of 8 codes/],
    ["conditions.csv", "011,", "11,", /conditions\.csv: row 5, column code: .*leading zeros/],
    ["banks.csv", /h,1,.*\n/, "", /no row accounts for word.bit 0.6/],
    ["status-bits.csv", "sr,T,1,", "sr,T,0,", /column bit: sr has no free bit 0/],
    ["points.csv", "ADR|SBR,clamped", "ADR|SBQ,clamped", /column instructions: SBQ names no form/],
  ])("%s: %s -> %s", (file, from, to, message) => {
    expect(() => loadWith(file, (text) => text.replace(from, to))).toThrow(message);
  });
});

describe("tables load the same however they were saved", () => {
  const outsideQuotes = (text, delimiter) =>
    text.replace(/"[^"]*"|[^,"\n]+|,/g, (piece) =>
      piece === "," ? delimiter : piece.includes(delimiter) && piece[0] !== '"' ? `"${piece}"` : piece,
    );
  const digest = ({ forms, aliases, fields }) => JSON.stringify([forms, aliases, fields]);
  test.each([
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16, big-endian, with no mark", (text) => Buffer.from(text, "utf16le").swap16()],
    ["semicolons", (text) => outsideQuotes(text, ";")],
    ["a sep= line", (text) => `sep=;\n${outsideQuotes(text, ";")}`],
    ["tabs", (text) => outsideQuotes(text, "\t")],
    ["empty rows", (text) => `\n${text.replaceAll("\n", "\n,,,,\n\n")}`],
    ["an upper-case header", (text) => text.replace(/.*/, (header) => header.toUpperCase())],
    ["no final newline", (text) => text.trimEnd()],
    ["typographic minus signs", (text) => text.replaceAll("-", "\u2212")],
    [
      "Latin-1 in a column of comments",
      (text) => Buffer.from(text.replace("\n", ",comment\n").replace(/(\n.*)\n/, "$1,déjà vu\n"), "latin1"),
    ],
  ])("%s", (_, edit) => {
    expect(digest(loadWith(["forms.csv", "fields.csv", "operands.csv"], edit))).toBe(digest(spec));
  });
});
