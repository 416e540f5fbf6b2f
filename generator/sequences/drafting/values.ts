import { pack, TWO_16, TWO_31, TWO_39 } from "../../../reference/core/bits.js";
import { DATA_CORNERS, FACTORS, LONG_CORNERS, randomData, SHIFT_COUNTS } from "../../drafting/corners.js";
import type { Chooser } from "../../drafting/random.js";

const factor = (chooser: Chooser): number => chooser.pick(chooser.pick(FACTORS));

const KINDS: readonly ((chooser: Chooser) => number)[] = [
  randomData,
  randomData,
  randomData,
  (chooser) => chooser.pick(DATA_CORNERS),
  (chooser) => chooser.pick(DATA_CORNERS),
  (chooser) => chooser.pick(SHIFT_COUNTS),
  (chooser) => pack(factor(chooser), factor(chooser)),
  // A fraction, as MOVE.F leaves it.
  (chooser) => (chooser.next() | 0) & -TWO_16,
];

/** A value for a data register, signed. Any instruction has a fair chance of meeting one of its corners. */
export const anyData = (chooser: Chooser): number => chooser.pick(KINDS)(chooser);

export const anyLong = (chooser: Chooser): number =>
  chooser.oneIn(4) ? chooser.pick(LONG_CORNERS) : anyData(chooser) | 0;

const LONGEST_STEP = 3;

/** So many elements, either way. It is never 0. */
export const anyStep = (chooser: Chooser): number => (1 + chooser.below(LONGEST_STEP)) * (chooser.oneIn(2) ? -1 : 1);

/** Sums and products of these pass 32 bits, and of the second 40. */
export const LARGE = [TWO_31 - 1, TWO_31 - 2, -TWO_31, -TWO_31, TWO_31 + 1, pack(0x6000, 0x4000), 3];
export const HUGE = [TWO_39 - 1, -TWO_39, pack(0x7fff, 0x7fff), pack(-0x8000, -0x8000), TWO_39 - 1];
/** Ties above an even neighbour, by themselves, added to a multiple of 2^16, or as a product. */
export const TIED = [0x28000, 0x28000, pack(0x2000, 0), pack(10, 0), 0];

/** They round otherwise under scaling, or need Ln only when scaled up, and meet no other mode. */
export const SCALED = [0x14000, 0x2c001, pack(0x4000, 0x1234), pack(0x1234, 0x5678)];
