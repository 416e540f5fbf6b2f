import { WORD_BYTES } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { suggestion } from "../../support/input.js";
import { LONG_BYTES } from "../core/bits.js";
import { mnemonics } from "../encoding/spellings.js";
import { isRegisterName, refuseMemorySpace } from "../syntax/operands.js";
import { refuseRegister } from "../syntax/parse.js";
import { SourceError } from "../syntax/scanner.js";
import { block, data, reserve } from "./data.js";
import { type Directive, type Line, readList, readName, readString, readWords, skipRest } from "./directive.js";
import { readInclude } from "./include.js";
import { substitute } from "./substitute.js";
import { Definition } from "./symbols.js";

const constant = (kind: "equ" | "set"): Directive => ({
  label: "taken",
  read({ builder, scanner, label, word, place }) {
    if (!label) throw new SourceError(`${word.toUpperCase()} needs a name before it`, place.column);
    const { expression, turn } = builder.value(scanner, place);
    const definition = new Definition(label.name, kind, label.place, turn, expression);
    builder.unit.symbols.define(definition);
    if (definition.value === undefined) builder.add({ kind: "symbol", place, definition });
  },
});

/** A label on the line names the address after the move. */
const move = (kind: "origin" | "align"): Directive => ({
  label: "taken",
  read({ builder, scanner, label, place }) {
    const hasSpace = kind === "origin" && scanner.match(/p:/iy);
    refuseMemorySpace(scanner);
    if (!hasSpace || scanner.peek() !== "") builder.add({ kind, place, value: builder.value(scanner, place) });
    if (label) builder.addLabel(label);
  },
});

function readIf({ builder, scanner, place }: Line): void {
  const { conditionals, unit } = builder;
  const value = conditionals.active ? unit.diagnostics.attempt(place, () => builder.value(scanner, place)) : undefined;
  const result = value && unit.evaluateNow(value);
  if (!value) scanner.match(/.*/sy);
  conditionals.begin(place, result === undefined ? undefined : result !== 0);
}

function readDefine({ builder, scanner }: Line): void {
  const { substitutions } = builder.unit.symbols;
  const name = readName(scanner, "a name");
  const text = readString(scanner) ?? scanner.match(/[^;]*/y) ?? "";
  substitutions.set(name, substitute(text.trim(), substitutions));
}

function readSection({ builder, scanner, place }: Line): void {
  builder.enterSection(readString(scanner) ?? readName(scanner, "the section's name"), place.column);
  if (readWords(scanner).includes("debug")) builder.section.loaded = false;
}

function readOptions({ builder, scanner }: Line): void {
  const words = readWords(scanner);
  if (words.includes("be")) builder.unit.endian = "big";
  if (words.includes("le")) builder.unit.endian = "little";
}

function readEnd({ builder, scanner, place }: Line): void {
  builder.ended = true;
  if (scanner.peek() !== "") builder.unit.entry = builder.value(scanner, place);
}

function readMacro({ builder, scanner, label, place }: Line): void {
  const name = label?.name.toLowerCase() ?? "";
  const parameters: string[] = [];
  // First, so that a fault in this line does not let the body loose.
  builder.macros.define(place, name, parameters);
  if (!name) throw new SourceError("MACRO needs a name before it", place.column);
  if (DIRECTIVES.has(name)) throw new SourceError(`a macro cannot be named as the directive ${name.toUpperCase()}`, 1);
  if (scanner.peek() !== "") readList(scanner, () => parameters.push(readName(scanner, "a parameter")));
}

function readRepeat({ builder, scanner, place }: Line): void {
  const { unit, macros } = builder;
  const count = unit.diagnostics.attempt(place, () => unit.evaluateNow(builder.value(scanner, place)));
  macros.repeat(place, count ?? 0);
}

const loop = (index: number, isStart: boolean): Directive => ({
  read({ builder: { unit, openSet }, place }) {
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
    undef: { read: ({ builder, scanner }) => builder.unit.symbols.substitutions.delete(readName(scanner, "a name")) },
    org: move("origin"),
    align: move("align"),
    falign: {
      read({ builder }) {
        builder.fetchAligned = true;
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
    endsec: { read: ({ builder, place }) => builder.leaveSection(place.column) },
    secflags: {
      read({ builder, scanner }) {
        if (readWords(scanner).includes("noalloc")) builder.section.loaded = false;
      },
    },
    global: {
      read: ({ builder, scanner }) =>
        readList(scanner, () => builder.unit.symbols.globals.add(readName(scanner, "a symbol"))),
    },
    type: { label: "usual", read: skipRest },
    opt: { read: readOptions },
    if: { conditional: true, read: readIf },
    else: { conditional: true, read: ({ builder, place }) => builder.conditionals.turnOver(place) },
    endif: { conditional: true, read: ({ builder, place }) => builder.conditionals.end(place) },
    macro: { label: "taken", read: readMacro },
    dup: { read: readRepeat },
    endm: { read: ({ builder, place }) => builder.unit.diagnostics.report(place, "ENDM has no MACRO or DUP") },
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
  if (label === undefined) refuseRegister(word, column);
  else if (isRegisterName(word)) {
    const near = suggestion(label.toLowerCase(), mnemonics());
    throw new SourceError(
      `${label} is no instruction, so it is a label, and the register ${word} cannot follow it.${near}`,
      column,
    );
  }
  const near = suggestion(word, [...mnemonics(), ...DIRECTIVES.keys()]);
  const note = label ? ` (${label}, in column 1, is a label)` : "";
  throw new SourceError(`unknown instruction or directive "${word}"${note}.${near}`, column);
}
