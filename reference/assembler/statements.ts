import type { Endian } from "../../spec/endian.js";
import { type Expression, mapped } from "../syntax/expression.js";
import { fixedPoint, whole } from "../syntax/fraction.js";
import { Diagnostics } from "./diagnostics.js";
import type { AssembledMember, AssembleOptions, Place, WrittenItem } from "./program.js";
import { type Definition, Symbols } from "./symbols.js";

/** An expression with the place of its text, and its turn among the lines read, which picks the value of a SET. */
export interface Value {
  readonly expression: Expression;
  readonly place: Place;
  readonly turn: number;
}

/** An execution set on its way from text to words. */
export class SetStatement {
  readonly kind = "set";
  items: WrittenItem[] = [];
  /** An error in it has been reported. */
  faulty = false;
  markA = false;
  markB = false;
  /** FALIGN stands before it. */
  fetchAligned = false;
  /** A loop mark counts on its coming right after the set before it. */
  endsLoop = false;

  address = 0;
  members: AssembledMember[] = [];
  /** Words added so that a later set is aligned. */
  pads = 0;
  /** A symbol has taken the address of its end, so it cannot be padded. */
  sealed = false;
  words: number[] = [];
  /** Whether `members` hold stand-ins for values that were not known, or the set has moved since. */
  provisional = false;
  groupingError: string | undefined = undefined;
  /** The set of NOPs that FALIGN put before it. */
  padding: SetStatement | undefined = undefined;

  constructor(
    readonly place: Place,
    readonly turn: number,
    readonly section: Section,
    readonly labels: Definition[],
  ) {}
}

export interface DataStatement {
  readonly kind: "data";
  readonly place: Place;
  /** Bytes in one value. */
  readonly width: number;
  /** A string is its bytes. */
  readonly values: readonly (Value | Uint8Array)[];
  /** How many times the values are stored, if not once. */
  readonly repeat?: Value;
  readonly setsBefore: number;
}

export type Statement =
  | SetStatement
  | DataStatement
  | { readonly kind: "symbol"; readonly place: Place; readonly definition: Definition }
  | { readonly kind: "origin" | "align" | "reserve"; readonly place: Place; readonly value: Value };

export interface Section {
  readonly name: string;
  readonly statements: Statement[];
  loaded: boolean;
  hasSets: boolean;
}

export interface LoopDirective {
  readonly index: number;
  readonly isStart: boolean;
  readonly place: Place;
  /** In `Unit.sets`: the first set after a LOOPSTARTn, or the last one before a LOOPENDn. */
  readonly set: number;
}

/** One source, as the stages of the assembler hand it on. */
export class Unit {
  readonly diagnostics = new Diagnostics();
  readonly symbols: Symbols;
  readonly sections = new Map<string, Section>();
  readonly sets: SetStatement[] = [];
  readonly loopDirectives: LoopDirective[] = [];
  endian: Endian = "big";
  entry: Value | undefined = undefined;

  constructor(readonly options: AssembleOptions) {
    this.symbols = new Symbols(this.diagnostics, options);
  }

  /** Gives nothing for a value that is not known, or is wrong and has been reported. Only with `bits` may it be a fraction. */
  evaluate({ expression, place, turn }: Value, address?: number, bits?: number): number | undefined {
    const { column } = place;
    const number = mapped(expression, (value) => (bits ? fixedPoint(value, bits, column) : whole(value, column)));
    return this.diagnostics.attempt(place, () => number(this.symbols.contextAt(turn, address)));
  }

  /** A value that decides what comes next, and so cannot wait. */
  evaluateNow(value: Value, address?: number): number | undefined {
    const { diagnostics, symbols } = this;
    const context = symbols.contextAt(value.turn, address);
    const before = diagnostics.count;
    const number = mapped(value.expression, (each) => whole(each, value.place.column));
    const result = diagnostics.attempt(value.place, () => number(context));
    if (result !== undefined || diagnostics.count > before) return result;
    const [name = "*"] = context.unknown ?? [];
    const isUndefined = name !== "*" && !symbols.find(name, value.turn);
    const problem = isUndefined ? `undefined symbol "${name}"` : `"${name}" has no value yet`;
    diagnostics.report(value.place, `${problem}, and this value is needed at once`);
    return undefined;
  }
}
