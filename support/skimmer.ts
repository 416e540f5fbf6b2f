// Reads the plainest JSON without making objects of it, which would cost more than all the rest of a case. Whatever is
// not plain, or not JSON, gives a value that matches nothing, and the caller then leaves the line to the parser.

import { digitOf, HEX } from "./hex.js";

const codeOf = (character: string): number => character.charCodeAt(0);
const [SPACE, RETURN, QUOTE, BACKSLASH] = [" ", "\r", '"', "\\"].map(codeOf) as [number, number, number, number];
const DECIMAL = 10;
const NOTHING = -1;
const ASCII_BITS = 7;
const LONGEST_NAME = 4;

export const Mark = {
  object: codeOf("{"),
  objectEnd: codeOf("}"),
  list: codeOf("["),
  listEnd: codeOf("]"),
  comma: codeOf(","),
  colon: codeOf(":"),
} as const;
const MARKS: readonly number[] = Object.values(Mark);

export const keyOf = (name: string): Uint8Array => Buffer.from(JSON.stringify(name));
export const numberOfName = (name: string): number => new Skimmer(keyOf(name)).name();

export class Skimmer {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
    private readonly end = bytes.length,
  ) {}

  get isAtEnd(): boolean {
    return this.peek() === NOTHING;
  }

  /** Passes a mark, if it is next. */
  takes(mark: number): boolean {
    if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  /** Passes a key and its colon, if that key is next. */
  takesKey(key: Uint8Array): boolean {
    if (this.peek() !== QUOTE || this.at + key.length > this.end) return false;
    const { bytes, at } = this;
    for (let index = 1; index < key.length; index++) if (bytes[at + index] !== key[index]) return false;
    this.at += key.length;
    return this.takes(Mark.colon) || this.giveUp();
  }

  /** A short string of ASCII, as a number that no other has. */
  name(): number {
    const start = this.string();
    let number = this.at - 1 - start <= LONGEST_NAME ? 0 : NOTHING;
    for (let at = start; at < this.at - 1 && number >= 0; at++) {
      const code = this.bytes[at] as number;
      number = code > SPACE && code >> ASCII_BITS === 0 ? (number << ASCII_BITS) | code : NOTHING;
    }
    return number;
  }

  /** The value of a string of hexadecimal digits. */
  hex(): number {
    const start = this.string();
    let value = start < this.at - 1 ? 0 : Number.NaN;
    for (let at = start; at < this.at - 1; at++) {
      const digit = digitOf(this.bytes[at] as number);
      value = digit < 0 ? Number.NaN : value * HEX + digit;
    }
    return value;
  }

  /** Passes a string, whose escapes it does not heed, and gives the place of its first character. */
  string(): number {
    if (!this.takes(QUOTE)) this.giveUp();
    const { bytes, at: start, end } = this;
    let at = start;
    while (at < end && bytes[at] !== QUOTE) at++;
    this.at = at + 1;
    return start;
  }

  count(): number {
    let count = Number.NaN;
    // JSON has no leading zeros.
    for (this.peek(); count !== 0 && this.at < this.end; this.at++) {
      const digit = digitOf(this.bytes[this.at] as number);
      if (digit < 0 || digit >= DECIMAL) break;
      count = (count || 0) * DECIMAL + digit;
    }
    return count <= Number.MAX_SAFE_INTEGER ? count : Number.NaN;
  }

  /** Whether the rest is some JSON that has no spaces of its own, but for spaces around its marks. */
  endsAs(json: Uint8Array, start: number, end: number): boolean {
    for (let at = start, inString = false, isEscaped = false, inWord = false; at < end; at++) {
      const code = json[at] as number;
      const isMark = !inString && (code === QUOTE || MARKS.includes(code));
      if (!inString && (isMark || !inWord)) this.peek();
      if (this.at >= this.end || this.bytes[this.at++] !== code) return false;
      if (code === QUOTE && !isEscaped) inString = !inString;
      isEscaped = code === BACKSLASH && !isEscaped;
      inWord = !isMark;
    }
    return this.isAtEnd;
  }

  /** Passes spaces, and gives the next byte. Past the end there is one that is no mark. */
  private peek(): number {
    for (; this.at < this.end; this.at++) {
      const code = this.bytes[this.at] as number;
      if (code !== SPACE && code !== RETURN) return code;
    }
    return this.at === this.end ? NOTHING : SPACE;
  }

  /** Moves past the end, where nothing more can be read. */
  private giveUp(): false {
    this.at = this.end + 1;
    return false;
  }
}
