import type { Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { hex8 } from "../../support/hex.js";
import { InputError, suggestion } from "../../support/input.js";
import { Labels } from "../elf/labels.js";
import type { Elf } from "../elf/read.js";
import { printDecoded } from "../syntax/print.js";
import { row, wordsText } from "../syntax/row.js";
import { sweep } from "./sweep.js";

/** A stretch of code, with what is known of its names. */
export interface Code {
  readonly name?: string;
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly endian: Endian;
  readonly labels: Labels;
  /** The symbols that a linker has yet to put in, by address. */
  readonly unlinked?: ReadonlyMap<number, string>;
}

export interface Tally {
  sets: number;
  unknownWords: number;
}

export function rawCode(bytes: Uint8Array, address: number, endian: Endian): Code {
  if (address % WORD_BYTES !== 0) throw new InputError("code cannot start at an odd address");
  if (address + bytes.length > ADDRESS_SPACE) throw new InputError("the code runs past the end of the address space");
  return { address, bytes, endian, labels: new Labels() };
}

/** An ELF file's code sections, or those named. A file without sections gives its executable segments. */
export function codeOf(elf: Elf, names: readonly string[] = []): Code[] {
  const { endian, sections, isObject } = elf;
  const known = sections.map(({ name }) => name).filter(Boolean);
  const missing = names.find((name) => !known.includes(name));
  if (missing !== undefined) throw new InputError(`the file has no section "${missing}".${suggestion(missing, known)}`);
  const labels = Labels.of(elf);
  if (sections.length === 0)
    return elf.segments.filter(({ isCode }) => isCode).map((each) => ({ ...each, endian, labels }));
  // The sections of an object file all start at 0, so each has labels of its own.
  const own = sections.map((): Elf["symbolTable"][number][] => []);
  for (const symbol of elf.symbolTable) own[symbol.section ?? 0]?.push(symbol);
  return sections
    .filter(({ name, isCode, bytes }) => bytes.length > 0 && (names.length > 0 ? names.includes(name) : isCode))
    .map((section) => ({ ...section, endian, labels: isObject ? new Labels(own[section.index]) : labels }));
}

/** The lines of a disassembly: one for each label, set and unknown word. It adds what it finds to `tally`. */
export function* disassemble(code: Code, tally: Tally): Generator<string> {
  const { name, address: start, bytes, endian, labels, unlinked } = code;
  if (name) yield `; ${name}`;
  for (const set of sweep(code, endian, (address) => labels.nameAt(address) !== undefined)) {
    const { address, words } = set;
    for (const label of labels.at(address)) yield `${label}:`;
    if (set.illegal !== undefined) {
      tally.unknownWords++;
      yield row(address, wordsText(words), `dc $${wordsText(words)}  ; unknown: ${set.illegal}`);
      continue;
    }
    tally.sets++;
    const awaited = unlinked ? words.flatMap((_, index) => unlinked.get(address + index * WORD_BYTES) ?? []) : [];
    const text =
      awaited.length > 0
        ? `${printDecoded(set)}  ; to be linked with ${awaited.join(", ")}`
        : printDecoded(set, { symbolAt: labels.nameAt });
    yield row(address, wordsText(words), text);
  }
  if (bytes.length % WORD_BYTES !== 0) {
    const last = hex8(bytes.at(-1) ?? 0);
    tally.unknownWords++;
    yield row(start + bytes.length - 1, last, `dcb $${last}  ; unknown: half a word`);
  }
}
