import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { dollarHex } from "../../support/hex.js";
import { MIB } from "../../support/sizes.js";
import { FETCH_BYTES } from "../core/schedule.js";
import { alignToFetch, bytesOf } from "./falign.js";
import { Limit } from "./limits.js";
import type { Place } from "./program.js";
import { sizeSet } from "./sets.js";
import type { DataStatement, Section, SetStatement, Statement, Unit, Value } from "./statements.js";
import type { Definition } from "./symbols.js";

/** Something that has bytes, with its address. `nops` is the padding that ALIGN puts between sets. */
export type Piece =
  | SetStatement
  | { readonly kind: "nops"; readonly address: number; readonly size: number }
  | { readonly kind: "placed"; readonly address: number; readonly size: number; readonly data: DataStatement };

/** A run of addresses in one section. */
export interface Block {
  readonly section: Section;
  readonly place: Place;
  readonly address: number;
  readonly pieces: Piece[];
  readonly labels: Definition[];
  end: number;
  /** The end of the last piece. */
  filled: number;
}

const roundedUp = (address: number, step: number): number => Math.ceil(address / step) * step;
const isFixed = ({ statements }: Section): boolean =>
  statements.find(({ kind }) => kind !== "symbol")?.kind === "origin";

/** The alignment that a section gets at least, which suits the widest access. */
const SECTION_ALIGNMENT = 8;

/** Gives every statement its address, in one pass. */
class Layout {
  readonly blocks: Block[] = [];
  private block!: Block;
  /** The sets that lead up to the current address with nothing between them. */
  private run: SetStatement[] = [];
  private outputBytes = 0;
  /** The end of all that is loaded so far. */
  private top: number | undefined = undefined;

  constructor(private readonly unit: Unit) {}

  addSection(section: Section): void {
    const { options } = this.unit;
    const { statements, loaded, hasSets, name } = section;
    if (statements.length === 0) return;
    const next =
      this.top === undefined ? (options.address ?? 0) : roundedUp(this.top, hasSets ? FETCH_BYTES : SECTION_ALIGNMENT);
    this.begin(section, statements[0]!.place, loaded ? (options.sectionAddresses?.get(name) ?? next) : 0);
    for (const statement of statements) this.add(statement);
  }

  private begin(section: Section, place: Place, address: number): void {
    this.block = { section, place, address, pieces: [], labels: [], end: address, filled: address };
    this.blocks.push(this.block);
    this.run = [];
  }

  private add(statement: Statement): void {
    const { block } = this;
    const { place } = statement;
    switch (statement.kind) {
      case "set":
        this.addSet(statement);
        break;
      case "symbol":
        // A label that stands here must not end up inside a padded set.
        if (this.run.length > 0) this.run.at(-1)!.sealed = true;
        this.locate(statement.definition, block.end);
        break;
      case "origin":
        this.begin(block.section, place, this.amount(statement.value, "the address", 0) ?? block.end);
        break;
      case "reserve":
        this.advance(place, this.amount(statement.value, "the size", 0) ?? 0);
        break;
      case "align": {
        const size = roundedUp(block.end, this.amount(statement.value, "the alignment", 1) ?? 1) - block.end;
        const isCode = this.run.length > 0 && size > 0 && size % WORD_BYTES === 0;
        this.advance(place, size, isCode ? { kind: "nops", address: block.end, size } : undefined);
        break;
      }
      case "data": {
        const { values, width, repeat } = statement;
        const once = values.reduce((sum, value) => sum + (value instanceof Uint8Array ? value.length : width), 0);
        const size = once * (repeat ? (this.amount(repeat, "the count", 0) ?? 0) : 1);
        this.advance(place, size, { kind: "placed", address: block.end, size, data: statement });
        break;
      }
    }
  }

  private addSet(set: SetStatement): void {
    const { block, unit } = this;
    if (block.end % WORD_BYTES !== 0) {
      unit.diagnostics.report(
        set.place,
        `the set is at the odd address ${dollarHex(block.end)}: put ALIGN 2 before it`,
      );
      block.end++;
    }
    if (set.endsLoop && this.run.length === 0) {
      unit.diagnostics.report(set.place, "data or a gap stands among the last sets of a loop, which its mark counts");
    }
    set.address = block.end;
    for (const label of set.labels) this.locate(label, set.address);
    sizeSet(set, unit);
    for (const moved of set.fetchAligned ? alignToFetch(set, this.run) : []) {
      for (const label of moved.labels) unit.symbols.locate(label, moved.address);
    }
    if (set.padding) block.pieces.push(set.padding);
    const { run } = this;
    this.advance(set.place, set.address + bytesOf(set) - block.end, set);
    this.run = run;
    run.push(set);
  }

  private locate(definition: Definition, address: number): void {
    this.unit.symbols.locate(definition, address);
    if (definition.kind === "label") this.block.labels.push(definition);
    else this.unit.symbols.valueOf(definition);
  }

  private amount(value: Value, what: string, least: number): number | undefined {
    const amount = this.unit.evaluateNow(value, this.block.end);
    if (amount === undefined || (amount >= least && amount < ADDRESS_SPACE)) return amount;
    return void this.unit.diagnostics.report(
      value.place,
      `${what} ${amount} is outside ${least}..${dollarHex(ADDRESS_SPACE - 1)}`,
    );
  }

  private advance(place: Place, size: number, piece?: Piece): void {
    const { block, unit } = this;
    if (size === 0) return;
    block.end += size;
    this.run = [];
    if (block.end > ADDRESS_SPACE) unit.diagnostics.stop(place, "this runs past the end of the address space");
    if (block.section.loaded) this.top = Math.max(this.top ?? 0, block.end);
    if (!piece) return;
    block.pieces.push(piece);
    this.outputBytes += block.end - block.filled;
    block.filled = block.end;
    if (this.outputBytes > Limit.outputBytes) {
      unit.diagnostics.stop(place, `the output is larger than the limit of ${Limit.outputBytes / MIB} MiB`);
    }
  }
}

function reportOverlaps(blocks: readonly Block[], unit: Unit): void {
  let highest: Block | undefined;
  for (const block of blocks) {
    if (!block.section.loaded || block.end === block.address) continue;
    if (highest && block.address < highest.end) {
      const { file, line } = highest.place;
      unit.diagnostics.report(
        block.place,
        `the address ${dollarHex(block.address)} is already taken, by what starts at ${file}:${line}`,
      );
    }
    if (!highest || block.end > highest.end) highest = block;
  }
}

/** Code comes first, so that it starts at the address asked for. A section without ORG follows all before it. */
export function layOut(unit: Unit): Block[] {
  const layout = new Layout(unit);
  const sections = [...unit.sections.values()];
  const [start] = sections.filter(({ hasSets }) => hasSets);
  const rank = (section: Section): number => (section === start ? 0 : isFixed(section) ? 1 : section.hasSets ? 2 : 3);
  for (const section of sections.sort((a, b) => rank(a) - rank(b))) layout.addSection(section);
  const blocks = layout.blocks.sort((a, b) => a.address - b.address);
  reportOverlaps(blocks, unit);
  return blocks;
}
