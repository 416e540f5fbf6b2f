import { dirname, join, relative, sep } from "node:path";
import { assemble, type Program } from "../reference/assembler/assemble.js";
import { unsigned16 } from "../reference/core/bits.js";
import { sweep } from "../reference/disassembler/sweep.js";
import type { Elf } from "../reference/elf/read.js";
import { type DecodedSet, decodeSet } from "../reference/encoding/decode.js";
import { assembleFile, load } from "../reference/host/load.js";
import { meaningOf } from "../reference/syntax/meaning.js";
import { printDecoded } from "../reference/syntax/print.js";
import { wordsText } from "../reference/syntax/row.js";
import { WORD_BYTES } from "../spec/pattern.js";
import { hex32 } from "../support/hex.js";
import { counted, formatCount } from "../support/text.js";
import type { Build, Finding } from "./finding.js";

/** The compiler puts one before each execution set. */
const SET_LABEL = /^DW\d+$/;
const MODULE_START = /^TextStart_/;

/** Assembles the text of each set again. */
function checkRoundTrip(sets: readonly DecodedSet[]): Finding {
  let identical = 0;
  const problems = sets.flatMap((set) => {
    const { address } = set;
    const text = printDecoded(set);
    const words = assemble(` ${text}`, { address }).sets[0]?.words ?? [];
    if (wordsText(words) === wordsText(set.words)) identical++;
    return meaningText(words, address) === meaningText(set.words, address)
      ? []
      : `"${text}" at $${hex32(address)} gives ${wordsText(words)}`;
  });
  const alike = `${formatCount(sets.length - problems.length)} of ${counted(sets.length, "set")}`;
  return {
    summary: `${alike} mean the same when their disassembly is assembled, ${formatCount(identical)} word for word`,
    problems,
  };
}

/** Decodes each code section with no help from the labels, and then holds the boundaries against them. */
export const checkDecoding = (elf: Elf): Finding[] =>
  elf.sections
    .filter(({ isCode, size }) => isCode && size > 0)
    .flatMap((section) => {
      const found = [...sweep(section, elf.endian)];
      const sets = found.filter((each) => each.illegal === undefined);
      const unknown = found.flatMap(({ illegal, address }) =>
        illegal ? `unknown word at $${hex32(address)}: ${illegal}` : [],
      );
      const boundaries = new Set([...sets.map(({ address }) => address), section.address + section.size]);
      const labels = elf.symbolTable.filter(
        (symbol) => symbol.section === section.index && SET_LABEL.test(symbol.name),
      );
      const astray = labels.filter(({ value }) => !boundaries.has(value));
      const summary =
        `${section.name}: ${counted(sets.length, "set")}, ${counted(unknown.length, "unknown word")}; ` +
        `${formatCount(labels.length - astray.length)} of ${counted(labels.length, "DWn label")} on a set boundary`;
      const problems = [...unknown, ...astray.map(({ name, value }) => `${name} at $${hex32(value)} is inside a set`)];
      return [{ summary, problems }, checkRoundTrip(sets)];
    });

/** The address of a module's local symbol: that of the namesake nearest to the module's start in the symbol table. */
function localAddress({ symbolTable }: Elf, moduleStart: string, name: string): number | undefined {
  const home = symbolTable.findIndex((symbol) => symbol.name === moduleStart);
  const namesakes = symbolTable.flatMap((symbol, index) =>
    symbol.name === name ? { ...symbol, distance: Math.abs(index - home) } : [],
  );
  return namesakes.sort((a, b) => a.distance - b.distance)[0]?.value;
}

/** Where the linker put each section of a listing, by the first label in it. */
function linkedAddresses(
  { symbols, symbolDetails, segments }: Program,
  elf: Elf,
  moduleStart: string,
): Map<string, number> {
  const addresses = new Map<string, number>();
  for (const [name, { segment }] of symbolDetails) {
    if (!segment || !segments.includes(segment) || addresses.has(segment.section)) continue;
    const linked = localAddress(elf, moduleStart, name);
    if (linked !== undefined) addresses.set(segment.section, linked - ((symbols.get(name) ?? 0) - segment.address));
  }
  return addresses;
}

function meaningText(words: readonly number[], address: number): string {
  const set = decodeSet(words, address);
  if (set.illegal !== undefined) return set.illegal;
  const { content, carry } = meaningOf(set);
  return `${content} (${set.words.length} words, carry from ${carry})`;
}

/** Assembles a listing at the addresses of the nearest executable that holds it, and compares every set and datum. */
export function checkListing(checkout: string, path: string, executables: readonly Build[]): Finding {
  const file = join(checkout, path);
  const unlinked = assembleFile(file, { allowUndefined: true });
  const moduleStart = [...unlinked.symbols.keys()].find((name) => MODULE_START.test(name)) ?? "";
  const steps = (build: Build): number => relative(dirname(path), build.path).split(sep).length;
  const [build] = executables.filter(({ elf }) => elf.symbols.has(moduleStart)).sort((a, b) => steps(a) - steps(b));
  if (!build)
    return { summary: `assembled ${counted(unlinked.sets.length, "set")}; no executable holds them`, problems: [] };

  const { elf } = build;
  const { sets, data } = assembleFile(file, {
    externals: elf.symbols,
    sectionAddresses: linkedAddresses(unlinked, elf, moduleStart),
  });
  const { memory } = load(elf);
  const problems: string[] = [];
  let identical = 0;
  for (const { address, words, line } of sets) {
    const theirs = words.map((_, index) => unsigned16(memory.read(address + index * WORD_BYTES, WORD_BYTES)));
    if (wordsText(theirs) === wordsText(words)) identical++;
    else if (meaningText(theirs, address) !== meaningText(words, address)) {
      problems.push(
        `line ${line}: ours is ${meaningText(words, address)}; the vendor's is ${meaningText(theirs, address)}`,
      );
    }
  }
  const alike = sets.length - problems.length;
  for (const { segment, address, size, line } of data) {
    const ours = segment.bytes.subarray(address - segment.address).subarray(0, size);
    if (Buffer.compare(ours, memory.readBytes(address, size)) !== 0) problems.push(`line ${line}: the data differ`);
  }
  const summary = `${formatCount(alike)} of ${counted(sets.length, "set")} mean the same as in ${build.path}, ${formatCount(identical)} word for word; ${counted(data.length, "data line")} compared`;
  return { summary, problems };
}
