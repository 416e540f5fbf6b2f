import { BANK_SIZE } from "../../reference/encoding/names.js";
import { spec } from "../../spec/spec.js";
import { range } from "../../support/lists.js";

// The core's state, under every name that a module may give a register for it.

/** Some bits of a register. */
export interface Bits {
  readonly register: string;
  readonly low: number;
  readonly count: number;
}

/** These are NSP or ESP, by the mode. */
export const STACK_NAMES = ["sp", "osp"];
const DATA_PARTS = [
  ["l", 0, 16],
  ["h", 16, 16],
  ["e", 32, 8],
] as const;
const ADDRESS_BITS = 32;

export const lowestBitOf = (mask: number): number => Math.log2((mask & -mask) >>> 0);

/** By lower-case name: wholes, then other names for them, then parts. */
export const stateNames = (): Map<string, Bits> =>
  new Map<string, Bits>([
    ...spec.registers.map(({ name, bits }) => [name, { register: name, low: 0, count: bits }] as const),
    ...range(BANK_SIZE).map((n) => [`b${n}`, { register: `r${n + BANK_SIZE}`, low: 0, count: ADDRESS_BITS }] as const),
    ...STACK_NAMES.map((name) => [name, { register: name, low: 0, count: ADDRESS_BITS }] as const),
    ...spec.registers
      .filter(({ bits }) => bits > ADDRESS_BITS)
      .flatMap(({ name }) =>
        DATA_PARTS.map(([part, low, count]) => [`${name}.${part}`, { register: name, low, count }] as const),
      ),
    ...[...spec.statusBits.values()].map(
      ({ name, register, mask }) =>
        [`${register}.${name}`.toLowerCase(), { register, low: lowestBitOf(mask), count: 1 }] as const,
    ),
  ]);

/** A status bit goes by its own name too. */
export const shortNameOf = (name: string): string => name.replace(/^(sr|emr)\./, "");

const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;

export const maskOf = ({ low, count }: Pick<Bits, "low" | "count">): bigint => ones(count) << BigInt(low);

export const bitsIn = (value: bigint, { low, count }: Bits): bigint => (value >> BigInt(low)) & ones(count);

export const withBits = (value: bigint, bits: Bits, field: bigint): bigint =>
  (value & ~maskOf(bits)) | ((field << BigInt(bits.low)) & maskOf(bits));
