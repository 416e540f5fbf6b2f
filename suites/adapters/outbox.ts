import { KIB } from "../../support/sizes.js";
import type { PackedRequest } from "./connection.js";

const BLOCK_BYTES = 256 * KIB;
/** Of UTF-8, for one unit of a string. */
const MOST_BYTES = 3;
const NEWLINE = "\n".charCodeAt(0);

/** Lines that wait to be written, as bytes. */
export class Outbox {
  private readonly full: Buffer[] = [];
  private block = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  get isEmpty(): boolean {
    return this.start === this.end;
  }

  addLine(text: string, packed?: PackedRequest): void {
    const packedBytes = packed?.byteLength ?? 0;
    const room = text.length * MOST_BYTES + packedBytes + 1;
    if (this.end + room > this.block.length) {
      this.cut();
      this.block = Buffer.allocUnsafe(Math.max(room, BLOCK_BYTES));
      this.start = this.end = 0;
    }
    this.end += this.block.write(text, this.end);
    packed?.writeTo(this.block, this.end);
    this.end += packedBytes;
    this.block[this.end++] = NEWLINE;
  }

  take(): Buffer[] {
    this.cut();
    return this.full.splice(0);
  }

  private cut(): void {
    if (!this.isEmpty) this.full.push(this.block.subarray(this.start, this.end));
    this.start = this.end;
  }
}
