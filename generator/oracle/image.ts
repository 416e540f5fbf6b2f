import { unsigned8 } from "../../reference/core/bits.js";
import type { Memory } from "../../reference/core/memory.js";
import { NOP_WORD } from "../../reference/encoding/encode.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { hex32 } from "../../support/hex.js";
import { BYTE_BITS } from "../../support/sizes.js";
import type { Block } from "../contract/protocol.js";
import type { Scenario } from "./scenario.js";

const CHUNK_BYTES = 16;

interface Chunk {
  /** Unsigned. */
  readonly start: number;
  readonly isCode: boolean;
  readonly bytes: number[];
  /** One bit for each byte that was given or used, and so can no longer be chosen. */
  settled: number;
}

const offsetOf = (address: number): number => address & (CHUNK_BYTES - 1);
const spanOf = (address: number, width: number): number => ((1 << width) - 1) << offsetOf(address);

const nopsIn = (word: Buffer): number[] => [...Buffer.alloc(CHUNK_BYTES, word)];
const BIG_NOP = Buffer.of(NOP_WORD >> BYTE_BITS, NOP_WORD);
const NOPS = { big: nopsIn(BIG_NOP), little: nopsIn(Buffer.from(BIG_NOP).swap16()) };

let scratch = Buffer.alloc(0);

/** Of chunks that follow each other. */
function blockOf(chunks: readonly Chunk[]): Block {
  if (scratch.length < chunks.length * CHUNK_BYTES) scratch = Buffer.alloc(2 * chunks.length * CHUNK_BYTES);
  let length = 0;
  for (const { bytes } of chunks)
    for (let offset = 0; offset < CHUNK_BYTES; offset++) scratch[length++] = bytes[offset]!;
  return { address: hex32(chunks[0]!.start), bytes: scratch.toString("hex", 0, length) };
}

/**
 * The initial memory of a case. It grows as the reference touches memory, so that every access finds background bytes
 * around it and every jump finds a NOP, and no generator has to compute an address.
 */
export class Image {
  /** Whether data and code came to share a chunk. */
  collided = false;
  /** In ascending order. Most cases have one or two. */
  private readonly chunks: Chunk[] = [];
  /** Of the chunk that was used last, which is most often the next too. */
  private place = 0;
  private loadsUsed = 0;

  constructor(
    private readonly memory: Memory,
    private readonly scenario: Scenario,
  ) {
    for (const { address, words } of scenario.code) {
      for (let index = 0; index < words.length; index++)
        this.give(address + index * WORD_BYTES, WORD_BYTES, words[index]!, true);
    }
    for (const { address, bytes } of scenario.data ?? []) {
      for (let index = 0; index < bytes.length; index++) this.give(address + index, 1, bytes[index]!, false);
    }
    for (const { start, bytes } of this.chunks) memory.writeBytes(start, bytes);
  }

  /** An implementation that gets a set or two ahead then still finds code, and fails by its state, not by an error. */
  padAfter(address: number): void {
    this.touch(address + CHUNK_BYTES, true);
  }

  beforeFetch(address: number): void {
    this.touch(address, true);
  }

  beforeRead(address: number, width: number): void {
    const chunk = this.touch(address, false);
    const wanted = this.scenario.loads?.[this.loadsUsed];
    if (wanted !== undefined && (chunk.settled & spanOf(address, width)) === 0) {
      this.loadsUsed++;
      this.give(address, width, wanted, false);
      this.memory.writeBytes(address, chunk.bytes.slice(offsetOf(address), offsetOf(address) + width));
    }
    chunk.settled |= spanOf(address, width);
  }

  beforeWrite(address: number, width: number): void {
    this.touch(address, false).settled |= spanOf(address, width);
  }

  /** Whether a chunk would start at an address, and none lies within some bytes from there. */
  isUntouched(address: number, length: number): boolean {
    return offsetOf(address) === 0 && this.chunks.every(({ start }) => (start - address) >>> 0 >= length);
  }

  blocks(): Block[] {
    const runs: Chunk[][] = [];
    let next: number | undefined;
    for (const chunk of this.chunks) {
      if (this.scenario.background.isBlank && chunk.bytes.every((byte) => byte === 0)) continue;
      if (chunk.start === next) runs.at(-1)!.push(chunk);
      else runs.push([chunk]);
      next = chunk.start + CHUNK_BYTES;
    }
    return runs.map(blockOf);
  }

  private give(address: number, width: number, value: number, isCode: boolean): void {
    const chunk = this.chunkAt(address, isCode);
    if (isCode && chunk.settled & spanOf(address, width)) this.collided = true;
    chunk.settled |= spanOf(address, width);
    for (let byte = 0; byte < width; byte++) {
      const significance = this.scenario.endian === "little" ? byte : width - 1 - byte;
      chunk.bytes[offsetOf(address + byte)] = unsigned8(value >> (BYTE_BITS * significance));
    }
  }

  /** The chunk of an address, which is in the core's memory afterwards. */
  private touch(address: number, isCode: boolean): Chunk {
    const known = this.chunks.length;
    const chunk = this.chunkAt(address, isCode);
    if (this.chunks.length > known) this.memory.writeBytes(chunk.start, chunk.bytes);
    return chunk;
  }

  private placeOf(start: number): number {
    let place = 0;
    for (let end = this.chunks.length; place < end; ) {
      const middle = (place + end) >> 1;
      if (this.chunks[middle]!.start < start) place = middle + 1;
      else end = middle;
    }
    return place;
  }

  private chunkAt(address: number, isCode: boolean): Chunk {
    const { chunks, scenario } = this;
    const start = (address & -CHUNK_BYTES) >>> 0;
    if (chunks[this.place]?.start !== start) this.place = this.placeOf(start);
    const { place } = this;
    let chunk = chunks[place];
    if (chunk?.start !== start) {
      const bytes = NOPS[scenario.endian].slice();
      const filler = scenario.background.bytes;
      for (let offset = 0; offset < CHUNK_BYTES && !isCode; offset++)
        bytes[offset] = filler[(start + offset) & (filler.length - 1)]!;
      chunk = { start, isCode, bytes, settled: 0 };
      if (place === chunks.length) chunks.push(chunk);
      else chunks.splice(place, 0, chunk);
    }
    if (chunk.isCode !== isCode && !scenario.touchesCode) this.collided = true;
    return chunk;
  }
}
