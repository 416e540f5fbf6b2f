import { parseExpression } from "../syntax/expression.js";
import { trimmed } from "../syntax/parse.js";
import { type Scanner, SourceError } from "../syntax/scanner.js";
import { Budget } from "./budget.js";
import { Conditionals } from "./conditionals.js";
import { atColumn } from "./diagnostics.js";
import { Limit } from "./limits.js";
import { Macros } from "./macros.js";
import type { Place } from "./program.js";
import { type Section, SetStatement, type Statement, type Unit, type Value } from "./statements.js";
import { Definition } from "./symbols.js";

const DEFAULT_SECTION = ".text";

export interface Label {
  readonly name: string;
  readonly place: Place;
}

/** Collects the statements of a source, and keeps what its lines have opened. Directives act on it. */
export class Builder {
  readonly conditionals: Conditionals;
  readonly budget: Budget;
  readonly macros: Macros;
  fetchAligned = false;
  ended = false;
  /** The set whose `]` is still to come. */
  openSet: SetStatement | undefined = undefined;
  private readonly openSections: Section[] = [];
  /** Labels wait for what follows them, as FALIGN may yet move a set. */
  private readonly labels: Definition[] = [];

  constructor(
    readonly unit: Unit,
    private readonly readLine: (line: Place) => void,
  ) {
    this.conditionals = new Conditionals(unit.diagnostics);
    this.budget = new Budget(unit.diagnostics);
    this.macros = new Macros(this.budget, readLine);
  }

  readFile(text: string, file: string): void {
    const lines = text.replace(/^\ufeff/, "").split(/\r\n?|\n/, Limit.lines + 2);
    if (lines.at(-1) === "") lines.pop();
    this.budget.expect({ file, line: 1, column: 1, source: lines[0] ?? "" }, lines.length, text.length);
    for (let index = 0; index < lines.length && !this.ended; index++) {
      this.readLine({ file, line: index + 1, column: 1, source: lines[index]! });
    }
  }

  finish(): void {
    if (this.openSet) this.unit.diagnostics.report(this.openSet.place, 'this "[" has no "]"');
    this.macros.finish(this.unit.diagnostics);
    this.conditionals.finish();
    this.flushLabels();
  }

  get section(): Section {
    return this.openSections.at(-1) ?? this.sectionNamed(DEFAULT_SECTION);
  }

  enterSection(name: string, column: number): void {
    if (this.openSections.length === Limit.nesting) {
      throw new SourceError(`sections nest deeper than the limit of ${Limit.nesting}`, column);
    }
    this.flushLabels();
    this.openSections.push(this.sectionNamed(name));
  }

  leaveSection(column: number): void {
    this.flushLabels();
    if (!this.openSections.pop()) throw new SourceError("ENDSEC has no SECTION", column);
  }

  add(statement: Statement): void {
    if (this.openSet && statement.kind !== "symbol") {
      throw new SourceError(`the "[" of line ${this.openSet.place.line} has no "]" yet`, statement.place.column);
    }
    this.flushLabels();
    this.section.statements.push(statement);
  }

  addLabel({ name, place }: Label): void {
    const definition = new Definition(name, "label", place, this.budget.lines);
    this.unit.symbols.define(definition);
    (this.openSet?.labels ?? this.labels).push(definition);
  }

  value(scanner: Scanner, line: Place): Value {
    const place = atColumn(line, scanner.column);
    this.budget.spendItem(place);
    return { place, expression: parseExpression(scanner), turn: this.budget.lines };
  }

  beginSet(place: Place): SetStatement {
    const { section } = this;
    const set = new SetStatement(place, this.budget.lines, section, trimmed(this.labels));
    set.fetchAligned = this.fetchAligned;
    this.labels.length = 0;
    this.fetchAligned = false;
    section.hasSets = true;
    section.statements.push(set);
    this.unit.sets.push(set);
    return set;
  }

  private flushLabels(): void {
    for (const definition of this.labels.splice(0)) {
      this.section.statements.push({ kind: "symbol", place: definition.place, definition });
    }
  }

  private sectionNamed(name: string): Section {
    const { sections } = this.unit;
    const section = sections.get(name) ?? { name, statements: [], loaded: true, hasSets: false };
    sections.set(name, section);
    return section;
  }
}
