import { assemble, type Program } from "../../../reference/assembler/assemble.js";
import { LONG_BYTES } from "../../../reference/core/bits.js";
import { Vector } from "../../../reference/core/sequencer.js";
import { BANK_SIZE, isDataRegister } from "../../../reference/encoding/names.js";
import { registerIndex } from "../../../spec/spec.js";
import { hex8, hex32 } from "../../../support/hex.js";
import { range } from "../../../support/lists.js";
import { LONG_MASK } from "../../oracle/places.js";
import { builtIn } from "../template.js";
import { vectorName } from "./records.js";
import {
  addressOfPlace,
  blankMemory,
  EXIT_PLACE,
  FIRM_EMR_FLAGS,
  HARNESS_SR,
  LONG_REGISTERS,
  type Machine,
  Offset,
  PAIRS,
  REGISTER_SLOTS,
  registerLongs,
  rowOf,
  slotAt,
} from "./state.js";
import { Result, SYMBOLS } from "./verdict.js";

/** How a program tells of its cases, besides by its verdict in memory and its exit status. */
export type Reporting =
  /** It writes a line for each difference, and goes on. */
  | "failures"
  /** It also writes a line at the end of each case. */
  | "all"
  /** It makes no host call, and ends at the first difference. */
  | "none";

export const longText = (value: number): string => `$${hex32(value)}`;

const NAMES = LONG_REGISTERS.map(({ name }) => name);
const isDirect = (name: string): boolean => /^r[1-7]$/.test(name);
const SPECIAL = ["r0", "sr", "emr", "esp", "nsp", "mctl"];

/** The registers, by the way that the harness gets at them. It keeps away from those that the core does not have. */
function registersOf({ visible }: Machine): object {
  const has = (name: string): boolean => visible[registerIndex(name)] !== 0;
  const others = NAMES.filter((name) => !isDataRegister(name) && !isDirect(name) && !SPECIAL.includes(name));
  const highPairs = PAIRS.filter(({ even, odd }) => even >= BANK_SIZE && (has(`d${even}`) || has(`d${odd}`)));
  return {
    has: { emr: has("emr"), mctl: has("mctl"), nsp: has("nsp") },
    lowPairs: PAIRS.filter(({ even }) => even < BANK_SIZE),
    highPairs,
    direct: NAMES.filter(isDirect),
    throughD0: others.filter(has).map((slot) => ({
      slot,
      // As B0-B7, the high pointers need no prefix.
      operand: slot.replace(/^r(\d+)$/, (_, number) => `b${number - BANK_SIZE}`),
    })),
  };
}

const DIGITS_PER_LINE = 16;

/** The part of a program that is the same whatever its cases are, but for the most memory that one of them has. */
export function harnessSource(machine: Machine, memoryBytes: number, reporting: Reporting): string {
  const { origin, endian, values } = machine;
  const visible = registerLongs(machine.visible);
  const bytes = range(LONG_BYTES);
  return builtIn("harness.asm")({
    ...registersOf(machine),
    symbols: SYMBOLS,
    memoryBytes,
    isBigEndian: endian === "big",
    writes: reporting !== "none",
    writesAll: reporting === "all",
    passed: longText(Result.passed),
    harnessSr: longText(HARNESS_SR),
    flags: longText(FIRM_EMR_FLAGS),
    notFlags: longText(~FIRM_EMR_FLAGS),
    at: Object.fromEntries(Object.entries(Offset).map(([name, offset]) => [name, longText(origin + offset)])),
    vectors: Object.values(Vector).map((offset) => ({ address: longText(origin + offset), name: vectorName(offset) })),
    stateAddress: longText(addressOfPlace(machine, EXIT_PLACE)),
    slots: REGISTER_SLOTS,
    row: rowOf(machine, { values, memory: blankMemory(machine, memoryBytes) }).map((value, place) => ({
      slot: slotAt(place),
      value: longText(value),
      mask: longText(visible[place] ?? LONG_MASK),
    })),
    bytesFromTop: endian === "big" ? bytes : bytes.toReversed(),
    digits: range(DIGITS_PER_LINE).map((line) =>
      range(DIGITS_PER_LINE)
        .map((column) => hex8(line * DIGITS_PER_LINE + column))
        .join(""),
    ),
  });
}

const assembled = new WeakMap<Machine, Map<string, Program>>();

export function harnessOf(machine: Machine, memoryBytes: number, reporting: Reporting): Program {
  const known = assembled.get(machine) ?? new Map<string, Program>();
  assembled.set(machine, known);
  const key = `${memoryBytes} ${reporting}`;
  if (!known.has(key)) known.set(key, assemble(`${harnessSource(machine, memoryBytes, reporting)} end ___start`));
  return known.get(key)!;
}
