import { InputError, plainPunctuation } from "../../support/input.js";

/** A fault in one line of assembly text. */
export class SourceError extends InputError {
  constructor(
    message: string,
    /** Counts from 1. */
    readonly column: number,
  ) {
    super(message);
  }
}

const NAME = /[A-Za-z_.][\w.]*/y;
const EXCERPT_LENGTH = 20;
const BEYOND_ASCII = /\P{ASCII}/u;

const plainQuotes = (text: string): string => text.replace(/[\u2018\u2019]/g, "'").replace(/[\u201c\u201d]/g, '"');

/** Walks over one line. It stops at a `;`, which starts a comment. */
export class Scanner {
  readonly text: string;

  constructor(
    line: string,
    public offset = 0,
  ) {
    this.text = BEYOND_ASCII.test(line) ? plainQuotes(plainPunctuation(line)) : line;
  }

  /** The next character that is not a space, or nothing at the end. */
  peek(): string {
    while (this.offset < this.text.length && this.text.charAt(this.offset) <= " ") this.offset++;
    const next = this.text.charAt(this.offset);
    return next === ";" ? "" : next;
  }

  get column(): number {
    this.peek();
    return this.offset + 1;
  }

  take(symbol: string): boolean {
    if (this.peek() === "" || !this.text.startsWith(symbol, this.offset)) return false;
    this.offset += symbol.length;
    return true;
  }

  /** Takes what a sticky pattern matches. */
  match(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return undefined;
    const start = this.offset;
    this.offset = pattern.lastIndex;
    return this.text.slice(start, this.offset);
  }

  name(): string | undefined {
    return this.match(NAME);
  }

  /** The next name in lower case, or nothing, without passing it. */
  wordAhead(): string {
    const { offset } = this;
    const word = this.name() ?? "";
    this.offset = offset;
    return word.toLowerCase();
  }

  /** Reads something, and goes back to where it was if that gives nothing. */
  attempt<T>(read: () => T | undefined): T | undefined {
    const start = this.offset;
    const result = read();
    if (result === undefined) this.offset = start;
    return result;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) this.expected(`"${symbol}"`);
  }

  expected(what: string): never {
    const found = this.peek() && this.text.slice(this.offset, this.offset + EXCERPT_LENGTH).split(/\s/)[0];
    throw new SourceError(`expected ${what}, found ${found ? `"${found}"` : "the end of the line"}`, this.column);
  }
}
