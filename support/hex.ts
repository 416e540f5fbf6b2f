export const HEX = 16;
const DIGIT_CODES = Uint8Array.from("0123456789abcdef", (digit) => digit.charCodeAt(0));
const LONG = 2 ** 32;

const digit = (value: number, shift: number): number => DIGIT_CODES[(value >> shift) & 0xf] as number;

/** Each gives the value's low bits in two's complement, with leading zeros. */
export const hex8 = (value: number): string => String.fromCharCode(digit(value, 4), digit(value, 0));
export const hex16 = (value: number): string =>
  String.fromCharCode(digit(value, 12), digit(value, 8), digit(value, 4), digit(value, 0));
// biome-ignore format: one row for each word.
export const hex32 = (value: number): string => String.fromCharCode(
  digit(value, 28), digit(value, 24), digit(value, 20), digit(value, 16),
  digit(value, 12), digit(value, 8), digit(value, 4), digit(value, 0),
);
const hex40 = (value: number): string => hex8(Math.floor(value / LONG)) + hex32(value);

/** A register's value as the protocol writes it. */
export const hexOf = (value: number, bits: number): string =>
  bits === 1 ? String(value) : bits > 32 ? hex40(value) : hex32(value);

const DIGITS = Int8Array.from({ length: 128 }, (_, code) => {
  const value = Number.parseInt(String.fromCharCode(code), HEX);
  return Number.isNaN(value) ? -1 : value;
});

/** The value of a digit of either case, by its character's code, or else -1. */
export const digitOf = (code: number): number => DIGITS[code] ?? -1;

export function parseHex(digits: string): number {
  let value = 0;
  // For a plain number this is several times as fast as the call.
  for (let index = 0; index < digits.length; index++) {
    const next = digitOf(digits.charCodeAt(index));
    if (next < 0) return Number.parseInt(digits, HEX);
    value = value * HEX + next;
  }
  return digits === "" ? Number.NaN : value;
}

/** A number as assembly text writes it, such as `$1f` or `-$20`. */
export const dollarHex = (value: number): string => `${value < 0 ? "-" : ""}$${Math.abs(value).toString(HEX)}`;
