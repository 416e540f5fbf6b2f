import { LONG_BYTES, WORD_BITS } from "../../../reference/core/bits.js";
import { TAG_BIT } from "../../../reference/core/locations.js";
import { registerValuesOf } from "../../../reference/core/register-file.js";
import { spec } from "../../../spec/spec.js";
import { hex32, parseHex } from "../../../support/hex.js";
import { range } from "../../../support/lists.js";
import { BYTE_MASK } from "../../../support/sizes.js";
import type { Reply } from "../../contract/protocol.js";
import { changedRegisters } from "../../contract/state.js";
import { LONG_MASK } from "../../oracle/places.js";
import {
  addressOfPlace,
  EXIT_PLACE,
  LONG_REGISTERS,
  type Machine,
  Offset,
  REGISTER_SLOTS,
  registerLongs,
  rowOf,
  stateOf,
  withState,
} from "./state.js";
import type { Patch, Trial } from "./trial.js";
import type { Mismatch } from "./verdict.js";

// From what a program found, back to the terms of the protocol.

/** What an adapter would have replied to a trial's case. Gives nothing if a mismatch is at no place of its state. */
export function replyOf(machine: Machine, trial: Trial, mismatches: readonly Mismatch[]): Reply<"execute"> | undefined {
  const { request, expected } = trial.testCase;
  if (mismatches.length === 0) return expected;
  const values = registerValuesOf(({ name }) => parseHex(request.registers[name] ?? "0"));
  const wanted = rowOf(machine, withState(machine, { values, memory: trial.memory }, expected));
  const row = [...wanted];
  const registers = { ...expected.registers };
  for (const { address, expected: good, actual } of mismatches) {
    const place = (address - addressOfPlace(machine, 0)) / LONG_BYTES;
    if (place === EXIT_PLACE)
      registers.pc = hex32(actual === machine.origin + Offset.astray ? trial.code.astray : actual);
    else if (wanted[place] === undefined) return undefined;
    else row[place] = (wanted[place] ^ good ^ actual) >>> 0;
  }
  const state = stateOf(machine, row);
  return {
    registers: changedRegisters(stateOf(machine, wanted).values, state.values, registers),
    memory: [{ address: hex32(machine.origin + Offset.memory), bytes: state.memory.toString("hex") }],
  };
}

const HALF_OF_PAIR = [BYTE_MASK, 1 << TAG_BIT];
const PARTS_OF_PAIR = [...HALF_OF_PAIR, ...HALF_OF_PAIR.map((mask) => mask << WORD_BITS)];

/** The bits of a place that belong to different fields of a difference. */
function partsAt(place: number): readonly number[] {
  if (place >= LONG_REGISTERS.length && place < REGISTER_SLOTS.length) return PARTS_OF_PAIR;
  const bits = [...spec.statusBits.values()].filter(({ register }) => register === REGISTER_SLOTS[place]);
  return bits.length > 0 ? bits.map(({ mask }) => mask) : [LONG_MASK];
}

/** Some bits of one long that a program compares. */
export interface Field {
  /** All that it has compared of that long, once it has compared these. */
  readonly upTo: Patch;
  /** Made up, as if all of these bits were wrong. */
  readonly mismatch: Mismatch;
}

/** In the order in which a program compares them. */
export function fieldsOf(machine: Machine, { masks, memory }: Trial): Field[] {
  const [visible, own] = [registerLongs(machine.visible), new Map(masks)];
  const places = [EXIT_PLACE, ...range(REGISTER_SLOTS.length + memory.length / LONG_BYTES)];
  return places.flatMap((place) => {
    let compared = 0;
    return partsAt(place).flatMap((part): Field[] => {
      const bits = (part & (own.get(place) ?? visible[place] ?? LONG_MASK)) >>> 0;
      compared = (compared | bits) >>> 0;
      const actual = place === EXIT_PLACE ? machine.origin + Offset.astray : bits;
      const mismatch = { address: addressOfPlace(machine, place), expected: 0, actual };
      return bits === 0 ? [] : [{ upTo: [place, compared], mismatch }];
    });
  });
}
