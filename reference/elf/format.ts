import { sumBy } from "../../support/lists.js";

// ELF32, as far as StarCore files use it. Each record lists its fields with their sizes, for reading and writing.

export const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
export const CLASS_32 = 1;
export const BYTE_ORDER = { little: 1, big: 2 } as const;
export const VERSION = 1;
export const STARCORE = 58;
/** The `e_flags` of the vendor's SC140 executables. */
export const SC140_FLAGS = 0x80;

export const FileType = { object: 1, executable: 2 } as const;
export const SEGMENT_LOAD = 1;
export const SegmentFlag = { execute: 1, write: 2, read: 4 } as const;
export const SectionType = { bits: 1, symbols: 2, strings: 3, relocations: 4, noBits: 8 } as const;
export const SectionFlag = { write: 1, allocate: 2, execute: 4 } as const;
export const SectionIndex = { undefined: 0, firstReserved: 0xff00, absolute: 0xfff1 } as const;
/** A symbol's `info` has its binding above its type. */
export const BINDING_SHIFT = 4;
export const Binding = { local: 0, global: 1 } as const;
export const SymbolType = { plain: 0, object: 1, function: 2 } as const;
export const RELOCATION_SYMBOL_SHIFT = 8;

export type RecordOf<Of> = Of extends Layout<infer Field> ? Record<Field, number> : never;

export class Layout<Field extends string> {
  readonly size: number;
  private readonly fields: [Field, number][];

  constructor(sizes: Record<Field, number>) {
    this.fields = Object.entries(sizes) as [Field, number][];
    this.size = sumBy(this.fields, ([, size]) => size);
  }

  /** Reads one field of the record at `start`. A program has thousands of symbols, which are read so. */
  reader(wanted: Field, bytes: Uint8Array, isLittle: boolean): (start: number) => number {
    const place = this.fields.findIndex(([field]) => field === wanted);
    const offset = sumBy(this.fields.slice(0, place), ([, size]) => size);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const size = this.fields[place]?.[1];
    if (size === Uint32Array.BYTES_PER_ELEMENT) return (start) => view.getUint32(start + offset, isLittle);
    if (size === Uint16Array.BYTES_PER_ELEMENT) return (start) => view.getUint16(start + offset, isLittle);
    return (start) => view.getUint8(start + offset);
  }

  /** Reads all fields of the record at `start`. */
  recordReader(bytes: Uint8Array, isLittle: boolean): (start: number) => Record<Field, number> {
    const readers = this.fields.map(([field]) => [field, this.reader(field, bytes, isLittle)] as const);
    return (start) => Object.fromEntries(readers.map(([field, read]) => [field, read(start)])) as Record<Field, number>;
  }

  /** Fields that are left out are 0. */
  write(records: readonly Partial<Record<Field, number>>[], isLittle: boolean): Buffer {
    const bytes = Buffer.alloc(records.length * this.size);
    let offset = 0;
    for (const record of records) {
      for (const [field, size] of this.fields) {
        const value = record[field] ?? 0;
        offset = isLittle ? bytes.writeUIntLE(value, offset, size) : bytes.writeUIntBE(value, offset, size);
      }
    }
    return bytes;
  }
}

/** It follows the magic number. */
// biome-ignore format: a table
export const HEADER = new Layout({
  class: 1, byteOrder: 1, identVersion: 1, abi: 1, padding: 4, morePadding: 4,
  type: 2, machine: 2, version: 4, entry: 4, segmentsAt: 4, sectionsAt: 4, flags: 4,
  headerSize: 2, segmentSize: 2, segmentCount: 2, sectionSize: 2, sectionCount: 2, namesSection: 2,
});
export const HEADER_BYTES = MAGIC.length + HEADER.size;

// biome-ignore format: a table
export const SEGMENT = new Layout({
  type: 4, offset: 4, address: 4, physicalAddress: 4, fileSize: 4, memorySize: 4, flags: 4, alignment: 4,
});

// biome-ignore format: a table
export const SECTION = new Layout({
  name: 4, type: 4, flags: 4, address: 4, offset: 4, size: 4, link: 4, info: 4, alignment: 4, entrySize: 4,
});

export const SYMBOL = new Layout({ name: 4, value: 4, size: 4, info: 1, other: 1, section: 2 });
export const RELOCATION = new Layout({ offset: 4, info: 4, addend: 4 });
