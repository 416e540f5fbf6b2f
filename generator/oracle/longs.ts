import { TWO_31, TWO_32, WORD_BITS } from "../../reference/core/bits.js";
import { TAG_BIT } from "../../reference/core/locations.js";
import { isDataRegister, partOf, registersIn, tagOf } from "../../reference/encoding/names.js";
import { BYTE_MASK } from "../../support/sizes.js";
import { EXTENSION_MASK, LONG_MASK } from "./places.js";
import { common, type Uncertainty } from "./uncertainty.js";

// The uncertain bits of a register operand, as the long that MOVE.L, PUSH and POP make of it.

/** The odd register's extension and tag have the high word (2-55). */
const shiftOf = (register: string): number => (Number(register.slice(1)) % 2) * WORD_BITS;

export function longIn(marks: Uncertainty, operand: string): number {
  const names = registersIn(operand);
  if (partOf(operand) !== "e") return common(marks.of(names[0]!), LONG_MASK);
  const imageOf = (name: string): number => (marks.of(tagOf(name)) << TAG_BIT) | Math.floor(marks.of(name) / TWO_32);
  return names.reduce((bits, name) => bits | (imageOf(name) << shiftOf(name)), 0) >>> 0;
}

/** The caller has cleared the marks of what is written whole. */
export function putLong(marks: Uncertainty, operand: string, bits: number): void {
  for (const name of registersIn(operand)) {
    if (partOf(operand) === "e") {
      const image = bits >>> shiftOf(name);
      marks.remove(name, EXTENSION_MASK);
      marks.add(name, (image & BYTE_MASK) * TWO_32);
      marks.add(tagOf(name), (image >> TAG_BIT) & 1);
    } else marks.add(name, isDataRegister(name) && bits >= TWO_31 ? EXTENSION_MASK + bits : bits);
  }
}
