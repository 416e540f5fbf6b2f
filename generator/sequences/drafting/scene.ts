import { Modifier } from "../../../reference/core/agu.js";
import { SLOT_BYTES } from "../../../reference/core/stack.js";
import { BANK_SIZE, modifiedPointer } from "../../../reference/encoding/names.js";
import { WORD_BYTES } from "../../../spec/pattern.js";
import { KIB } from "../../../support/sizes.js";
import { randomCodeAddress } from "../../drafting/backgrounds.js";
import type { Draft } from "../../drafting/draft.js";
import type { Chooser } from "../../drafting/random.js";
import { STICKY_BITS } from "../../oracle/affect.js";
import { startPlain } from "../../programs/family.js";
import { Cast } from "./cast.js";
import { Entry, type Line } from "./entry.js";
import { type Linked, link, type Part } from "./link.js";
import { Listing, partsNeededBy } from "./listing.js";
import { anyData, anyLong, anyStep } from "./values.js";

/** The memory that random instructions work in. The stack starts right above it, so its top half holds locals too. */
export const WINDOW_BYTES = 128;
/** No displacement or step is longer than a buffer, which would be undefined. */
export const BUFFER_SIZES: readonly number[] = [24, 32, 40];
export const PAGE_BYTES = 4 * KIB;
/** From a program's vectors. Pointers may stray some KiB from the window. With the vectors at 0, (a16) reaches it. */
const Offset = { window: 16 * KIB, log: 32 * KIB, code: 48 * KIB } as const;
export const MODE_BITS: readonly string[] = ["SM", "RM", "S0", "S1"];

/** A block of translated code ends at a jump. Without one, a short case might never get out of the interpreter. */
const DONE = "done";
const ENDING: readonly Part[] = [{ entry: new Entry(`bra <@${DONE}`) }, { label: DONE }, { entry: new Entry("nop") }];

/** A program in the making: its registers, its places, its first state and its code. */
export class Scene {
  readonly cast: Cast;
  readonly vectors: number;
  readonly window: number;
  /** Where code goes at the moment. */
  listing = new Listing();
  /** The lowest loop that is not enabled there. */
  freeLoop = 0;
  /** A program that has not ended by then has gone astray. */
  mostSteps = 300;
  private readonly pinned = new Set<string>();
  private labels = 0;

  constructor(
    readonly draft: Draft,
    readonly chooser: Chooser,
    isLow = false,
  ) {
    const cast = new Cast(chooser);
    this.cast = cast;
    this.vectors = isLow ? 0 : (randomCodeAddress(chooser) & -PAGE_BYTES) >>> 0;
    // The window often lies across two pages, and now and then the code does.
    this.window = this.vectors + Offset.window - SLOT_BYTES * chooser.below((2 * WINDOW_BYTES) / SLOT_BYTES);
    startPlain(draft);
    for (const bit of [...STICKY_BITS, ...(chooser.oneIn(3) ? MODE_BITS : [])]) draft.setBit(bit, false);
    draft.set("vba", this.vectors);
    draft.set("pc", this.vectors + Offset.code - WORD_BYTES * chooser.below(chooser.oneIn(4) ? BANK_SIZE : KIB));
    draft.set("sp", this.stack);
    draft.set("osp", this.stack + KIB);
    draft.set(cast.log, this.log);
    for (const name of cast.data) draft.set(name, anyData(chooser));
    for (const name of [...cast.numbers, ...cast.counters]) draft.set(name, anyLong(chooser));
    for (const name of [...cast.steps, cast.index]) draft.set(name, anyStep(chooser));
    for (const name of cast.pointers) draft.set(name, this.addressFor(cast.widthOf(name)));
  }

  get stack(): number {
    return this.window + WINDOW_BYTES;
  }

  get log(): number {
    return this.vectors + Offset.log;
  }

  /** An aligned address in the middle of the window. */
  addressFor(width: number): number {
    return this.window + WINDOW_BYTES / 4 + (this.chooser.below(WINDOW_BYTES / 2) & -width);
  }

  /** Puts a pointer into a modulo buffer of M0's size. */
  giveBuffer(pointer: string, base = this.addressFor(SLOT_BYTES)): void {
    const { draft, chooser, cast } = this;
    draft.setModifier(pointer, Modifier.modulo);
    draft.set(baseOf(pointer), base);
    const [size, width] = [draft.get("m0"), cast.widthOf(pointer)];
    // Most code takes only a step or two, so the pointer is often that near an end.
    draft.set(
      pointer,
      base + chooser.pick([0, size - width, size - width, size - 2 * width, chooser.below(size) & -width]),
    );
  }

  /** Gives each pointer that may have a buffer one, half of the time. */
  giveSomeBuffers(): void {
    this.draft.set("m0", this.chooser.pick(BUFFER_SIZES));
    for (const pointer of this.cast.buffered) {
      this.giveBuffer(pointer);
      if (this.chooser.oneIn(2)) this.draft.setModifier(pointer, Modifier.linear);
    }
  }

  /** Gives a register a first value that the program needs. */
  pin(name: string, value: number): void {
    this.pinned.add(name);
    this.draft.set(name, value);
  }

  isPinned(name: string): boolean {
    return this.pinned.has(name);
  }

  /** Gives new first values to those of some registers that are not pinned. */
  roll(names: readonly string[], draw: (chooser: Chooser) => number): void {
    for (const name of names) if (!this.pinned.has(name)) this.draft.set(name, draw(this.chooser));
  }

  newLabel(stem: string): string {
    return `${stem}_${++this.labels}`;
  }

  add(...lines: readonly Line[]): void {
    for (const line of lines) this.listing.add(line);
  }

  /** The code that `write` adds, kept apart from the rest. */
  apart(write: () => void): Listing {
    const outer = this.listing;
    const inner = new Listing();
    this.listing = inner;
    write();
    this.listing = outer;
    return inner;
  }

  /** The whole program, from an address on. */
  link(start = this.draft.get("pc"), listing = this.listing): Linked {
    return link([...listing.parts, ...ENDING, ...partsNeededBy(listing)], start);
  }

  /** Puts a program into a draft, to run to its end. */
  finish(draft = this.draft, { code, lines, symbols } = this.link()): ReadonlyMap<string, number> {
    draft.code.push(...code);
    for (const line of lines) draft.lines.push(line);
    draft.set("pc", code[0]!.address);
    draft.until = symbols.get(DONE);
    draft.steps = this.mostSteps;
    return symbols;
  }
}

export const baseOf = (pointer: string): string => `r${modifiedPointer(pointer) + BANK_SIZE}`;
