import { powerOfTwo } from "../../reference/core/bits.js";
import type { NumberField } from "../../spec/operands.js";
import type { Chooser } from "./random.js";

// The values at which DSP arithmetic goes wrong. Data values are signed.

const limits = (bits: number): number[] => [2 ** (bits - 1) - 1, -(2 ** (bits - 1))];
const bothSigns = (...values: number[]): number[] => values.flatMap((value) => [value, -value]);

/** 0, +-1, and the 16-, 32- and 40-bit limits, with the values just outside the 32-bit ones. */
export const DATA_LIMITS: readonly number[] = [
  0,
  1,
  -1,
  ...limits(16),
  ...limits(32),
  2 ** 31,
  -(2 ** 31) - 1,
  ...limits(40),
];

/** Rounding ties above an even and an odd neighbour, without scaling, scaled up and scaled down. */
const TIES: readonly number[] = bothSigns(0x28000, 0x18000, 0x14000, 0xc000, 0x50000, 0x30000);

export const DATA_CORNERS: readonly number[] = [
  ...DATA_LIMITS,
  ...TIES,
  // Beside a tie, and rounding across the 32-bit limits.
  ...[0x27fff, 0x28001, 0x7fff7fff, 0x7fff8000, -0x80008000],
  // The ends of a byte, a word and a long.
  ...[2, 0x7f, 0x80, 0x8000, 0xffff, ...bothSigns(0x10000), 0x7fff0000, 2 ** 32 - 1, ...bothSigns(2 ** 32)],
  // Where Ln changes when scaling up, and where doubling overflows.
  ...[...limits(31), 2 ** 30, ...limits(39), 2 ** 38],
];

/** Where MOVES starts and stops setting S, in each scaling mode (3-5). */
export const SCALING_BIT_EDGES: readonly number[] = [0.5, 1, 2].flatMap((scale) =>
  bothSigns(0x20000000 * scale, 0x60000000 * scale).flatMap((edge) => [edge - 0x20000, edge, edge + 0x20000]),
);

export const LONG_CORNERS: readonly number[] = [
  0,
  1,
  -1,
  2,
  ...limits(8),
  0x80,
  ...limits(16),
  0x8000,
  0xffff,
  0x10000,
  ...limits(32),
];

/** Two halves that meet each other's limits, and the extension bytes and tags of a pair as memory holds them. */
export const HALVES_CORNERS: readonly number[] = [
  0,
  -1,
  0x00010001,
  0x7fff8000,
  0x80007fff | 0,
  0x0001ffff,
  0x007f0180,
  0x0180007f,
];

/** Pairs of 16-bit factors: the limits, -1 x -1 both as integers and as fractions, and products that are ties. */
export const FACTORS: readonly (readonly [number, number])[] = [
  [0, 0x7fff],
  [1, 1],
  [1, -1],
  [-1, -1],
  [-0x8000, -0x8000],
  [-0x8000, 0x7fff],
  [0x7fff, -0x8000],
  [0x7fff, 0x7fff],
  ...TIES.map((tie): [number, number] => [0x2000, tie / 0x4000]),
];

export const SHIFT_COUNTS: readonly number[] = [0, ...bothSigns(1, 2, 8, 15, 16, 31, 32, 33, 39, 40)];
export const FIELD_BOUNDS: readonly number[] = [0, 1, 7, 8, 15, 16, 17, 24, 31, 32, 39, 40];

/** The ends of a field's range, and the values around 0, in steps of at least `alignment`. */
export function boundaryValues({ min, max, scale }: NumberField, alignment = 1): number[] {
  const step = Math.max(Math.abs(scale), alignment);
  const top = max - (max % step);
  const middle = min < 0 || max <= 0 ? [] : [(top + step) / 2 - step, (top + step) / 2];
  return [...new Set([0, step, -step, min, min + step, top - step, top, ...middle])].filter(
    (value) => value >= min && value <= max,
  );
}

/** A value of a random size: most data fits 32 bits, and some uses the extension. */
export function randomData(chooser: Chooser): number {
  const bits = chooser.pick([32, 32, 32, 32, 31, 16, 33, 40]);
  return chooser.bits(bits) - powerOfTwo(bits - 1);
}
