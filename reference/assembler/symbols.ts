import { suggestion } from "../../support/input.js";
import type { Context, Expression } from "../syntax/expression.js";
import type { Quantity } from "../syntax/fraction.js";
import { isRegisterName } from "../syntax/operands.js";
import { beginsItem } from "../syntax/parse.js";
import { SourceError } from "../syntax/scanner.js";
import type { Diagnostics } from "./diagnostics.js";
import { Limit } from "./limits.js";
import type { AssembleOptions, Place } from "./program.js";

export class Definition {
  value: Quantity | undefined = undefined;
  /** Where it stands in memory: the value of a label, and of `*` in an EQU. */
  address: number | undefined = undefined;
  /** When its expression last failed to give a value, so that no chain of symbols is walked twice for nothing. */
  triedAt = -1;
  busy = false;
  failed = false;

  constructor(
    readonly name: string,
    readonly kind: "label" | "equ" | "set",
    readonly place: Place,
    readonly turn: number,
    readonly expression?: Expression,
  ) {}
}

/** The symbols as one line sees them. */
class LineContext<Address extends number | undefined> implements Context {
  /** The symbols that were asked for and had no value. */
  unknown: Set<string> | undefined = undefined;

  constructor(
    private readonly symbols: Symbols,
    private readonly turn: number,
    readonly address: Address,
  ) {}

  symbol(name: string, column: number): Quantity | undefined {
    const value = this.symbols.lookUp(name, this.turn, column);
    if (value === undefined) this.unknown = (this.unknown ?? new Set<string>()).add(name);
    return value;
  }

  has(name: string): boolean {
    return this.symbols.has(name);
  }

  isDefined(name: string): boolean {
    return this.symbols.isDefined(name, this.turn);
  }
}

/** Looking for near names costs a walk over all symbols, so only the first errors get it. */
const ERRORS_WITH_SUGGESTIONS = 20;

export class Symbols {
  /** Only a SET symbol has several definitions. */
  readonly definitions = new Map<string, Definition[]>();
  /** What DEFINE puts in place of a name. */
  readonly substitutions = new Map<string, string>();
  readonly globals = new Set<string>();
  readonly tolerated = new Set<string>();
  /** Counts the changes that may give an expression a value. */
  private progress = 0;
  /** While a definition is being evaluated, the others that it turns out to need. */
  private needed: Definition[] | undefined = undefined;
  private complete = false;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly options: AssembleOptions,
  ) {}

  contextAt<Address extends number | undefined>(turn: number, address: Address): LineContext<Address> {
    return new LineContext(this, turn, address);
  }

  define(definition: Definition): void {
    const { name, kind, place } = definition;
    const earlier = this.definitions.get(name);
    const first = earlier?.[0];
    if (this.options.defines?.has(name)) {
      this.diagnostics.report(place, `"${name}" is already defined by an option`);
    } else if (!first) {
      this.definitions.set(name, [definition]);
    } else if (kind === "set" && first.kind === "set") {
      earlier.push(definition);
    } else {
      this.diagnostics.report(place, `"${name}" is already defined, at ${first.place.file}:${first.place.line}`);
    }
    if (kind === "label") return;
    this.progress++;
    this.evaluate(definition);
  }

  locate(definition: Definition, address: number): void {
    definition.address = address;
    this.progress++;
  }

  /** Every label now has its address, so a symbol without a value is an error. */
  close(): void {
    this.complete = true;
    this.progress++;
    for (const all of this.definitions.values()) for (const definition of all) this.valueOf(definition);
  }

  readonly has = (name: string): boolean => this.definitions.has(name) || (this.options.defines?.has(name) ?? false);

  isDefined(name: string, turn: number): boolean {
    const first = this.definitions.get(name)?.[0];
    return first ? first.turn <= turn : this.substitutions.has(name) || (this.options.defines?.has(name) ?? false);
  }

  /** The definition that holds at a turn. For a SET symbol, that is the last one before it. */
  find(name: string, turn: number): Definition | undefined {
    const all = this.definitions.get(name);
    if (all?.[0]?.kind !== "set") return all?.[0];
    let [low, high] = [0, all.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (all[middle]!.turn < turn) low = middle + 1;
      else high = middle;
    }
    return all[low - 1];
  }

  lookUp(name: string, turn: number, column: number): Quantity | undefined {
    const { defines, externals, allowUndefined, tolerant } = this.options;
    const definition = this.find(name, turn);
    if (definition?.busy) throw new SourceError(`"${name}" is defined in terms of itself`, column);
    if (definition) return this.valueOf(definition);
    // An external counts as unknown until the end, so that it takes the long form, as it does before linking.
    const given = defines?.get(name) ?? (this.complete ? externals?.get(name) : undefined);
    if (given !== undefined || !this.complete) return given;
    if (this.definitions.has(name)) throw new SourceError(`"${name}" is used before its first SET`, column);
    if (isRegisterName(name)) throw new SourceError(`${name} is a register, and cannot stand for a value here`, column);
    if (allowUndefined || tolerant) return void this.tolerated.add(name);
    if (beginsItem(name.toLowerCase()))
      throw new SourceError(
        `"${name}" is an instruction, and no symbol. A label with an instruction's name needs a colon`,
        column,
      );
    const near = this.diagnostics.count < ERRORS_WITH_SUGGESTIONS ? suggestion(name, this.definitions.keys()) : "";
    throw new SourceError(`undefined symbol "${name}"${near && `.${near}`}`, column);
  }

  /** One definition is evaluated at a time, so that the depths of expressions and of symbols do not multiply. */
  valueOf(definition: Definition, depth = 0): Quantity | undefined {
    if (!definition.expression) return definition.address;
    const { value, failed, triedAt, place } = definition;
    if (value !== undefined || failed || triedAt === this.progress) return value;
    if (this.needed) return void this.needed.push(definition);
    if (depth === Limit.nesting) {
      if (this.complete) this.diagnostics.stop(place, `symbols depend on later ones deeper than the limit of ${depth}`);
      return undefined;
    }
    const needed = this.evaluate(definition);
    definition.busy = true;
    for (const other of needed) this.valueOf(other, depth + 1);
    if (needed.length > 0) this.evaluate(definition);
    definition.busy = false;
    definition.triedAt = this.progress;
    return definition.value;
  }

  /** Tries a definition with the values at hand, and gives the definitions that it lacked. */
  private evaluate(definition: Definition): Definition[] {
    const { expression, place, turn, address } = definition;
    const errors = this.diagnostics.count;
    const needed: Definition[] = [];
    this.needed = needed;
    definition.value = this.diagnostics.attempt(place, () => expression?.(this.contextAt(turn, address)));
    this.needed = undefined;
    definition.failed ||= this.diagnostics.count > errors;
    return needed;
  }
}
