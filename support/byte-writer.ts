import { KIB } from "./sizes.js";

const BLOCK_BYTES = 512 * KIB;
/** Of UTF-8, for one unit of a string. */
const MOST_BYTES = 3;
const LAST_ASCII = 0x7f;
/** Shorter stretches are copied faster by a loop than by a call. */
const SHORT = 96;
const ZERO = "0".charCodeAt(0);
const DECIMAL = 10;

/** Collects text as UTF-8. Text that grows by pieces takes many times the room, and as long again to encode. */
export class ByteWriter {
  /** A later write may replace it. */
  block = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  /** Of what has not been taken. */
  get length(): number {
    return this.end - this.start;
  }

  /** Adds bytes for the caller to fill in, and gives their place in `block`. */
  extend(count: number): number {
    if (this.end + count > this.block.length) this.grow(count);
    this.end += count;
    return this.end - count;
  }

  byte(byte: number): this {
    const at = this.extend(1);
    this.block[at] = byte;
    return this;
  }

  text(text: string): this {
    let at = this.extend(text.length * MOST_BYTES);
    const { block } = this;
    let index = 0;
    if (text.length <= SHORT)
      for (let code = 0; index < text.length; index++, block[at++] = code) {
        code = text.charCodeAt(index);
        if (code > LAST_ASCII) break;
      }
    this.end = index === text.length ? at : at + block.write(text.slice(index), at);
    return this;
  }

  bytes(source: Uint8Array, start = 0, end = source.length): this {
    let at = this.extend(end - start);
    const { block } = this;
    if (end - start === source.length) block.set(source, at);
    else if (end - start <= SHORT) for (let from = start; from < end; from++) block[at++] = source[from] as number;
    else block.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
    return this;
  }

  /** A whole number that is not negative. */
  count(count: number): this {
    if (count !== (count | 0)) return this.text(String(count));
    let digits = 1;
    for (let rest = count; rest >= DECIMAL; rest = (rest / DECIMAL) | 0) digits++;
    const at = this.extend(digits);
    const { block } = this;
    for (let rest = count; digits > 0; rest = (rest / DECIMAL) | 0) block[at + --digits] = ZERO + (rest % DECIMAL);
    return this;
  }

  /** Gives what has been written since the last call. It stays as it is until `recycle`. */
  take(): Buffer {
    const taken = this.block.subarray(this.start, this.end);
    this.start = this.end;
    return taken;
  }

  /** Says that nothing which was taken is needed any more. Its memory is used again, while the processor still has it at hand. */
  recycle(): void {
    if (this.length === 0) this.start = this.end = 0;
  }

  private grow(count: number): void {
    const waiting = this.take();
    this.block = Buffer.allocUnsafeSlow(Math.max(2 * (waiting.length + count), BLOCK_BYTES));
    this.start = 0;
    this.end = waiting.copy(this.block);
  }
}
