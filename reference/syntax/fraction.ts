import { SourceError } from "./scanner.js";

/** A number that was written with a point or an exponent, or computed from one. Where it is used decides its bits. */
export class Fraction {
  constructor(readonly value: number) {}

  /** As a source would spell it. */
  toString(): string {
    return Number.isSafeInteger(this.value) ? this.value.toFixed(1) : String(this.value);
  }
}

export type Quantity = number | Fraction;

export const numeric = (quantity: Quantity): number => (typeof quantity === "number" ? quantity : quantity.value);

export function whole(quantity: Quantity, column: number): number {
  if (typeof quantity === "number") return quantity;
  throw new SourceError(
    `expected a whole number, found the fraction ${quantity}. @CVI(x) gives its whole part`,
    column,
  );
}

/** What `bits` bits hold for a quantity. A fraction is rounded to the nearest that they can, with ties away from 0. */
export function fixedPoint(quantity: Quantity, bits: number, column: number): number {
  if (typeof quantity === "number") return quantity;
  const { value } = quantity;
  if (!(value >= -1 && value < 1)) {
    const problem = `the fraction ${quantity} is out of range: it must be at least -1.0 and less than 1.0`;
    throw new SourceError(`${problem}. @CVI(x) gives a whole number`, column);
  }
  const one = 2 ** (bits - 1);
  return Math.min(Math.sign(value) * Math.round(Math.abs(value) * one), one - 1) + 0;
}
