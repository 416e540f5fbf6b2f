import { LONG_BYTES, TWO_32, WORD_BITS } from "../../../reference/core/bits.js";
import { EMR_FLAGS, EXP, INTERRUPT_LEVEL } from "../../../reference/core/flags.js";
import { TAG_BIT } from "../../../reference/core/locations.js";
import { newRegisterValues, type RegisterValues, registerValuesOf } from "../../../reference/core/register-file.js";
import { BANK_SIZE, isDataRegister, isTag } from "../../../reference/encoding/names.js";
import type { Endian } from "../../../spec/endian.js";
import { standingOf } from "../../../spec/evidence.js";
import { registerIndex, spec } from "../../../spec/spec.js";
import { parseHex } from "../../../support/hex.js";
import { range } from "../../../support/lists.js";
import { BYTE_MASK } from "../../../support/sizes.js";
import type { Mask } from "../../contract/case.js";
import { changedRegisters } from "../../contract/state.js";
import { backgroundsOf } from "../../drafting/backgrounds.js";
import type { Background } from "../../oracle/scenario.js";
import { without } from "../../oracle/uncertainty.js";

// The machine's state as a program holds it: a row of longs, first the registers and then the cases' memory.

/** Offsets from the program's origin, where the exception vectors are. */
export const Offset = { arrived: 0x200, astray: 0x220, spareStack: 0x240, memory: 0x400, cases: 0x6c00 } as const;
/** Three rows of state must be within the reach of (Rn+s15). */
export const MOST_MEMORY_BYTES = 0x1000;
/** No program takes more memory than this, from its origin on. */
export const PROGRAM_BYTES = 0x20000;

export interface Machine {
  readonly endian: Endian;
  readonly origin: number;
  /** The first address that its programs do not use. */
  readonly end: number;
  /** The registers that a case is not about. */
  readonly values: RegisterValues;
  /** The same, and what memory holds. */
  readonly background: Background;
  /** The bits of each register that its programs compare. */
  readonly visible: RegisterValues;
}

const firmBitsOf = (register: string): number =>
  [...spec.statusBits.values()]
    .filter((bit) => bit.register === register && standingOf(bit.evidence) === "firm")
    .reduce((all, { mask }) => (all | mask) >>> 0, 0);

export const FIRM_EMR_FLAGS = firmBitsOf("emr") & EMR_FLAGS;
/** As after reset: exception mode, and interrupts masked. */
export const HARNESS_SR = EXP | INTERRUPT_LEVEL;

/** The bits that the harness can read with firm instructions. The moves that reach L8-L15 are doubtful. */
const VISIBLE: RegisterValues = registerValuesOf(({ name, bits }) => {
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

/** `hidden` gives the bits of a register that the core does not have. */
export function machineOf(
  seed: number,
  endian: Endian,
  origin: number,
  { size = PROGRAM_BYTES, hidden = () => 0 }: { size?: number; hidden?: (register: string) => number } = {},
): Machine {
  const { values: random, bytes } = backgroundsOf(seed)[0]!;
  const values = random.slice();
  values[registerIndex("sr")] = HARNESS_SR;
  values[registerIndex("esp")] = origin + Offset.spareStack;
  makeLoadable(values, origin);
  const background = { values, bytes, registers: changedRegisters(newRegisterValues(), values) };
  const visible = registerValuesOf(({ name, index }) => without(VISIBLE[index]!, hidden(name)));
  return { endian, origin, end: origin + size, values, background, visible };
}

/** Where the code of a program's cases starts, after the long that points to their records. */
export const floorOf = ({ origin }: Machine): number => origin + Offset.cases + LONG_BYTES;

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
    ...PAIRS.map(({ even, odd }) => ((half(odd) << WORD_BITS) | half(even)) >>> 0),
  ];
}

/** The reverse. */
function loadLongs(values: RegisterValues, longs: readonly number[]): RegisterValues {
  for (const [place, { index }] of LONG_REGISTERS.entries()) values[index] = longs[place]!;
  for (const [pair, { even, odd }] of PAIRS.entries()) {
    const long = longs[LONG_REGISTERS.length + pair]!;
    for (const [n, half] of [
      [even, long],
      [odd, long >>> WORD_BITS],
    ] as const) {
      values[D0 + n]! += (half & BYTE_MASK) * TWO_32;
      values[L0 + n] = (half >> TAG_BIT) & 1;
    }
  }
  return values;
}

/** The registers, and the start of the cases' memory. */
export interface State {
  readonly values: RegisterValues;
  readonly memory: Buffer;
}

export const EMR_PLACE = REGISTER_SLOTS.indexOf("emr");

/** The first bytes of the cases' memory, where no case has put anything. Its pattern starts afresh there. */
export const blankMemory = ({ background }: Machine, size: number): Buffer => Buffer.alloc(size, background.bytes);

/** A copy, with the changes or the mask of a case. */
export function withState(
  { origin }: Machine,
  state: State,
  { registers, memory = [] }: Pick<Mask, "registers" | "memory">,
): State {
  const [values, bytes] = [state.values.slice(), Buffer.from(state.memory)];
  for (const name in registers) values[registerIndex(name)] = parseHex(registers[name]!);
  for (const block of memory) bytes.write(block.bytes, parseHex(block.address) - origin - Offset.memory, "hex");
  return { values, memory: bytes };
}

export function rowOf({ endian }: Machine, { values, memory }: State): number[] {
  const row = registerLongs(values);
  for (let at = 0; at < memory.length; at += LONG_BYTES)
    row.push(endian === "big" ? memory.readUInt32BE(at) : memory.readUInt32LE(at));
  return row;
}

/** Longs as a machine's memory holds them. */
export function bytesOfLongs({ endian }: Machine, longs: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(longs.length * LONG_BYTES);
  for (const [place, long] of longs.entries()) bytes.writeUInt32BE(long >>> 0, place * LONG_BYTES);
  return endian === "big" ? bytes : bytes.swap32();
}

/** The reverse of `rowOf`. PC is in no row. */
export const stateOf = (machine: Machine, row: readonly number[]): State => ({
  values: loadLongs(newRegisterValues(), row),
  memory: bytesOfLongs(machine, row.slice(REGISTER_SLOTS.length)),
});

/** The way that a case left is the long before the first of its row. */
export const EXIT_PLACE = -1;

/** Where a place of the machine's present state is. */
export const addressOfPlace = ({ origin }: Machine, place: number): number =>
  origin + Offset.memory + (place - REGISTER_SLOTS.length) * LONG_BYTES;
export const addressOfSlot = (machine: Machine, slot: string): number =>
  addressOfPlace(machine, REGISTER_SLOTS.indexOf(slot));

/** The name of the long at a place in a row, after the row's prefix. */
export const slotAt = (place: number): string =>
  place === EXIT_PLACE ? "exit" : (REGISTER_SLOTS[place] ?? `memory+${(place - REGISTER_SLOTS.length) * LONG_BYTES}`);
