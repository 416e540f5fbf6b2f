import { WORD_BYTES } from "../../spec/pattern.js";
import type { Quantity } from "../syntax/fraction.js";
import { emit } from "./emit.js";
import { type Block, layOut } from "./layout.js";
import { markLoops } from "./loops.js";
import type { AssembledData, AssembledSet, AssembleOptions, Program, Segment, SymbolDetails } from "./program.js";
import { readSource } from "./reader.js";
import { finishSet } from "./sets.js";
import { type SetStatement, Unit } from "./statements.js";

export { AssemblyError, type Diagnostic } from "./diagnostics.js";
export type * from "./program.js";

const UNNAMED = "<source>";

function append(sets: AssembledSet[], statement: SetStatement, isPadding: boolean): AssembledSet {
  const { place, address, words, members, items, markA, markB, groupingError } = statement;
  const section = statement.section.name;
  const last = sets.at(-1);
  const set: AssembledSet = {
    file: place.file,
    line: place.line,
    column: place.column,
    source: place.source,
    index: sets.length,
    address,
    words,
    section,
    labels: statement.labels.map(({ name }) => name),
    members,
    items,
    markA,
    markB,
    isPadding,
    afterBreak: last?.section !== section || last.address + last.words.length * WORD_BYTES !== address,
    groupingError,
  };
  sets.push(set);
  return set;
}

function symbolsOf(
  { symbols: table }: Unit,
  segments: ReadonlyMap<Block, Segment>,
): Pick<Program, "symbols" | "symbolDetails"> {
  const symbols = new Map<string, number>();
  const symbolDetails = new Map<string, SymbolDetails>();
  const add = (name: string, value: Quantity | undefined, segment?: Segment): void => {
    // A fraction has no bits until it is used.
    if (typeof value !== "number") return;
    symbols.set(name, value);
    symbolDetails.set(name, { segment, isGlobal: table.globals.has(name) });
  };
  for (const [block, segment] of segments) for (const { name, address } of block.labels) add(name, address, segment);
  for (const [name, definitions] of table.definitions) add(name, definitions.at(-1)!.value);
  return { symbols, symbolDetails };
}

/** Assembles a source, or throws an `AssemblyError` with all its errors. It checks none of the programming rules. */
export function assemble(source: string, options: AssembleOptions = {}): Program {
  const unit = new Unit(options);
  readSource(unit, source, options.file ?? UNNAMED);
  const pairs = markLoops(unit);
  const blocks = layOut(unit);
  unit.symbols.close();
  for (const set of unit.sets) finishSet(set, unit);

  const endian = options.endian ?? unit.endian;
  const data: AssembledData[] = [];
  const emitted = new Map<Block, Segment>();
  const [segments, unloaded]: [Segment[], Segment[]] = [[], []];
  for (const block of blocks) {
    const segment = emit(block, unit, endian, data);
    emitted.set(block, segment);
    if (segment.size > 0) (block.section.loaded ? segments : unloaded).push(segment);
  }
  const entry = (unit.entry && unit.evaluate(unit.entry)) ?? unit.sets[0]?.address ?? options.address ?? 0;
  unit.diagnostics.throwIfAny();

  const sets: AssembledSet[] = [];
  const written = unit.sets.map((set) => {
    if (set.padding) append(sets, set.padding, true);
    return append(sets, set, false);
  });
  const { symbols, symbolDetails } = symbolsOf(unit, emitted);
  return {
    endian,
    entry: entry >>> 0,
    segments,
    unloaded,
    symbols,
    symbolDetails,
    undefinedSymbols: [...unit.symbols.tolerated],
    sets,
    data: data.sort((a, b) => a.setsBefore - b.setsBefore),
    loops: pairs.map(({ start, end }) => ({
      index: start.index,
      first: written[start.set]!,
      last: written[end.set]!,
      start: start.place,
      end: end.place,
    })),
  };
}
