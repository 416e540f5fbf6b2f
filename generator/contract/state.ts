import type { RegisterValues } from "../../reference/core/register-file.js";
import { spec } from "../../spec/spec.js";
import { hex8, hex32, hexOf, parseHex } from "../../support/hex.js";
import type { Block, Registers } from "./protocol.js";

// Machine state, between the core's numbers and the protocol's text.

/** The registers that differ from `before`. */
export function changedRegisters(before: RegisterValues, after: RegisterValues, into: Registers = {}): Registers {
  for (let index = 0; index < after.length; index++) {
    if (after[index] === before[index]) continue;
    const { name, bits } = spec.registers[index]!;
    into[name] = hexOf(after[index]!, bits);
  }
  return into;
}

function ascending(numbers: readonly number[]): ArrayLike<number> {
  // Most lists come in order, and sorting even a short one is slow.
  for (let index = 1; index < numbers.length; index++)
    if (numbers[index - 1]! > numbers[index]!) return new Float64Array(numbers).sort();
  return numbers;
}

/** The bytes at some addresses, as blocks in ascending order. */
export function blocksOf(addresses: readonly number[], byteAt: (address: number) => number): Block[] {
  const blocks: Block[] = [];
  let next = -1;
  const sorted = ascending(addresses);
  for (let index = 0; index < sorted.length; index++) {
    const address = sorted[index]!;
    if (address < next) continue;
    if (address > next) blocks.push({ address: hex32(address), bytes: "" });
    blocks.at(-1)!.bytes += hex8(byteAt(address));
    next = address + 1;
  }
  return blocks;
}

/** The bytes of some blocks, by address. */
export function bytesOf(blocks: readonly Block[] = [], into = new Map<number, number>()): Map<number, number> {
  for (const { address, bytes } of blocks) {
    const start = parseHex(address);
    for (const [offset, byte] of Buffer.from(bytes, "hex").entries()) into.set((start + offset) >>> 0, byte);
  }
  return into;
}

/** The name of a stretch of memory among a case's inputs and differences, such as `[00001000+4]`. */
export const memoryField = (address: number, length: number): string => `[${hex32(address)}+${length}]`;

export function parseMemoryField(field: string): { address: number; length: number } | undefined {
  const [, address, length] = /^\[(\w+)\+(\d+)\]$/.exec(field) ?? [];
  return address === undefined ? undefined : { address: parseHex(address), length: Number(length) };
}
