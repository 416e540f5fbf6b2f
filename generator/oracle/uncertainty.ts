import { LONG_BYTES, TWO_32 } from "../../reference/core/bits.js";
import { registerNamed } from "../../spec/spec.js";
import { Distinct } from "../../support/distinct.js";
import { hexOf, parseHex } from "../../support/hex.js";
import { BYTE_MASK } from "../../support/sizes.js";
import type { Mask } from "../contract/case.js";
import { blocksOf, bytesOf } from "../contract/state.js";

/** Bitwise operations on masks of up to 40 bits. */
const upper = (mask: number): number => Math.floor(mask / TWO_32);
export const union = (a: number, b: number): number => (upper(a) | upper(b)) * TWO_32 + ((a | b) >>> 0);
export const common = (a: number, b: number): number => (upper(a) & upper(b)) * TWO_32 + ((a & b) >>> 0);
export const without = (a: number, b: number): number => a - common(a, b);

/** The bits of the machine's state that have one standing: doubtful, or open. Masks are unsigned. */
export class Uncertainty {
  everything = false;
  cycles = false;
  readonly registers = new Map<string, number>();
  readonly bytes = new Map<number, number>();
  readonly points = new Distinct();

  constructor(
    private readonly littleEndian: boolean,
    start?: Mask,
  ) {
    if (!start) return;
    this.everything = start.everything ?? false;
    this.cycles = start.cycles ?? false;
    for (const name in start.registers) this.add(name, parseHex(start.registers[name]!));
    bytesOf(start.memory, this.bytes);
    for (const id of start.points) this.points.add(id);
  }

  get isClear(): boolean {
    return this.registers.size === 0 && this.bytes.size === 0;
  }

  of(register: string): number {
    return this.registers.size === 0 ? 0 : (this.registers.get(register) ?? 0);
  }

  add(register: string, mask: number): void {
    if (mask === 0) return;
    const bits = this.of(register);
    const more = union(bits, mask);
    if (more !== bits) this.registers.set(register, more);
  }

  remove(register: string, mask: number): void {
    const bits = this.of(register);
    if (bits === 0) return;
    const rest = without(bits, mask);
    if (rest === 0) this.registers.delete(register);
    else if (rest !== bits) this.registers.set(register, rest);
  }

  addBytes(addresses: readonly number[]): void {
    for (const address of addresses) this.bytes.set(address, BYTE_MASK);
  }

  addLong(address: number, mask: number): void {
    if (mask === 0) return;
    for (let byte = 0; byte < LONG_BYTES; byte++) {
      const at = (address + byte) >>> 0;
      const bits = (mask >>> this.shiftOf(byte)) & BYTE_MASK;
      if (bits) this.bytes.set(at, (this.bytes.get(at) ?? 0) | bits);
    }
  }

  longAt(address: number): number {
    let mask = 0;
    for (let byte = 0; byte < LONG_BYTES && this.bytes.size > 0; byte++)
      mask |= (this.bytes.get((address + byte) >>> 0) ?? 0) << this.shiftOf(byte);
    return mask >>> 0;
  }

  private shiftOf(byte: number): number {
    return 8 * (this.littleEndian ? byte : LONG_BYTES - 1 - byte);
  }

  toMask(): Mask | undefined {
    if (this.isClear && !this.everything && !this.cycles) return undefined;
    const mask: Mask = { points: this.points.list };
    if (this.everything) mask.everything = true;
    if (this.cycles || this.everything) mask.cycles = true;
    for (const [name, bits] of this.registers) {
      mask.registers ??= {};
      mask.registers[name] = hexOf(bits, registerNamed(name).bits);
    }
    if (this.bytes.size > 0) mask.memory = blocksOf([...this.bytes.keys()], (address) => this.bytes.get(address)!);
    return mask;
  }
}
