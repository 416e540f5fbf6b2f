import type { Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { dollarHex } from "../../support/hex.js";
import { BYTE_BITS } from "../../support/sizes.js";
import { NOP_WORD } from "../encoding/encode.js";
import type { Block, Piece } from "./layout.js";
import type { AssembledData, Segment } from "./program.js";
import type { DataStatement, Unit, Value } from "./statements.js";

/** Writes the bytes of one block. */
class Emitter {
  readonly bytes: Uint8Array;
  private offset = 0;

  constructor(
    private readonly block: Block,
    private readonly unit: Unit,
    private readonly endian: Endian,
  ) {
    this.bytes = new Uint8Array(block.filled - block.address);
  }

  write(piece: Piece): void {
    const start = piece.address - this.block.address;
    this.offset = start;
    if (piece.kind === "set") {
      for (const word of piece.words) this.store(word, WORD_BYTES);
      return;
    }
    if (piece.kind === "nops") this.store(NOP_WORD, WORD_BYTES);
    else this.writeData(piece.data);
    for (let done = this.offset - start; done < piece.size; done *= 2) {
      this.bytes.copyWithin(start + done, start, start + Math.min(done, piece.size - done));
    }
  }

  private writeData({ values, width }: DataStatement): void {
    const address = this.block.address + this.offset;
    for (const value of values) {
      if (value instanceof Uint8Array) for (const byte of value) this.store(byte, 1);
      else this.store(this.datum(value, width, address), width);
    }
  }

  /** A value may be signed or unsigned. The compiler spells a negative byte as a long, such as `$fffffff4`. */
  private datum(value: Value, width: number, address: number): number {
    const bits = width * BYTE_BITS;
    const number = this.unit.evaluate(value, address, bits) ?? 0;
    const signed = number < ADDRESS_SPACE && number > 0 ? number | 0 : number;
    // Its debugging sections count on being cut to size.
    if (this.block.section.loaded && (signed >= 2 ** bits || signed < -(2 ** (bits - 1)))) {
      this.unit.diagnostics.report(value.place, `the value ${number} (${dollarHex(number)}) does not fit ${bits} bits`);
    }
    return number;
  }

  private store(value: number, width: number): void {
    for (let byte = 0; byte < width; byte++) {
      this.bytes[this.offset++] = value >> (BYTE_BITS * (this.endian === "big" ? width - 1 - byte : byte));
    }
  }
}

/** Gives a block its bytes, and adds its data directives to `data`. */
export function emit(block: Block, unit: Unit, endian: Endian, data: AssembledData[]): Segment {
  const { section, address, end, pieces } = block;
  const emitter = new Emitter(block, unit, endian);
  const isCode = pieces.some(({ kind }) => kind === "set");
  const segment = { section: section.name, address, bytes: emitter.bytes, size: end - address, isCode };
  for (const piece of pieces) {
    emitter.write(piece);
    if (piece.kind !== "placed" || !section.loaded) continue;
    const { place, setsBefore } = piece.data;
    data.push({ segment, address: piece.address, size: piece.size, setsBefore, ...place });
  }
  return segment;
}
