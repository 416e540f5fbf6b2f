import { LONG_BITS, shiftRight, signed16, unsigned16, WORD_BITS } from "./bits.js";
import { EMR_FLAGS } from "./flags.js";

// Every source of a set is read before any result is written (7-2). So each register has two values, as in hardware:
// instructions read `value` and write `next`, and the core commits `next` at the end of the set.

/** Where a move reads or writes up to 32 bits. */
export interface Location {
  read(): number;
  write(value: number): void;
}

const NOT_MODIFIED = -1;

export class Register implements Location {
  value = 0;
  next = 0;

  constructor(
    readonly mask = -1,
    /** For R0-R7, the pointer's number: MCTL governs their arithmetic. */
    readonly pointer = NOT_MODIFIED,
  ) {}

  read(): number {
    return this.value;
  }

  write(value: number): void {
    this.next = value & this.mask;
  }

  commit(): void {
    this.value = this.next;
  }

  /** Sets the register between two sets. */
  load(value: number): this {
    this.value = this.next = value & this.mask;
    return this;
  }

  has(bits: number): boolean {
    return (this.value & bits) !== 0;
  }

  /** Writes some bits, and leaves the others to the rest of the set. */
  assign(bits: number, on: boolean): void {
    // Flags follow the data, so a branch here would be guessed wrong half of the time.
    this.next = (this.next & ~bits) | ((0 - +on) & bits);
  }
}

export class StackPointer extends Register {
  /** Whether the shadow holds the decremented pointer, which saves a pop one cycle (2-36). */
  shadowValid = false;

  override write(value: number): void {
    this.next = value & this.mask;
    this.shadowValid = false;
  }
}

export class ExceptionRegister extends Register {
  override write(value: number): void {
    this.next &= ~(value & EMR_FLAGS);
  }
}

/** 40 bits, signed, with the limit tag Ln. */
export class DataRegister implements Location {
  value = 0;
  next = 0;
  limit = 0;
  nextLimit = 0;

  get extension(): number {
    return shiftRight(this.value, LONG_BITS) | 0;
  }
  get long(): number {
    return this.value | 0;
  }
  get high(): number {
    return this.value >> WORD_BITS;
  }
  get low(): number {
    return signed16(this.value);
  }
  get unsignedHigh(): number {
    return this.value >>> WORD_BITS;
  }
  get unsignedLow(): number {
    return unsigned16(this.value);
  }

  read(): number {
    return this.value | 0;
  }

  /** Takes any value that fits 40 bits, and clears Ln as every move does (2-15). */
  write(value: number): void {
    this.next = value;
    this.nextLimit = 0;
  }

  writeTagged(value: number, limit: number): void {
    this.next = value;
    this.nextLimit = limit;
  }

  commit(): void {
    this.value = this.next;
    this.limit = this.nextLimit;
  }

  load(value: number, limit = 0): this {
    this.value = this.next = value;
    this.limit = this.nextLimit = limit;
    return this;
  }
}
