import {
  bitOf,
  DATA_BITS,
  fits32,
  fits40,
  powerOfTwo,
  shiftRight,
  TWO_31,
  TWO_40,
  unsigned40,
  WORD_BITS,
  wrap40,
} from "./bits.js";
import { C, RM, S, SCALING, SM, scaleOf } from "./flags.js";
import type { DataRegister, Register } from "./register.js";

const LONG_MAX = TWO_31 - 1;
const ROUNDED_MAX = TWO_31 - powerOfTwo(WORD_BITS);
/** A stored value sets S when this bit differs from the one below it (3-5). */
const HALF_BIT = 30;

const SCALE_BITS = SCALING | SM;
const byScale = (bit: number): Float64Array =>
  Float64Array.from({ length: SCALE_BITS + 1 }, (_, sr) => powerOfTwo(bit + scaleOf(sr)));
/** By those bits of SR: the word that a result is rounded to, and the least value that needs its extension. */
const [UNITS, BOUNDS] = [byScale(WORD_BITS), byScale(HALF_BIT + 1)];

/** The steps that DALU instructions share. The first five write an exact result, each in its own way (2-15, 2-25). */
export class Dalu {
  constructor(
    private readonly sr: Register,
    /** Sets DOVF. */
    readonly overflow: () => void,
  ) {}

  /** Wraps silently, and clears Ln. */
  raw(n: DataRegister, x: number): void {
    n.write(wrap40(x));
  }

  /** Flags an overflow, and clears Ln. */
  integer(n: DataRegister, x: number): void {
    n.write(this.wrapped(x));
  }

  /** Flags an overflow, and computes Ln. It never saturates. */
  tagged(n: DataRegister, x: number): void {
    const result = this.wrapped(x);
    n.writeTagged(result, this.limitTag(result));
  }

  /** As `tagged`, but under SM it clamps to 32 bits. */
  saturated(n: DataRegister, x: number): void {
    const result = this.wrapped(x);
    if (this.sr.has(SM)) n.write(this.clamped(result));
    else n.writeTagged(result, this.limitTag(result));
  }

  /** Rounds, then saturates. The upper limit is rounded too. */
  rounded(n: DataRegister, x: number): void {
    if (!fits40(x)) this.overflow();
    const result = this.wrapped(this.round(x));
    if (this.sr.has(SM)) n.write(Math.min(this.clamped(result), ROUNDED_MAX));
    else n.writeTagged(result, this.limitTag(result));
  }

  /** To the nearest multiple of the scaled word. A tie goes up under RM, and else to the even one (2-22). */
  round(x: number): number {
    const unit = UNITS[this.sr.value & SCALE_BITS]!;
    const up = Math.floor(x / unit + 0.5);
    const tieToOdd = up * unit - x === unit / 2 && (up & 1) === 1;
    return (tieToOdd && !this.sr.has(RM) ? up - 1 : up) * unit;
  }

  wrapped(x: number): number {
    if (!fits40(x)) this.overflow();
    return wrap40(x);
  }

  clamped(x: number): number {
    if (fits32(x)) return x;
    this.overflow();
    return x < 0 ? -TWO_31 : LONG_MAX;
  }

  /** Ln: whether the value, once scaled, needs more than 32 bits. */
  limitTag(x: number): number {
    const bound = BOUNDS[this.sr.value & SCALE_BITS]!;
    return +(x < -bound) | +(x >= bound);
  }

  get carry(): number {
    return this.sr.value & C;
  }

  /** The exact sum. C is the carry out of bit 39 (3-7). */
  add(a: number, b: number, carry: number): number {
    this.sr.assign(C, unsigned40(a) + unsigned40(b) + carry >= TWO_40);
    return a + b + carry;
  }

  /** The exact difference. C is the borrow. */
  subtract(a: number, b: number, borrow: number): number {
    this.sr.assign(C, unsigned40(a) - unsigned40(b) - borrow < 0);
    return a - b - borrow;
  }

  /** The exact shift, to the left for a positive count. C is the last bit out. */
  shift(x: number, count: number): number {
    const bits = Math.min(Math.abs(count), DATA_BITS);
    this.sr.assign(C, count !== 0 && bitOf(x, count > 0 ? DATA_BITS - bits : bits - 1) === 1);
    return count > 0 ? x * powerOfTwo(bits) : shiftRight(x, bits);
  }

  /** Twice the register, which overflows if that changes bit 39. */
  doubled({ value }: DataRegister): number {
    if (!fits40(2 * value)) this.overflow();
    return 2 * value;
  }

  /** The 32 bits that MOVES stores: the limit if Ln is set, and else the scaled value (2-14). */
  limited({ value, limit }: DataRegister): number {
    if (limit) return value < 0 ? -TWO_31 | 0 : LONG_MAX | 0;
    const scale = scaleOf(this.sr.value);
    const scaled = scale > 0 ? Math.floor(value / 2) | 0 : value << -scale;
    this.sr.next |= -(((scaled ^ (scaled << 1)) >> HALF_BIT) & 1) & S;
    return scaled;
  }
}
