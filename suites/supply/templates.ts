import type { Registers } from "../../generator/contract/protocol.js";
import { backgroundsOf } from "../../generator/drafting/backgrounds.js";

// Most of a request is a background that many cases share. A pack holds only the registers that differ from it.

/** Random, and seldom set by a case, so that one of their values tells the background. */
const TELLTALES = ["vba", "m3", "lc3"];
const QUOTE = '"'.charCodeAt(0);

/** The text of a background's registers. A patch is one character for a register's place, and then its value. */
export class Template {
  readonly text: Buffer;
  private readonly names: string[];
  private readonly values: string[];
  private readonly offsets: number[];

  constructor(private readonly registers: Registers) {
    const text = JSON.stringify(registers);
    this.text = Buffer.from(text);
    this.names = Object.keys(registers);
    this.values = Object.values(registers);
    this.offsets = [...text.matchAll(/:"/g)].map(({ index, 0: mark }) => index + mark.length);
  }

  /** There are none unless the registers have the same names, order and widths. */
  patchesFor(registers: Registers): string | undefined {
    let [patches, place] = ["", 0];
    for (const name in registers) {
      const value = registers[name] as string;
      if (name !== this.names[place]) return undefined;
      if (value !== this.values[place]) {
        if (value.length !== this.values[place]?.length) return undefined;
        patches += String.fromCharCode(place) + value;
      }
      place++;
    }
    return place === this.names.length ? patches : undefined;
  }

  registersWith(patches: string): Registers {
    const registers = { ...this.registers };
    for (let from = 0; from < patches.length; ) {
      const place = patches.charCodeAt(from++);
      const end = from + (this.values[place] as string).length;
      registers[this.names[place] as string] = patches.slice(from, end);
      from = end;
    }
    return registers;
  }

  /** Writes the text, with the patches that lie in `source` from `start` to `end`. */
  writeTo(target: Uint8Array, at: number, source: Uint8Array, start: number, end: number): void {
    target.set(this.text, at);
    for (let from = start; from < end; ) {
      let to = at + (this.offsets[source[from++] as number] as number);
      while (target[to] !== QUOTE) target[to++] = source[from++] as number;
    }
  }
}

export class Templates {
  readonly all: readonly Template[];
  private readonly byValue = new Map<string | undefined, number>();

  constructor(seed: number) {
    this.all = backgroundsOf(seed).map(({ registers }, index) => {
      for (const name of TELLTALES) this.byValue.set(registers[name], index);
      return new Template(registers);
    });
  }

  indexFor(registers: Registers): number | undefined {
    for (const name of TELLTALES) {
      const index = this.byValue.get(registers[name]);
      if (index !== undefined) return index;
    }
    return undefined;
  }
}
