import {
  bitOf,
  DATA_BITS,
  join,
  LONG_BITS,
  lowBits,
  powerOfTwo,
  shiftRight,
  signed8,
  signedBits,
  TWO_39,
  unsigned8,
  unsigned40,
  WORD_BITS,
} from "../bits.js";
import type { Dalu } from "../dalu.js";
import type { DataRegister as D } from "../register.js";

type Table = Record<string, (a: D, b: D, c: D, d: D) => void>;

/** A shift count is the seven bits Da[6:0], signed. */
export const countOf = (a: D): number => signed8(a.long << 1) >> 1;

/** The register forms of the field instructions take the width from Da[13:8] and the offset from Da[5:0]. */
const SIX_BITS = 0x3f;
export const widthOf = (a: D): number => (a.long >> 8) & SIX_BITS;
export const offsetOf = (a: D): number => a.long & SIX_BITS;

/** Past bit 39, which the manual does not allow, the field goes on at bit 0 as on the SC3400. */
function unsignedField(x: number, width: number, offset: number): number {
  if (width + offset < LONG_BITS) return (x >> offset) & ~(-1 << width);
  if (width + offset <= DATA_BITS) return lowBits(shiftRight(x, offset), width);
  if (offset >= DATA_BITS) return 0;
  const rotated = shiftRight(unsigned40(x), offset) + lowBits(x, offset) * powerOfTwo(DATA_BITS - offset);
  return lowBits(rotated, Math.min(width, DATA_BITS));
}

function signedField(x: number, width: number, offset: number): number {
  if (width > 0) return signedBits(unsignedField(x, width, offset), Math.min(width, DATA_BITS));
  return offset > 0 && offset <= DATA_BITS ? -bitOf(x, offset - 1) : 0;
}

function inserted(into: number, field: number, width: number, offset: number): number {
  const bits = Math.max(Math.min(width, DATA_BITS - offset), 0);
  return into + (lowBits(field, bits) - lowBits(shiftRight(into, offset), bits)) * powerOfTwo(offset);
}

/** How far a value lies from being normalized, with bit 30 as its first significant bit. */
function normalization(a: D): number {
  const sign = a.value < 0 ? -1 : 0;
  const significant = a.extension === sign ? -Math.clz32(a.long ^ sign) : LONG_BITS - Math.clz32(a.extension ^ sign);
  return a.value === 0 ? 0 : significant + 1;
}

/** The instructions of the bit-field unit. None saturates, and all clear Ln (2-15). */
export function bitFieldSemantics(dalu: Dalu): Table {
  const arithmetic = (n: D, a: D, count: number): void => dalu.integer(n, dalu.shift(a.value, count));
  const logical = (n: D, a: D, count: number): void => dalu.raw(n, dalu.shift(unsigned40(a.value), count));
  const and = (a: D, b: D, n: D): void => dalu.raw(n, join(a.extension & b.extension, a.long & b.long));

  return {
    AND: and,
    "AND Da,Dn": (a, n) => and(a, n, n),
    OR: (a, n) => dalu.raw(n, join(a.extension | n.extension, a.long | n.long)),
    EOR: (a, n) => dalu.raw(n, join(a.extension ^ n.extension, a.long ^ n.long)),
    NOT: (a, n) => dalu.raw(n, -a.value - 1),
    "SXT.B": (a, n) => dalu.raw(n, signed8(a.long)),
    "SXT.W": (a, n) => dalu.raw(n, a.low),
    "SXT.L": (n) => dalu.raw(n, n.long),
    "ZXT.B": (a, n) => dalu.raw(n, unsigned8(a.long)),
    "ZXT.W": (a, n) => dalu.raw(n, a.unsignedLow),
    "ZXT.L": (n) => dalu.raw(n, n.long >>> 0),
    CLB: (a, n) => dalu.raw(n, normalization(a)),

    ROL: (n) => dalu.raw(n, dalu.shift(n.value, 1) + dalu.carry),
    ROR: (n) => dalu.raw(n, dalu.shift(unsigned40(n.value), -1) + dalu.carry * TWO_39),
    ASLL: (a, n) => arithmetic(n, n, countOf(a)),
    ASRR: (a, n) => arithmetic(n, n, 0 - countOf(a)),
    LSLL: (a, n) => logical(n, n, countOf(a)),
    LSRR: (a, n) => logical(n, n, 0 - countOf(a)),
    LSR: (n) => logical(n, n, -1),
    ASLW: (a, n) => arithmetic(n, a, WORD_BITS),
    ASRW: (a, n) => arithmetic(n, a, -WORD_BITS),
    LSRW: (a, n) => logical(n, a, -WORD_BITS),

    EXTRACT: (width, offset, b, n) => dalu.raw(n, signedField(b.value, width.long, offset.long)),
    EXTRACTU: (width, offset, b, n) => dalu.raw(n, unsignedField(b.value, width.long, offset.long)),
    INSERT: (width, offset, b, n) => dalu.raw(n, inserted(n.value, b.value, width.long, offset.long)),
    "EXTRACT Da,Db,Dn": (a, b, n) => dalu.raw(n, signedField(b.value, widthOf(a), offsetOf(a))),
    "EXTRACTU Da,Db,Dn": (a, b, n) => dalu.raw(n, unsignedField(b.value, widthOf(a), offsetOf(a))),
    "INSERT Da,Db,Dn": (a, b, n) => dalu.raw(n, inserted(n.value, b.value, widthOf(a), offsetOf(a))),
  };
}
