import { UNSIZED_MOVE } from "../encoding/spellings.js";
import { beginsItem, type Item, readItems, trimmed } from "../syntax/parse.js";
import { Scanner } from "../syntax/scanner.js";
import { Builder, type Label } from "./builder.js";
import { atColumn } from "./diagnostics.js";
import { DIRECTIVES, refuseUnknown } from "./directives.js";
import type { Macros } from "./macros.js";
import type { Place } from "./program.js";
import type { Unit } from "./statements.js";
import { substitute, withValues } from "./substitute.js";

/** Whether a name in column 1 that has no colon is a label. An instruction or a directive may stand there too. */
function isBareLabel(word: string, rest: Scanner, macros: Macros): boolean {
  if (!DIRECTIVES.has(word) && !beginsItem(word) && !macros.has(word)) return true;
  const next = rest.wordAhead();
  if (DIRECTIVES.get(next)?.label) return true;
  if (rest.peek() === "[") return true;
  if (macros.has(word) || (word !== "end" && word !== UNSIZED_MOVE)) return false;
  return (
    rest.peek() === "" || beginsItem(next) || (word === UNSIZED_MOVE && (DIRECTIVES.has(next) || macros.has(next)))
  );
}

function readLine(builder: Builder, written: Place): void {
  const { diagnostics, symbols } = builder.unit;
  const source = substitute(written.source, symbols.substitutions);
  const line = source === written.source ? written : { ...written, source };
  builder.budget.spendLine(line);
  if (builder.macros.record(written)) return;
  if (source.startsWith("*")) return;
  const valued =
    source.includes("\\?") && builder.conditionals.active
      ? diagnostics.attempt(line, () => ({
          ...line,
          source: withValues(source, symbols.contextAt(builder.budget.lines, undefined)),
        }))
      : line;
  if (!valued) return;
  const scanner = new Scanner(valued.source);
  if (scanner.peek() !== "") diagnostics.attempt(valued, () => readStatement(builder, scanner, valued));
}

function readStatement(builder: Builder, scanner: Scanner, line: Place): void {
  const label = readLabel(builder, scanner, line);
  const { column } = scanner;
  const word = scanner.peek() === "=" ? "=" : scanner.wordAhead();
  const directive = DIRECTIVES.get(word);
  if (!builder.conditionals.active && !directive?.conditional) return;
  if (label && directive?.label !== "taken") builder.addLabel(label);
  if (directive) {
    scanner.offset += word.length;
    directive.read({ builder, scanner, label, word, place: atColumn(line, column) });
  } else if (builder.macros.has(word)) {
    scanner.offset += word.length;
    builder.macros.call(word, scanner, atColumn(line, column));
  } else {
    if (word && !beginsItem(word) && !builder.openSet)
      refuseUnknown(word, column, label?.place.column === 1 ? label.name : undefined);
    readSets(builder, scanner, line);
  }
  if (scanner.peek() !== "") scanner.expected("the end of the line");
}

function readLabel(builder: Builder, scanner: Scanner, line: Place): Label | undefined {
  const { column } = scanner;
  return scanner.attempt(() => {
    const name = scanner.name();
    if (!name) return undefined;
    const word = name.toLowerCase();
    const isLabel =
      scanner.take(":") ||
      (column === 1
        ? isBareLabel(word, scanner, builder.macros)
        : !beginsItem(word) && /^(equ|set)$/.test(scanner.wordAhead()));
    return isLabel ? { name, place: atColumn(line, column) } : undefined;
  });
}

function readSets(builder: Builder, scanner: Scanner, line: Place): void {
  if (scanner.peek() === "") return;
  const place = atColumn(line, scanner.column);
  if (scanner.take("[")) {
    if (builder.openSet) builder.unit.diagnostics.report(builder.openSet.place, 'this "[" has no "]"');
    builder.openSet = builder.beginSet(place);
  }
  const set =
    builder.openSet ?? (scanner.peek() === "]" ? scanner.expected("an instruction") : builder.beginSet(place));
  const take = (item: Item): void => {
    builder.budget.spendItem(line);
    set.items.push({ item, place: atColumn(line, item.column) });
  };
  try {
    readItems(scanner, take, builder.openSet !== undefined, builder.unit.symbols.has);
  } catch (error) {
    // The bracket still closes the set, or every later line would be blamed too.
    if (scanner.match(/[^;\]]*\]/y)) builder.openSet = undefined;
    set.faulty = true;
    throw error;
  }
  if (builder.openSet && scanner.take("]")) builder.openSet = undefined;
  if (!builder.openSet) set.items = trimmed(set.items);
}

/** Turns the lines of a source into the statements of a unit. */
export function readSource(unit: Unit, text: string, file: string): void {
  const builder: Builder = new Builder(unit, (line) => readLine(builder, line));
  builder.readFile(text, file);
  builder.finish();
}
