import { WORD_BYTES } from "../../spec/pattern.js";
import { InputError } from "../../support/input.js";
import { LONG_BYTES } from "./bits.js";

const PAGE_BITS = 12;
const PAGE_BYTES = 1 << PAGE_BITS;
const IN_PAGE = PAGE_BYTES - 1;
const PAGES = 2 ** (32 - PAGE_BITS);
const FIRST_POOL_BYTES = 16 * PAGE_BYTES;
const MAX_POOL_BYTES = 2 ** 30;

/** Registers that stand in the place of some memory. `place` counts bytes from `base`. */
export interface Device {
  readonly base: number;
  readonly length: number;
  read(place: number, width: number): number;
  write(place: number, width: number, value: number): void;
}

/** 4 GiB of bytes, zero until written. Only the pages that were written take up room. */
export class Memory {
  littleEndian = false;
  /** While set, it receives the address of every byte written. */
  journal: number[] | undefined = undefined;
  /** The same, but each byte comes once between two calls of `clear`. */
  firstWrites: number[] | undefined = undefined;

  private device: Device | undefined = undefined;
  private deviceBase = 0;
  private deviceLength = 0;
  /** Where in the pool each page is. 0 is a page of zeros that all unwritten pages share. */
  private readonly frames = new Int32Array(PAGES);
  private readonly pages: number[] = [];
  private pool = new Uint8Array(FIRST_POOL_BYTES);
  private view = new DataView(this.pool.buffer);
  /** For each word of the pool, whether a decoded set was made from it. */
  private watched = new Uint8Array(FIRST_POOL_BYTES / WORD_BYTES);
  /** For each byte of the pool, whether `firstWrites` has had it. */
  private noted = new Uint8Array(FIRST_POOL_BYTES);

  constructor(private readonly onCodeWritten: () => void) {}

  clear(): void {
    const used = (this.pages.length + 1) * PAGE_BYTES;
    this.pool.fill(0, PAGE_BYTES, used);
    this.watched.fill(0, PAGE_BYTES / WORD_BYTES, used / WORD_BYTES);
    this.noted.fill(0, PAGE_BYTES, used);
    for (const page of this.pages) this.frames[page] = 0;
    this.pages.length = 0;
  }

  /** Only `read` and `write` reach a device. */
  attach(device: Device | undefined): void {
    this.device = device;
    this.deviceBase = device?.base ?? 0;
    this.deviceLength = device?.length ?? 0;
  }

  get hasDevice(): boolean {
    return this.device !== undefined;
  }

  /** Where in the device an address lies, if it does. */
  placeOf(address: number): number | undefined {
    return this.isPlain(address, 1) ? undefined : (address - this.deviceBase) | 0;
  }

  /** Reads 1, 2 or 4 bytes, sign-extended. */
  read(address: number, width: number): number {
    if (!this.isPlain(address, width)) return this.readUnusual(address, width);
    const offset = this.frames[address >>> PAGE_BITS]! + (address & IN_PAGE);
    if (width === LONG_BYTES) return this.view.getInt32(offset, this.littleEndian);
    return width === WORD_BYTES ? this.view.getInt16(offset, this.littleEndian) : this.view.getInt8(offset);
  }

  write(address: number, width: number, value: number): void {
    if (this.isPlain(address, width)) this.writePlain(address, width, value);
    else this.writeUnusual(address, width, value);
  }

  private isPlain(address: number, width: number): boolean {
    return (address & (width - 1)) === 0 && (address - this.deviceBase) >>> 0 >= this.deviceLength;
  }

  private writePlain(address: number, width: number, value: number): void {
    const offset = this.offsetToWrite(address);
    if (width === LONG_BYTES) this.view.setInt32(offset, value, this.littleEndian);
    else if (width === WORD_BYTES) this.view.setInt16(offset, value, this.littleEndian);
    else this.view.setInt8(offset, value);
    if (this.watched[offset >> 1]! | this.watched[(offset + width - 1) >> 1]!) this.forgetCode();
    if (this.journal || this.firstWrites) this.record(address, width);
  }

  readByte(address: number): number {
    return this.pool[this.frames[address >>> PAGE_BITS]! + (address & IN_PAGE)]!;
  }

  readBytes(address: number, length: number): Uint8Array {
    return Uint8Array.from({ length }, (_, index) => this.readByte(address + index));
  }

  writeBytes(address: number, bytes: ArrayLike<number>): void {
    for (let index = 0; index < bytes.length; ) {
      let offset = this.offsetToWrite((address + index) | 0);
      const end = Math.min(bytes.length, index + PAGE_BYTES - (offset & IN_PAGE));
      const { pool, watched } = this;
      let wasCode = 0;
      for (; index < end; index++, offset++) {
        pool[offset] = bytes[index]!;
        wasCode |= watched[offset >> 1]!;
      }
      if (wasCode) this.forgetCode();
    }
    if (this.journal || this.firstWrites) this.record(address, bytes.length);
  }

  /** Asks to be told when one of these words is written. */
  watch(address: number, words: number): void {
    for (let word = 0; word < words; word++) {
      const offset = this.offsetToWrite((address + word * WORD_BYTES) | 0);
      this.watched[offset >> 1] = 1;
    }
  }

  private offsetToWrite(address: number): number {
    return (this.frames[address >>> PAGE_BITS]! || this.allocate(address >>> PAGE_BITS)) + (address & IN_PAGE);
  }

  private allocate(page: number): number {
    const frame = (this.pages.length + 1) * PAGE_BYTES;
    if (frame === MAX_POOL_BYTES)
      throw new InputError(`the program wrote more than ${MAX_POOL_BYTES >> 20} MiB of memory`);
    if (frame === this.pool.length) {
      this.pool = doubled(this.pool);
      this.watched = doubled(this.watched);
      this.noted = doubled(this.noted);
      this.view = new DataView(this.pool.buffer);
    }
    this.pages.push(page);
    this.frames[page] = frame;
    return frame;
  }

  private forgetCode(): void {
    this.watched.fill(0, 0, ((this.pages.length + 1) * PAGE_BYTES) / WORD_BYTES);
    this.onCodeWritten();
  }

  private record(start: number, length: number): void {
    const { journal, firstWrites, noted } = this;
    for (let byte = 0; byte < length; byte++) {
      const address = (start + byte) >>> 0;
      const offset = this.frames[address >>> PAGE_BITS]! + (address & IN_PAGE);
      journal?.push(address);
      if (!firstWrites || noted[offset]) continue;
      noted[offset] = 1;
      firstWrites.push(address);
    }
  }

  // The manual leaves a misaligned access undefined (7-50). Here it goes byte by byte.
  private byteAddress(address: number, width: number, significance: number): number {
    return (address + (this.littleEndian ? significance : width - 1 - significance)) | 0;
  }

  private readUnusual(address: number, width: number): number {
    if (address % width === 0) return this.device!.read(this.placeOf(address)!, width);
    let value = this.read(this.byteAddress(address, width, width - 1), 1);
    for (let byte = width - 2; byte >= 0; byte--)
      value = (value << 8) | this.readByte(this.byteAddress(address, width, byte));
    return value;
  }

  private writeUnusual(address: number, width: number, value: number): void {
    if (address % width === 0) this.device!.write(this.placeOf(address)!, width, value);
    else
      for (let byte = 0; byte < width; byte++)
        this.write(this.byteAddress(address, width, byte), 1, value >> (8 * byte));
  }
}

function doubled(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const larger = new Uint8Array(bytes.length * 2);
  larger.set(bytes);
  return larger;
}
