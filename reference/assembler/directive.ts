import { type Scanner, SourceError } from "../syntax/scanner.js";
import type { Builder, Label } from "./builder.js";
import type { Place } from "./program.js";

/** A line with a directive. The scanner stands after the directive's name. */
export interface Line {
  readonly builder: Builder;
  readonly scanner: Scanner;
  readonly label: Label | undefined;
  /** The directive's name, in lower case. */
  readonly word: string;
  readonly place: Place;
}

export interface Directive {
  readonly read: (line: Line) => void;
  /** It usually has a label. One that is `taken` does not name the line's address. */
  readonly label?: "usual" | "taken";
  /** It is read even in the lines that an IF skips. */
  readonly conditional?: boolean;
}

/** A quote inside a string is doubled. A backslash is no escape, as the compiler writes Windows paths. */
const STRING = /"[^"]*(""[^"]*)*"|'[^']*(''[^']*)*'/y;

export function readString(scanner: Scanner): string | undefined {
  const quote = scanner.peek();
  if (quote !== '"' && quote !== "'") return undefined;
  const text = scanner.match(STRING);
  if (text === undefined) throw new SourceError("the string has no closing quote", scanner.column);
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}

export function readList<T>(scanner: Scanner, read: () => T): T[] {
  const list = [read()];
  while (scanner.take(",")) list.push(read());
  return list;
}

export const readName = (scanner: Scanner, what: string): string => scanner.name() ?? scanner.expected(what);
export const readWords = (scanner: Scanner): string[] => (scanner.match(/[^;]*/y) ?? "").toLowerCase().split(/[\s,]+/);
export const skipRest = ({ scanner }: Line): void => void scanner.match(/.*/sy);
