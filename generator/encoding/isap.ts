import { tryEncodeSet } from "../../reference/encoding/encode.js";
import { ISAP, isapOpcode } from "../../reference/encoding/isap.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import { checkSets } from "../../reference/rules/check.js";
import { spec } from "../../spec/spec.js";
import { cross, range } from "../../support/lists.js";
import { randomCodeAddress } from "../drafting/backgrounds.js";
import type { Pins } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { conditionalSlots, pickSet, type SetPlan, slotsOf } from "../drafting/sets.js";
import type { EncodingCases } from "./cases.js";
import { CLOSER } from "./forms.js";

const { conditions } = spec.prefixes;
const BITS = ISAP.pattern.placesOf("x").length;
const ALL_ONES = 2 ** BITS - 1;
const OPCODES = [0, ALL_ONES, ...range(BITS).flatMap((bit) => [2 ** bit, ALL_ONES - 2 ** bit])];
const BANKS: readonly Pins[] = [{}, { high: "some" }];

/** No source syntax for an opcode is standard, so there are only decode cases. */
export function isapCases(cases: EncodingCases, chooser: Chooser): void {
  const add = (plan: SetPlan, opcode: number, place: number): void => {
    const address = randomCodeAddress(chooser);
    const { members } = pickSet(plan, chooser, address);
    const condition = members[place]?.condition ?? members.at(-1)?.condition ?? "always";
    const set = { members: members.toSpliced(place, 0, { instruction: isapOpcode(opcode), condition }) };
    // Whether the position rules bind the opcode is not known, so it is the set's only long instruction.
    const isPlain = members.every(({ instruction }) => instruction.form.pattern.words === 1);
    const words = isPlain && checkSets([set]).length === 0 && tryEncodeSet(set, address);
    if (Array.isArray(words)) cases.decode([...words, ...CLOSER], address);
  };
  const short = (slots: SetPlan["slots"]): SetPlan["slots"] =>
    slots.map((slot) => ({ ...slot, forms: slot.forms.filter(({ pattern }) => pattern.words === 1) }));

  for (const opcode of OPCODES) add({ slots: [] }, opcode, 0);
  for (const [dalu, agu, pins] of cross(range(DALU_UNITS + 1), range(AGU_UNITS + 1), BANKS)) {
    for (const place of dalu + agu > 0 ? range(dalu + agu + 1) : [])
      add({ slots: short(slotsOf(dalu, agu)), pins }, chooser.bits(BITS), place);
  }
  for (const [{ even, odd }, pins, place] of cross(conditions.slice(1), BANKS, range(DALU_UNITS)))
    add({ slots: short(conditionalSlots(even, odd, chooser)), pins }, chooser.bits(BITS), place);
}
