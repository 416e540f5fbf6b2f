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

/** The value of a stretch of digits, or else NaN. For a plain number it is several times as fast as `parseInt`. */
export function hexIn(text: string, start = 0, end = text.length): number {
  let value = 0;
  let flaws = end > start ? 0 : -1;
  for (let index = start; index < end; index++) {
    const digit = digitOf(text.charCodeAt(index));
    value = value * HEX + digit;
    flaws |= digit;
  }
  return flaws < 0 ? Number.NaN : value;
}

export function parseHex(digits: string): number {
  const value = hexIn(digits);
  return Number.isNaN(value) ? Number.parseInt(digits, HEX) : value;
}

/** A number as assembly text writes it, such as `$1f` or `-$20`. */
export const dollarHex = (value: number): string => `${value < 0 ? "-" : ""}$${Math.abs(value).toString(HEX)}`;
