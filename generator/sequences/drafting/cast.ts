import { BANK_SIZE, remembered } from "../../../reference/encoding/names.js";
import { registersOfFamily } from "../../../spec/spec.js";
import type { Chooser } from "../../drafting/random.js";
import { WITNESSED_POINTERS } from "../../oracle/circumstances.js";

export const WIDTHS: readonly number[] = [1, 2, 4, 8];
const QUAD = 4;
const DATA = registersOfFamily("d");
const POINTERS = registersOfFamily("r");
const BUFFERED = WITNESSED_POINTERS.map((number) => POINTERS[number]!);
const UNBUFFERED = POINTERS.slice(0, BANK_SIZE).filter((name) => !BUFFERED.includes(name));
/** The high address registers that are the base of no pointer with a buffer. */
const FREE_HIGH_POINTERS = POINTERS.slice(BANK_SIZE).filter((_, number) => !WITNESSED_POINTERS.includes(number));

/** B0-B7 are R8-R15 (7-5). Under that name a move or a push needs no prefix, and has a firm encoding. */
export const asBase = remembered((name) => name.replace(/^r(8|9|1\d)$/, (_, number) => `b${number - BANK_SIZE}`));

/** The few registers of one program, and the part that each plays. With so few, nearly every value is used again. */
export class Cast {
  /** A quad, so that every form has operands, and one or two more. */
  data: readonly string[];
  /** One for each of `WIDTHS`, to which it stays aligned. */
  readonly pointers: readonly string[];
  /** Those of the pointers that may have a buffer, as the manual shows their MCTL fields. */
  readonly buffered: readonly string[] = BUFFERED;
  /** They stay small: two N registers for steps, and an address register for (Rn+Rr). */
  readonly steps: readonly string[];
  readonly index: string;
  /** Address and N registers that hold any number. */
  readonly numbers: readonly [string, string];
  readonly counters: readonly [string, string];
  /** These belong to the program's own bookkeeping. */
  readonly log: string;
  /** Holds the targets of jumps, so that no data depends on where the code stands. */
  readonly link: string;
  readonly spare: string;
  readonly checksum = "d15";

  /** Further registers for any number, once the cast is crowded. */
  private readonly extras: string[] = [];

  constructor(chooser: Chooser) {
    const quad = QUAD * chooser.below(2);
    const [spare, ...others] = chooser.shuffled(DATA.slice(quad ^ QUAD, (quad ^ QUAD) + QUAD));
    const high = chooser.oneIn(4) ? [DATA[BANK_SIZE + chooser.below(BANK_SIZE - 1)]!] : [];
    this.data = [...DATA.slice(quad, quad + QUAD), others[0]!, ...high];
    this.spare = spare!;
    const free = chooser.shuffled(UNBUFFERED);
    const [index, log, first, second, ...pointers] = free as [string, string, string, string, ...string[]];
    const [link, highPointer] = chooser.shuffled(FREE_HIGH_POINTERS) as [string, string];
    if (chooser.oneIn(6)) pointers[0] = highPointer;
    this.link = link;
    this.pointers = chooser.shuffled([...this.buffered, ...pointers]);
    [this.index, this.log, this.numbers] = [index, log, [first, second]];
    // (Rn+N0) has no other.
    const [step, ...counters] = chooser.shuffled(["n1", "n2", "n3"]) as [string, string, string];
    [this.steps, this.counters] = [["n0", step], counters];
  }

  /** Takes in all the registers that have no part. They are more than a translator can keep in those of its host. */
  crowd(): void {
    const taken = [...this.data, ...this.pointers, this.link, this.spare, this.checksum];
    this.data = [...this.data, ...DATA.filter((name) => !taken.includes(name))];
    this.extras.push(...FREE_HIGH_POINTERS.filter((name) => !taken.includes(name)));
  }

  /** Keeps only the first few of the data registers. */
  narrow(count: number): void {
    this.data = this.data.slice(0, count);
  }

  pointerFor(width: number): string {
    return this.pointers[WIDTHS.indexOf(width)]!;
  }

  widthOf(pointer: string): number {
    return WIDTHS[this.pointers.indexOf(pointer)] ?? 1;
  }

  /** What random instructions may write. */
  get variables(): string[] {
    return [...this.data, ...this.numbers, ...this.counters, ...this.extras];
  }
}
