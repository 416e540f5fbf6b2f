import type { Registers } from "../../generator/contract/protocol.js";
import { backgroundsOf } from "../../generator/drafting/backgrounds.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import { spec } from "../../spec/spec.js";
import type { ByteWriter } from "../../support/byte-writer.js";
import { digitOf, HEX, hexOf } from "../../support/hex.js";

// Registers in a pack, as a list of patches: one character for a register's place in the spec, and then its digits.

const NAMES = spec.registers.map(({ name }) => name);
const DIGITS = spec.registers.map(({ bits }) => hexOf(0, bits).length);
const PLACES = new Map(NAMES.map((name, place) => [name, place]));

/** There are none if a register is unknown, or is not written at its full width. */
export function patchesOf(registers: Registers): string | undefined {
  let patches = "";
  for (const name in registers) {
    const [place, value] = [PLACES.get(name), registers[name] as string];
    if (place === undefined || value.length !== DIGITS[place]) return undefined;
    patches += String.fromCharCode(place) + value;
  }
  return patches;
}

export function patched(registers: Registers, patches: string): Registers {
  for (let at = 0; at < patches.length; ) {
    const place = patches.charCodeAt(at++);
    const end = at + (DIGITS[place] as number);
    registers[NAMES[place] as string] = patches.slice(at, end);
    at = end;
  }
  return registers;
}

/** Sets the values of the patches that lie in `bytes` from `start` to `end`, and gives their number. */
export function putPatches(values: RegisterValues, bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; count++) {
    const place = bytes[at++] as number;
    let value = 0;
    for (let digits = DIGITS[place] as number; digits > 0; digits--)
      value = value * HEX + digitOf(bytes[at++] as number);
    values[place] = value;
  }
  return count;
}

/** Random, and seldom set by a case, so that one of their values tells the background. */
const TELLTALES = ["vba", "m3", "lc3"];

/** Most of a request is a background that many cases share, so a pack holds only what differs from it. */
export class Backgrounds {
  readonly registers: readonly Registers[];
  /** As JSON. All have the same length, and their values in the same places. */
  private readonly texts: readonly Buffer[];
  readonly numbers: readonly RegisterValues[];
  private readonly values: readonly string[][];
  private readonly offsets: readonly number[];
  private readonly byValue = new Map<string | undefined, number>();

  constructor(seed: number) {
    this.registers = backgroundsOf(seed).map(({ registers }) => registers);
    this.texts = this.registers.map((registers) => Buffer.from(JSON.stringify(registers)));
    this.numbers = backgroundsOf(seed).map(({ values }) => values);
    this.values = this.registers.map(Object.values);
    this.offsets = [...String(this.texts[0]).matchAll(/:"/g)].map(({ index, 0: mark }) => index + mark.length);
    for (const [index, registers] of this.registers.entries())
      for (const name of TELLTALES) this.byValue.set(registers[name], index);
  }

  /** The background of some registers and the patches to it, if they have one, and its order and widths. */
  split(registers: Registers): [number, string] | undefined {
    let index: number | undefined;
    for (const name of TELLTALES) index ??= this.byValue.get(registers[name]);
    if (index === undefined) return undefined;
    const values = this.values[index] as string[];
    let patches = "";
    let place = 0;
    for (const name in registers) {
      const value = registers[name] as string;
      if (name !== NAMES[place]) return undefined;
      // Most are the very same string, and unlike `===` this does not look into them.
      if (!Object.is(value, values[place])) {
        if (value.length !== DIGITS[place]) return undefined;
        patches += String.fromCharCode(place) + value;
      }
      place++;
    }
    return place === NAMES.length ? [index, patches] : undefined;
  }

  /** Writes a background's text, with the patches that lie in `bytes` from `start` to `end`. */
  write(index: number, out: ByteWriter, bytes: Uint8Array, start: number, end: number): void {
    const text = this.texts[index] as Buffer;
    const at = out.extend(text.length);
    const target = out.block;
    target.set(text, at);
    for (let from = start; from < end; ) {
      const place = bytes[from++] as number;
      let to = at + (this.offsets[place] as number);
      for (let digits = DIGITS[place] as number; digits > 0; digits--) target[to++] = bytes[from++] as number;
    }
  }
}
