// Text from users and adapters goes through here before it is shown.

/** Control characters, and the marks that reorder or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** One line that no terminal or parser takes for anything but text. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (character) =>
    character === "\t" ? " " : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

export const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");

export const clip = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** The engine takes long to load its locales, which a whole number does not need. */
export const formatCount = (count: number): string =>
  Number.isSafeInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : count.toLocaleString("en-US");

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Rounded down, so that only the whole is 100%. */
export const percentOf = (part: number, whole: number): string => `${Math.floor((1000 * part) / (whole || 1)) / 10}%`;

export function firstOf(items: readonly string[], most: number): string[] {
  return items.length > most + 1
    ? [...items.slice(0, most), `and ${formatCount(items.length - most)} more`]
    : [...items];
}

const LONGEST_NAME = 120;

/** One printable line of bounded length. The second pass mends a surrogate pair that the cut has split. */
export const brief = (text: string, length = LONGEST_NAME): string =>
  printable(clip(printable(text.slice(0, length + 1)), length));

/** Left-aligns the first `text` columns, and right-aligns the rest. */
export function table(rows: readonly (readonly string[])[], text = 1): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const padded = (cell: string, column: number): string =>
    column < text ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  return rows.map((row) => row.map(padded).join("  ").trimEnd());
}
