import { pack, TWO_16 } from "../../../reference/core/bits.js";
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
