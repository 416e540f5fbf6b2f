import { type Cited, citation } from "./evidence.js";
import { cell, indexRows, interned, readTable } from "./table.js";

/** Bytes that the core can address. */
export const ADDRESS_SPACE = 2 ** 32;

/** A register of the adapter protocol. */
export interface RegisterSpec extends Cited {
  readonly name: string;
  /** Place in `Spec.registers`. */
  readonly index: number;
  readonly bits: number;
  /** The bits of 31:0 that can be 1. The others are fixed at 0, or reserved. */
  readonly mask: number;
  readonly reset: number;
}

export interface StatusBit extends Cited {
  readonly name: string;
  readonly register: "sr" | "emr";
  readonly bit: number;
  readonly mask: number;
  readonly reset: number;
}

export function loadStatusBits(directory: string): Map<string, StatusBit> {
  const rows = readTable(directory, "status-bits.csv", {
    register: cell.oneOf(["sr", "emr"]),
    name: cell.required.toUpperCase(),
    bit: cell.integer,
    reset: cell.integer,
    ...citation,
  });
  const taken = { sr: 0, emr: 0 };
  for (const { register, bit, fail } of rows) {
    if (bit < 0 || bit > 31 || taken[register] & (1 << bit)) fail("bit", `${register} has no free bit ${bit}`);
    taken[register] |= 1 << bit;
  }
  return new Map([...indexRows(rows, "name")].map(([name, row]) => [name, { mask: 1 << row.bit, ...row }]));
}

export function loadRegisters(directory: string, statusBits: ReadonlyMap<string, StatusBit>): RegisterSpec[] {
  const rows = readTable(directory, "registers.csv", {
    name: cell.required.toLowerCase(),
    count: cell.optional(cell.integer),
    bits: cell.integer,
    zero_bits: cell.integer,
    ...citation,
  });
  return [...indexRows(rows, "name").values()]
    .flatMap(({ name, count, bits, zero_bits, page, evidence }) => {
      const own = [...statusBits.values()].filter(({ register }) => register === name);
      const mask = own.length > 0 ? own.reduce((all, bit) => all | bit.mask, 0) : -1 << zero_bits;
      const reset = own.reduce((all, bit) => all | (bit.reset ? bit.mask : 0), 0);
      const names = count ? Array.from({ length: count }, (_, number) => `${name}${number}`) : [name];
      return names.map((each) => ({ name: interned(each), bits, mask, reset, page, evidence }));
    })
    .map((register, index) => ({ index, ...register }));
}
