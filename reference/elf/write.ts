import { InputError } from "../../support/input.js";
import type { Program, Segment } from "../assembler/program.js";
import {
  BINDING_SHIFT,
  Binding,
  BYTE_ORDER,
  CLASS_32,
  FileType,
  HEADER,
  HEADER_BYTES,
  MAGIC,
  type RecordOf,
  SC140_FLAGS,
  SECTION,
  SEGMENT,
  SEGMENT_LOAD,
  SectionFlag,
  SectionIndex,
  SectionType,
  SegmentFlag,
  STARCORE,
  SYMBOL,
  VERSION,
} from "./format.js";

type SectionHeader = Partial<RecordOf<typeof SECTION>>;

const TABLE_ALIGNMENT = 4;
/** A segment takes two sections at most, and a few more hold the tables. */
const MAX_SEGMENTS = 30_000;

class Strings {
  private text = "\0";

  add(name: string): number {
    const offset = this.text.length;
    this.text += `${name}\0`;
    return offset;
  }

  get bytes(): Buffer {
    return Buffer.from(this.text, "latin1");
  }
}

/** The part of the file after the header and the segment table. */
class Body {
  readonly parts: Uint8Array[] = [];
  readonly sections: SectionHeader[] = [{}];
  readonly sectionNames = new Strings();

  constructor(public offset: number) {}

  /** Gives the offset of the bytes. */
  append(bytes: Uint8Array): number {
    const start = Math.ceil(this.offset / TABLE_ALIGNMENT) * TABLE_ALIGNMENT;
    this.parts.push(new Uint8Array(start - this.offset), bytes);
    this.offset = start + bytes.length;
    return start;
  }

  /** Gives the section's index. */
  addSection(name: string, header: SectionHeader): number {
    return this.sections.push({ name: this.sectionNames.add(name), alignment: 1, ...header }) - 1;
  }

  addContents(name: string, bytes: Uint8Array, header: SectionHeader): number {
    return this.addSection(name, { offset: this.append(bytes), size: bytes.length, ...header });
  }
}

/** The index of the section that holds an address of one segment. */
type SectionAt = (address: number) => number;

/** Room at a segment's end becomes a section with no bytes in the file. */
function addLoaded(body: Body, { section, address, bytes, size, isCode }: Segment, offset: number): SectionAt {
  const first = body.sections.length;
  const { length } = bytes;
  const flags = SectionFlag.allocate | SectionFlag.write;
  if (length > 0) {
    const access = isCode ? SectionFlag.allocate | SectionFlag.execute : flags;
    body.addSection(section, { type: SectionType.bits, flags: access, address, offset, size: length });
  }
  if (size > length) {
    const room = { address: address + length, offset: offset + length, size: size - length };
    body.addSection(length > 0 ? `${section}.bss` : section, { type: SectionType.noBits, flags, ...room });
  }
  const last = body.sections.length - 1;
  return (at) => (at < address + length ? first : last);
}

function addSymbols(
  body: Body,
  { symbols, symbolDetails, endian }: Program,
  indexes: ReadonlyMap<Segment | undefined, SectionAt>,
): void {
  const names = new Strings();
  const recordsOf = (binding: number) =>
    [...symbolDetails]
      .filter(([, { isGlobal }]) => isGlobal === (binding === Binding.global))
      .map(([name, { segment }]) => ({
        name: names.add(name),
        value: (symbols.get(name) ?? 0) >>> 0,
        info: binding << BINDING_SHIFT,
        section: indexes.get(segment)?.(symbols.get(name) ?? 0) ?? SectionIndex.absolute,
      }));
  const locals = [{}, ...recordsOf(Binding.local)];
  body.addContents(".symtab", SYMBOL.write([...locals, ...recordsOf(Binding.global)], endian === "little"), {
    type: SectionType.symbols,
    link: body.sections.length + 1,
    info: locals.length,
    alignment: TABLE_ALIGNMENT,
    entrySize: SYMBOL.size,
  });
  body.addContents(".strtab", names.bytes, { type: SectionType.strings });
}

/** A program as an ELF executable, with its symbols. */
export function writeElf(program: Program): Buffer {
  const { endian, entry, segments, unloaded } = program;
  if (segments.length + unloaded.length > MAX_SEGMENTS) {
    throw new InputError(`the program has more sections and ORG blocks than an ELF file's limit of ${MAX_SEGMENTS}`);
  }
  const isLittle = endian === "little";
  const body = new Body(HEADER_BYTES + segments.length * SEGMENT.size);
  const indexes = new Map<Segment | undefined, SectionAt>();
  const loads = segments.map((segment) => {
    const { address, bytes, size, isCode } = segment;
    const offset = body.append(bytes);
    indexes.set(segment, addLoaded(body, segment, offset));
    const flags = SegmentFlag.read | SegmentFlag.write | (isCode ? SegmentFlag.execute : 0);
    const sizes = { fileSize: bytes.length, memorySize: size };
    return { type: SEGMENT_LOAD, offset, address, physicalAddress: address, ...sizes, flags, alignment: 1 };
  });
  for (const segment of unloaded) {
    // It is not loaded, so nothing else would give it the room at its end.
    const index = body.addContents(segment.section, Buffer.concat([segment.bytes], segment.size), {
      type: SectionType.bits,
    });
    indexes.set(segment, () => index);
  }
  addSymbols(body, program, indexes);
  // The table of section names holds its own name too.
  const ownName = body.sectionNames.add(".shstrtab");
  const namesSection = body.addContents("", body.sectionNames.bytes, { name: ownName, type: SectionType.strings });
  const header = {
    class: CLASS_32,
    byteOrder: BYTE_ORDER[endian],
    identVersion: VERSION,
    type: FileType.executable,
    machine: STARCORE,
    version: VERSION,
    entry,
    segmentsAt: loads.length > 0 ? HEADER_BYTES : 0,
    sectionsAt: body.append(SECTION.write(body.sections, isLittle)),
    flags: SC140_FLAGS,
    headerSize: HEADER_BYTES,
    segmentSize: SEGMENT.size,
    segmentCount: loads.length,
    sectionSize: SECTION.size,
    sectionCount: body.sections.length,
    namesSection,
  };
  return Buffer.concat([
    Uint8Array.from(MAGIC),
    HEADER.write([header], isLittle),
    SEGMENT.write(loads, isLittle),
    ...body.parts,
  ]);
}
