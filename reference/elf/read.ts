import type { Endian } from "../../spec/endian.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { InputError } from "../../support/input.js";
import { sumBy } from "../../support/lists.js";
import {
  BINDING_SHIFT,
  Binding,
  BYTE_ORDER,
  CLASS_32,
  FileType,
  HEADER,
  HEADER_BYTES,
  type Layout,
  MAGIC,
  RELOCATION,
  RELOCATION_SYMBOL_SHIFT,
  type RecordOf,
  SECTION,
  SEGMENT,
  SEGMENT_LOAD,
  SectionFlag,
  SectionIndex,
  SectionType,
  SegmentFlag,
  STARCORE,
  SYMBOL,
  SymbolType,
} from "./format.js";

export interface ElfSymbol {
  readonly name: string;
  readonly value: number;
  readonly isGlobal: boolean;
  readonly isFunction: boolean;
  /** The index of the section that it points into. A constant has none. */
  readonly section: number | undefined;
}

/** Bytes at an address: a section, or a segment. */
export interface Region {
  readonly name: string;
  readonly address: number;
  readonly bytes: Uint8Array;
  /** With the zeros that follow the bytes. */
  readonly size: number;
  readonly isCode: boolean;
}

interface ElfSection extends Region {
  readonly index: number;
  readonly isLoaded: boolean;
  /** In an object file, the symbols that the linker has yet to put in, by address. */
  readonly unlinked: ReadonlyMap<number, string>;
}

export interface Elf {
  readonly endian: Endian;
  /** Not linked yet: each of its sections starts at 0, and it has no segments. */
  readonly isObject: boolean;
  readonly flags: number;
  readonly entry: number;
  readonly segments: readonly Region[];
  readonly sections: readonly ElfSection[];
  /** The defined symbols. Local ones may share a name. */
  readonly symbolTable: readonly ElfSymbol[];
  /** Of those that share a name, a global one, or else the first. */
  readonly symbols: ReadonlyMap<string, number>;
}

const MACHINES = new Map([
  [3, "x86"],
  [8, "MIPS"],
  [20, "PowerPC"],
  [40, "Arm"],
  [62, "x86-64"],
  [183, "AArch64"],
  [243, "RISC-V"],
]);
const LONGEST_NAME = 1024;
const MAX_SYMBOLS = 1_000_000;
const TYPE_MASK = (1 << BINDING_SHIFT) - 1;
const NO_BYTES = Buffer.alloc(0);

type Reader = (start: number) => number;
type SectionHeader = RecordOf<typeof SECTION>;
type Header = RecordOf<typeof HEADER>;

/** Whether the bytes begin as an ELF file does, however soon they end. */
export const isElf = (bytes: Uint8Array): boolean =>
  bytes.length > 0 && MAGIC.every((byte, index) => (bytes[index] ?? byte) === byte);

