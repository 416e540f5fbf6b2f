import { LONG_BYTES, TWO_32, WORD_BITS } from "../../../reference/core/bits.js";
import { EMR_FLAGS, EXP, INTERRUPT_LEVEL } from "../../../reference/core/flags.js";
import { TAG_BIT } from "../../../reference/core/locations.js";
import { type RegisterValues, registerValuesOf } from "../../../reference/core/register-file.js";
import { BANK_SIZE, isDataRegister } from "../../../reference/encoding/names.js";
import type { Endian } from "../../../spec/endian.js";
import { standingOf } from "../../../spec/evidence.js";
import { registerIndex, spec } from "../../../spec/spec.js";
import { range } from "../../../support/lists.js";
import { backgroundsOf } from "../../drafting/backgrounds.js";

// The machine's state as a program holds it: a row of longs, first the registers and then the cases' memory.

/** Offsets from the program's origin, where the exception vectors are. */
export const Offset = { spareStack: 0x180, memory: 0x400 } as const;
/** Three rows of state must be within the reach of (Rn+s15). */
export const MOST_MEMORY_BYTES = 0x1000;

export interface Machine {
  readonly endian: Endian;
  readonly origin: number;
  /** The registers that a case is not about. */
  readonly values: RegisterValues;
  /** Memory holds this over and over. */
  readonly bytes: Uint8Array;
}

const isTag = (name: string): boolean => /^l\d/.test(name);

const firmBitsOf = (register: string): number =>
  [...spec.statusBits.values()]
    .filter((bit) => bit.register === register && standingOf(bit.evidence) === "firm")
    .reduce((all, { mask }) => (all | mask) >>> 0, 0);

export const FIRM_EMR_FLAGS = firmBitsOf("emr") & EMR_FLAGS;
/** As after reset: exception mode, and interrupts masked. */
export const HARNESS_SR = EXP | INTERRUPT_LEVEL;

/** The bits that the harness can read with firm instructions. The moves that reach L8-L15 are doubtful. */
export const VISIBLE: RegisterValues = registerValuesOf(({ name, bits }) => {
  if (name === "sr") return firmBitsOf(name);
  if (name === "emr") return FIRM_EMR_FLAGS;
  return isTag(name) && Number(name.slice(1)) >= BANK_SIZE ? 0 : 2 ** bits - 1;
});

/** Changes what the harness cannot set to what it leaves there. */
export function makeLoadable(values: RegisterValues, origin: number): RegisterValues {
  for (const { name, index } of spec.registers) if (isTag(name) && !VISIBLE[index]) values[index] = 0;
  values[registerIndex("sr")] = (values[registerIndex("sr")]! & VISIBLE[registerIndex("sr")]!) >>> 0;
  values[registerIndex("emr")] = 0;
  values[registerIndex("vba")] = origin;
  return values;
}

export function machineOf(seed: number, endian: Endian, origin: number): Machine {
  const { values: random, bytes } = backgroundsOf(seed)[0]!;
  const values = random.slice();
  values[registerIndex("sr")] = HARNESS_SR;
  values[registerIndex("esp")] = origin + Offset.spareStack;
  return { endian, origin, bytes, values: makeLoadable(values, origin) };
}

export const LONG_REGISTERS = spec.registers.filter(({ name }) => name !== "pc" && !isTag(name));

/** The extensions and tags of two data registers move as one long (2-55). */
export const PAIRS = range(spec.registers.filter(({ name }) => isDataRegister(name)).length / 2).map((pair) => ({
  name: `d${2 * pair}e_d${2 * pair + 1}e`,
  even: 2 * pair,
  odd: 2 * pair + 1,
}));

export const REGISTER_SLOTS: readonly string[] = [...LONG_REGISTERS, ...PAIRS].map(({ name }) => name);

const [D0, L0] = [registerIndex("d0"), registerIndex("l0")];

/** Registers, or a mask of them, in the order of `REGISTER_SLOTS`. */
export function registerLongs(values: RegisterValues): number[] {
  const half = (n: number): number => (values[L0 + n]! << TAG_BIT) | Math.floor(values[D0 + n]! / TWO_32);
  return [
    ...LONG_REGISTERS.map(({ index }) => values[index]! >>> 0),
    ...PAIRS.map(({ even, odd }) => (half(odd) << WORD_BITS) | half(even)),
  ];
}

/** The first bytes of the cases' memory, where no case has put anything. */
export const blankMemory = ({ origin, bytes }: Machine, size: number): Buffer =>
  Buffer.from(range(size).map((at) => bytes[(origin + Offset.memory + at) % bytes.length]!));

export const memoryLongs = (memory: Buffer, endian: Endian): number[] =>
  range(memory.length / LONG_BYTES).map((long) =>
    endian === "big" ? memory.readUInt32BE(long * LONG_BYTES) : memory.readUInt32LE(long * LONG_BYTES),
  );

/** The name of the long at a place in a row, after the row's prefix. */
export const slotAt = (place: number): string =>
  REGISTER_SLOTS[place] ?? `memory+${(place - REGISTER_SLOTS.length) * LONG_BYTES}`;
