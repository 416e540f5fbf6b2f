import { WORD_BITS } from "../../spec/pattern.js";

// A 40-bit value is held in a double as a signed integer, which is exact, and a 32-bit value as an int32.

export { WORD_BITS };
export const DATA_BITS = 40;
export const LONG_BITS = 32;
export const LONG_BYTES = 4;
export const WORD_MASK = 0xffff;

const POWERS = Float64Array.from({ length: 64 }, (_, exponent) => 2 ** exponent);
export const powerOfTwo = (exponent: number): number => POWERS[exponent]!;
/** Multiplying by one of these is as exact as dividing, and quicker. */
const INVERSES = POWERS.map((power) => 1 / power);

export const TWO_16 = 2 ** WORD_BITS;
export const TWO_31 = 2 ** (LONG_BITS - 1);
export const TWO_32 = 2 ** LONG_BITS;
export const TWO_39 = 2 ** (DATA_BITS - 1);
export const TWO_40 = 2 ** DATA_BITS;

export const signed8 = (x: number): number => (x << 24) >> 24;
export const signed16 = (x: number): number => (x << WORD_BITS) >> WORD_BITS;
export const unsigned8 = (x: number): number => x & 0xff;
export const unsigned16 = (x: number): number => x & WORD_MASK;
export const unsigned40 = (x: number): number => x + +(x < 0) * TWO_40;

/** Moved by a half, the range lies evenly about 0, and one comparison tests both ends. */
export const fits32 = (x: number): boolean => Math.abs(x + 0.5) < TWO_31;
export const fits40 = (x: number): boolean => Math.abs(x + 0.5) < TWO_39;

/** The low `bits` bits of any integer, read as unsigned or as signed. */
export const lowBits = (x: number, bits: number): number => x - Math.floor(x * INVERSES[bits]!) * POWERS[bits]!;
export const signedBits = (x: number, bits: number): number =>
  x - Math.floor(x * INVERSES[bits]! + 0.5) * POWERS[bits]!;
/** The `+` tells the engine that both ways give a number. Without it, the usual way makes an object of its result. */
export const wrap40 = (x: number): number => (fits40(x) ? x : +signedBits(x, DATA_BITS));

/** Rounds towards minus infinity. */
export const shiftRight = (x: number, bits: number): number => Math.floor(x * INVERSES[bits]!);
export const bitOf = (x: number, bit: number): number => shiftRight(x, bit) & 1;

/** A 40-bit value from a signed extension byte and bits 31:0. */
export const join = (extension: number, long: number): number => extension * TWO_32 + (long >>> 0);
export const pack = (high: number, low: number): number => (high << WORD_BITS) | unsigned16(low);

export function reverse32(x: number): number {
  let bits = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (bits >>> WORD_BITS) | (bits << WORD_BITS);
}