class ElfReader {
  private isLittle = false;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
  ) {}

  read(): Elf {
    const header = this.header();
    const isObject = header.type === FileType.object;
    const segments = this.segments(header);
    const headers = this.table(
      SECTION,
      header.sectionsAt,
      header.sectionCount,
      header.sectionSize,
      "the section table",
    );
    const stored = (each: SectionHeader): number => (each.type === SectionType.noBits ? 0 : each.size);
    const contents = headers.map((each, index) => this.slice(each.offset, stored(each), `section ${index}`));
    this.checkTotal(contents, "sections");
    const { names, symbolTable } = this.symbols(headers, contents);
    const unlinked = isObject ? this.relocations(headers, contents, names) : undefined;
    const nameAt = namesIn(contents[header.namesSection]);
    const sections = headers.map(
      ({ name, address, size, flags }, index): ElfSection => ({
        index,
        name: nameAt(name),
        address,
        size,
        bytes: contents[index] ?? NO_BYTES,
        isLoaded: (flags & SectionFlag.allocate) !== 0,
        isCode: (flags & SectionFlag.execute) !== 0,
        unlinked: unlinked?.get(index) ?? new Map(),
      }),
    );
    for (const { name, address, size } of [...segments, ...sections]) {
      if (address + size > ADDRESS_SPACE) this.fail(`is damaged: ${name} runs past the end of the address space`);
    }
    const symbols = new Map<string, number>();
    for (const { name, value, isGlobal } of symbolTable) if (isGlobal || !symbols.has(name)) symbols.set(name, value);
    const endian = this.isLittle ? "little" : "big";
    return { endian, isObject, flags: header.flags, entry: header.entry, segments, sections, symbolTable, symbols };
  }

  private header(): Header {
    if (!isElf(this.bytes)) this.fail("is not an ELF file");
    this.slice(0, HEADER_BYTES, "the ELF header");
    const byteOrder = HEADER.reader("byteOrder", this.bytes, false)(MAGIC.length);
    if (byteOrder !== BYTE_ORDER.big && byteOrder !== BYTE_ORDER.little)
      this.fail("is damaged: it names no byte order");
    this.isLittle = byteOrder === BYTE_ORDER.little;
    const header = HEADER.recordReader(this.bytes, this.isLittle)(MAGIC.length);
    const { machine, type } = header;
    if (machine !== STARCORE) {
      this.fail(
        `is an ELF file for ${MACHINES.get(machine) ?? "another machine"} (e_machine ${machine}), not for the StarCore (${STARCORE})`,
      );
    }
    if (header.class !== CLASS_32) this.fail("is not a 32-bit ELF file");
    if (type !== FileType.object && type !== FileType.executable)
      this.fail(`is neither an executable nor an object file (e_type ${type})`);
    return header;
  }

  private segments({ segmentsAt, segmentCount, segmentSize }: Header): Region[] {
    const segments = this.table(SEGMENT, segmentsAt, segmentCount, segmentSize, "the segment table").flatMap(
      ({ type, offset, address, fileSize, memorySize, flags }, index) => {
        if (type !== SEGMENT_LOAD) return [];
        const name = `segment ${index}`;
        const isCode = (flags & SegmentFlag.execute) !== 0;
        return {
          name,
          address,
          bytes: this.slice(offset, fileSize, name),
          size: Math.max(memorySize, fileSize),
          isCode,
        };
      },
    );
    this.checkTotal(
      segments.map(({ bytes }) => bytes),
      "segments",
    );
    return segments;
  }

  /** `names` has every symbol's name by its index. */
  private symbols(
    headers: readonly SectionHeader[],
    contents: readonly Buffer[],
  ): { names: string[]; symbolTable: ElfSymbol[] } {
    const header = headers.find(({ type }) => type === SectionType.symbols);
    if (!header) return { names: [], symbolTable: [] };
    const count = Math.floor(header.size / SYMBOL.size);
    if (count > MAX_SYMBOLS) this.fail(`has more symbols than the limit of ${MAX_SYMBOLS}`);
    const bytes = this.tableBytes(SYMBOL, header.offset, count, header.entrySize, "the symbol table");
    const [nameOf, addressOf, infoOf, sectionOf] = (["name", "value", "info", "section"] as const).map((field) =>
      SYMBOL.reader(field, bytes, this.isLittle),
    ) as [Reader, Reader, Reader, Reader];
    const nameAt = namesIn(contents[header.link]);
    const [names, symbolTable]: [string[], ElfSymbol[]] = [[], []];
    for (let at = 0; at < bytes.length; at += SYMBOL.size) {
      const name = nameAt(nameOf(at));
      const info = infoOf(at);
      const section = sectionOf(at);
      const type = info & TYPE_MASK;
      names.push(name);
      if (!name || type > SymbolType.function || section === SectionIndex.undefined) continue;
      const isGlobal = info >> BINDING_SHIFT !== Binding.local;
      const home = section < SectionIndex.firstReserved ? section : undefined;
      symbolTable.push({
        name,
        value: addressOf(at),
        isGlobal,
        isFunction: type === SymbolType.function,
        section: home,
      });
    }
    return { names, symbolTable };
  }

  /** The vendor writes an expression as several entries at one address. Its first symbol is the one that matters. */
  private relocations(
    headers: readonly SectionHeader[],
    contents: readonly Buffer[],
    names: readonly string[],
  ): Map<number, Map<number, string>> {
    const bySection = new Map<number, Map<number, string>>();
    for (const [index, { type, info: section }] of headers.entries()) {
      const bytes = contents[index];
      if (type !== SectionType.relocations || !bytes) continue;
      const unlinked = new Map<number, string>();
      const read = RELOCATION.recordReader(bytes, this.isLittle);
      for (let at = 0; at + RELOCATION.size <= bytes.length; at += RELOCATION.size) {
        const { offset, info } = read(at);
        const name = names[info >>> RELOCATION_SYMBOL_SHIFT];
        if (name && !unlinked.has(offset)) unlinked.set(offset, name);
      }
      bySection.set(section, unlinked);
    }
    return bySection;
  }

  private table<Field extends string>(
    layout: Layout<Field>,
    offset: number,
    count: number,
    size: number,
    what: string,
  ): Record<Field, number>[] {
    const read = layout.recordReader(this.tableBytes(layout, offset, count, size, what), this.isLittle);
    return Array.from({ length: count }, (_, index) => read(index * size));
  }

  private tableBytes(layout: { size: number }, offset: number, count: number, size: number, what: string): Buffer {
    if (count > 0 && size !== layout.size)
      this.fail(`is damaged: ${what} has entries of ${size} bytes, not ${layout.size}`);
    return this.slice(offset, count * size, what);
  }

  private slice(offset: number, size: number, what: string): Buffer {
    if (size > 0 && offset + size > this.bytes.length) {
      this.fail(`is truncated: ${what} ends at byte ${offset + size}, and the file has ${this.bytes.length}`);
    }
    return this.bytes.subarray(offset, offset + size);
  }

  /** Parts that all name the same bytes would make a small file an endless job. */
  private checkTotal(parts: readonly Uint8Array[], what: string): void {
    const total = sumBy(parts, ({ length }) => length);
    if (total > 2 * this.bytes.length) this.fail(`is damaged: its ${what} overlap`);
  }

  private fail(problem: string): never {
    throw new InputError(`${this.file} ${problem}`);
  }
}

/** A table of strings, as a function of offsets. */
function namesIn(strings: Buffer | undefined): (offset: number) => string {
  const text = (strings ?? NO_BYTES).toString("latin1");
  return (offset) => {
    const rest = text.slice(offset, offset + LONGEST_NAME);
    const end = rest.indexOf("\0");
    return end < 0 ? rest : rest.slice(0, end);
  };
}

/** Reads a StarCore executable or object file. `file` names it in errors. */
export const readElf = (bytes: Uint8Array, file: string): Elf =>
  new ElfReader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), file).read();
