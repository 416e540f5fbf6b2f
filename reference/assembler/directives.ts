import { statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { WORD_BYTES } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { InputError, readText, suggestion } from "../../support/input.js";
import { BYTE_MASK } from "../../support/sizes.js";
import { LONG_BYTES } from "../core/bits.js";
import { mnemonics } from "../encoding/select.js";
import { type Scanner, SourceError } from "../syntax/scanner.js";
import type { Place } from "./program.js";
import type { Label, Reader } from "./reader.js";
import type { Value } from "./statements.js";
import { substitute } from "./substitute.js";
import { Definition } from "./symbols.js";

/** A line with a directive. The scanner stands after the directive's name. */
interface Line {
  readonly reader: Reader;
  readonly scanner: Scanner;
  readonly label: Label | undefined;
  /** The directive's name, in lower case. */
  readonly word: string;
  readonly place: Place;
}

interface Directive {
  readonly read: (line: Line) => void;
  /** It usually has a label. One that is `taken` does not name the line's address. */
  readonly label?: "usual" | "taken";
  /** It is read even in the lines that an IF skips. */
  readonly conditional?: boolean;
}

/** A quote inside a string is doubled. A backslash is no escape, as the compiler writes Windows paths. */
const STRING = /"[^"]*(""[^"]*)*"|'[^']*(''[^']*)*'/y;

function readString(scanner: Scanner): string | undefined {
  const quote = scanner.peek();
  if (quote !== '"' && quote !== "'") return undefined;
  const text = scanner.match(STRING);
  if (text === undefined) throw new SourceError("the string has no closing quote", scanner.column);
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}

function readList<T>(scanner: Scanner, read: () => T): T[] {
  const list = [read()];
  while (scanner.take(",")) list.push(read());
  return list;
}

const readName = (scanner: Scanner, what: string): string => scanner.name() ?? scanner.expected(what);
const readWords = (scanner: Scanner): string[] => (scanner.match(/[^;]*/y) ?? "").toLowerCase().split(/[\s,]+/);
const skipRest = ({ scanner }: Line): void => void scanner.match(/.*/sy);

function readDatum({ reader, scanner, place }: Line, width: number): Value | Uint8Array {
  const { column } = scanner;
  const text = scanner.attempt(() => {
    const isCharacter = scanner.peek() === "'";
    const found = readString(scanner);
    return isCharacter && found?.length === 1 && found !== "'" ? undefined : found;
  });
  if (text === undefined) return reader.value(scanner, place);
  const bytes = new Uint8Array(Math.ceil(text.length / width) * width);
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > BYTE_MASK) throw new SourceError(`"${text[index]}" does not fit a byte`, column);
    bytes[index] = text.charCodeAt(index);
  }
  return bytes;
}

const data = (width: number): Directive => ({
  label: "usual",
  read(line) {
    const { reader, scanner, place } = line;
    const values = readList(scanner, () => readDatum(line, width));
    reader.add({ kind: "data", place, width, values, setsBefore: reader.unit.sets.length });
  },
});

const block: Directive = {
  label: "usual",
  read({ reader, scanner, place }) {
    const repeat = reader.value(scanner, place);
    const values = [scanner.take(",") ? reader.value(scanner, place) : new Uint8Array(1)];
    reader.add({ kind: "data", place, width: 1, values, repeat, setsBefore: reader.unit.sets.length });
  },
};

const reserve: Directive = {
  label: "usual",
  read: ({ reader, scanner, place }) => reader.add({ kind: "reserve", place, value: reader.value(scanner, place) }),
};

const constant = (kind: "equ" | "set"): Directive => ({
  label: "taken",
  read({ reader, scanner, label, word, place }) {
    if (!label) throw new SourceError(`${word.toUpperCase()} needs a name before it`, place.column);
    const { expression, turn } = reader.value(scanner, place);
    const definition = new Definition(label.name, kind, label.place, turn, expression);
    reader.unit.symbols.define(definition);
    if (definition.value === undefined) reader.add({ kind: "symbol", place, definition });
  },
});

/** A label on the line names the address after the move. */
const move = (kind: "origin" | "align"): Directive => ({
  label: "taken",
  read({ reader, scanner, label, place }) {
    const hasSpace = kind === "origin" && scanner.match(/p:/iy);
    if (!hasSpace || scanner.peek() !== "") reader.add({ kind, place, value: reader.value(scanner, place) });
    if (label) reader.addLabel(label);
  },
});

function readInclude({ reader, scanner, place }: Line): void {
  const { column } = scanner;
  const { file, includeFolders = [] } = reader.unit.options;
  const written = readString(scanner) ?? scanner.match(/<[^>]*>/y)?.slice(1, -1) ?? scanner.match(/[^\s;]+/y);
  const name = (written ?? scanner.expected("a file name")).replaceAll("\\", "/");
  if (file === undefined) throw new SourceError("INCLUDE works only in a source that is a file", place.column);
  const paths = isAbsolute(name) ? [name] : [dirname(place.file), ...includeFolders].map((each) => join(each, name));
  const path = paths.find(isFile);
  if (!path) throw new SourceError(`found no file to include at ${paths.join(" or ")}`, column);
  let text: string;
  try {
    text = readText(path);
  } catch (error) {
    throw error instanceof InputError ? new SourceError(error.message, column) : error;
  }
  reader.budget.nested(place, () => reader.readFile(text, path));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function readIf({ reader, scanner, place }: Line): void {
  const { conditionals, unit } = reader;
  const value = conditionals.active ? unit.diagnostics.attempt(place, () => reader.value(scanner, place)) : undefined;
  const result = value && unit.evaluateNow(value);
  if (!value) scanner.match(/.*/sy);
  conditionals.begin(place, result === undefined ? undefined : result !== 0);
}

function readDefine({ reader, scanner }: Line): void {
  const { substitutions } = reader.unit.symbols;
  const name = readName(scanner, "a name");
  const text = readString(scanner) ?? scanner.match(/[^;]*/y) ?? "";
  substitutions.set(name, substitute(text.trim(), substitutions));
}

function readSection({ reader, scanner, place }: Line): void {
  reader.enterSection(readString(scanner) ?? readName(scanner, "the section's name"), place.column);
  if (readWords(scanner).includes("debug")) reader.section.loaded = false;
}

function readOptions({ reader, scanner }: Line): void {
  const words = readWords(scanner);
  if (words.includes("be")) reader.unit.endian = "big";
  if (words.includes("le")) reader.unit.endian = "little";
}

function readEnd({ reader, scanner, place }: Line): void {
  reader.ended = true;
  if (scanner.peek() !== "") reader.unit.entry = reader.value(scanner, place);
}

function readMacro({ reader, scanner, label, place }: Line): void {
  const name = label?.name.toLowerCase() ?? "";
  const parameters: string[] = [];
  // First, so that a fault in this line does not let the body loose.
  reader.macros.define(place, name, parameters);
  if (!name) throw new SourceError("MACRO needs a name before it", place.column);
  if (DIRECTIVES.has(name)) throw new SourceError(`a macro cannot be named as the directive ${name.toUpperCase()}`, 1);
  if (scanner.peek() !== "") readList(scanner, () => parameters.push(readName(scanner, "a parameter")));
}

function readRepeat({ reader, scanner, place }: Line): void {
  const { unit, macros } = reader;
  const count = unit.diagnostics.attempt(place, () => unit.evaluateNow(reader.value(scanner, place)));
  macros.repeat(place, count ?? 0);
}

const loop = (index: number, isStart: boolean): Directive => ({
  read({ reader: { unit, openSet }, place }) {
    unit.loopDirectives.push({ index, isStart, place, set: unit.sets.length - (isStart && !openSet ? 0 : 1) });
  },
});
const LOOP_NUMBERS = spec.forms.find((form) => form.loop)!.loop!.values.filter((index) => index !== undefined);

/** These change no byte of the program: they are for a linker, a debugger or a printed listing. */
const IGNORED =
  ".file file note ident comment sectype size extern xref weak multidef page title stitle list nolist tabs lstcol prctl msg warn";

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map<string, Directive>([
  ...Object.entries<Directive>({
    equ: constant("equ"),
    set: constant("set"),
    "=": constant("set"),
    define: { read: readDefine },
    undef: { read: ({ reader, scanner }) => reader.unit.symbols.substitutions.delete(readName(scanner, "a name")) },
    org: move("origin"),
    align: move("align"),
    falign: {
      read({ reader }) {
        reader.fetchAligned = true;
      },
    },
    dcb: data(1),
    dc: data(WORD_BYTES),
    dcw: data(WORD_BYTES),
    dcl: data(LONG_BYTES),
    bsc: block,
    ds: reserve,
    dsb: reserve,
    section: { read: readSection },
    endsec: { read: ({ reader, place }) => reader.leaveSection(place.column) },
    secflags: {
      read({ reader, scanner }) {
        if (readWords(scanner).includes("noalloc")) reader.section.loaded = false;
      },
    },
    global: {
      read: ({ reader, scanner }) =>
        readList(scanner, () => reader.unit.symbols.globals.add(readName(scanner, "a symbol"))),
    },
    type: { label: "usual", read: skipRest },
    opt: { read: readOptions },
    if: { conditional: true, read: readIf },
    else: { conditional: true, read: ({ reader, place }) => reader.conditionals.turnOver(place) },
    endif: { conditional: true, read: ({ reader, place }) => reader.conditionals.end(place) },
    macro: { label: "taken", read: readMacro },
    dup: { read: readRepeat },
    endm: { read: ({ reader, place }) => reader.unit.diagnostics.report(place, "ENDM has no MACRO or DUP") },
    include: { read: readInclude },
    fail: {
      read({ scanner, place }) {
        throw new SourceError(`FAIL ${scanner.match(/.*/sy)}`.trim(), place.column);
      },
    },
    end: { read: readEnd },
  }),
  ...IGNORED.split(" ").map((name): [string, Directive] => [name, { read: skipRest }]),
  ...LOOP_NUMBERS.flatMap((index): [string, Directive][] => [
    [`loopstart${index}`, loop(index, true)],
    [`loopend${index}`, loop(index, false)],
  ]),
]);

/** Directives of the vendor's assembler that this one lacks. */
const UNSUPPORTED = new Set(
  "baddr bsb buffer endbuf dsm dsr dcll dupa dupc dupf exitm gset himem lomem maclib mode pmacro radix union".split(
    " ",
  ),
);

/** Refuses a word that is no instruction or directive. `label` is a name before it in column 1, perhaps a slip. */
export function refuseUnknown(word: string, column: number, label: string | undefined): never {
  if (UNSUPPORTED.has(word) || word.startsWith(".")) {
    throw new SourceError(`the directive ${word.toUpperCase()} is not supported`, column);
  }
  const near = suggestion(word, [...mnemonics(), ...DIRECTIVES.keys()]);
  const note = label ? ` (${label}, in column 1, is a label)` : "";
  throw new SourceError(`unknown instruction or directive "${word}"${note}.${near}`, column);
}
