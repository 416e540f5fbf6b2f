import { effectsOf } from "../../reference/encoding/effects.js";
import { encodePlan, encodeSet } from "../../reference/encoding/encode.js";
import {
  type ExecutionSet,
  type Instruction,
  MAX_SET_WORDS,
  type Member,
  unconditional,
} from "../../reference/encoding/instruction.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import type { Form } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";
import { cross, range } from "../../support/lists.js";
import type { Draft } from "../drafting/draft.js";
import { type Pins, registerChoiceOf } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { AGU_FORMS, conditionalSlots, DALU_FORMS, FULL_SET, pickSet, type SetPlan, slotsOf } from "../drafting/sets.js";
import type { Builder, Family } from "./family.js";

// Programs of one or a few random sets.

const BANKS: readonly Pins[] = [{}, { high: "some" }];
/** Shift counts and field bounds from random registers are mostly out of range, which leaves the result open. */
const takesAnyValue = ({ form }: Instruction): boolean =>
  !(form.traits.has("shift") || form.traits.has("field")) || form.operands[0]?.kind === "immediate";
/** One doubtful high-bank bit would put the whole set in doubt. */
const firm = (slots: SetPlan["slots"], pins: Pins): SetPlan["slots"] =>
  slots.map((slot) => ({
    ...slot,
    forms: slot.forms.filter(({ banksStanding }) => !pins.high || banksStanding !== "doubtful"),
  }));

function addSet(draft: Draft, set: ExecutionSet, words?: number[]): void {
  for (const { instruction } of set.members) draft.makeLinear(instruction);
  draft.setBit("DOVF", false);
  draft.add(set, words);
}

const randomSet =
  ({ slots, pins = {}, accept }: SetPlan): Builder =>
  (draft, chooser) => {
    const both: SetPlan["accept"] = (instruction, before) =>
      takesAnyValue(instruction) && (accept?.(instruction, before) ?? true);
    addSet(draft, pickSet({ slots: firm(slots, pins), pins, accept: both }, chooser, draft.address));
  };

/** Whether one reads a register or a status bit that the other writes. */
function feeds(writer: Instruction, reader: Instruction): boolean {
  const { writes, updated } = effectsOf(writer);
  const { reads, addressing } = effectsOf(reader);
  const read = [...reads.registers, ...reads.bits, ...addressing];
  return [...writes.registers, ...writes.bits, updated].some((name) => name && read.includes(name));
}

const entangled = (instruction: Instruction, before: readonly Member[]): boolean =>
  before.length === 0 ||
  before.some((member) => feeds(member.instruction, instruction) || feeds(instruction, member.instruction));

/** Sets in which each instruction needs what the other overwrites. R0 and R1 point at the same place. */
const EXCHANGES = [
  "tfr d0,d1  tfr d1,d0",
  "tfr d0,d1  tfr d1,d2  tfr d2,d3  tfr d3,d0",
  "tfra r2,r4  tfra r4,r2",
  "move.l d0,(r0)  move.l (r1),d0",
  "move.l (r1),d1  move.l d2,(r0)",
  "bmchg.w #$ffff,(r0)  move.w (r1),d1",
  "move.w (r0)+,d0  move.w (r0),d1",
  "tfr d4,d0  moves.f d0,(r0)",
  "move.l (r0),d0  add d0,d1,d2",
  "cmpeq d0,d0  tfrt d1,d2",
  "cmpgt d0,d0  tfrf d1,d2",
  "tsteqa.l r0  movet r2,r4",
  "add d0,d1,d2  move.l d2,r5",
  "max2vit d4,d2  vsl.4w d2:d6:d1:d3,(r0)+n0",
];

const exchange =
  (text: string, t: boolean): Builder =>
  (draft) => {
    const address = draft.get("r0") & -MAX_SET_WORDS;
    for (const pointer of ["r0", "r1"]) draft.set(pointer, address);
    draft.setBit("T", t);
    addSet(draft, parseSet(text, draft.address));
  };

const PAIRS = [slotsOf(2, 0), slotsOf(1, 1), slotsOf(0, 2), slotsOf(3, 1), FULL_SET];

const readBeforeWrite: Family = {
  subject: "read before write",
  page: "7-2",
  builders: () => [
    ...cross(EXCHANGES, [false, true], range(4)).map(([text, t]) => exchange(text, t)),
    ...cross(PAIRS, range(150)).map(([slots]) => randomSet({ slots, accept: entangled })),
  ],
};

const ofType = (slots: SetPlan["slots"], last: (form: Form) => boolean): SetPlan["slots"] =>
  slots.map(({ forms }, index) => ({
    forms: forms.filter((form) => (index === slots.length - 1 ? last(form) : form.type === 1)),
  }));

const fullSets: Family = {
  subject: "full sets",
  page: "5-7 5-12",
  builders: () => [
    ...cross(BANKS, range(300)).map(([pins]) => randomSet({ slots: FULL_SET, pins })),
    ...cross([1, 2, 3], range(DALU_UNITS + 1), range(20)).map(([words, dalu]) =>
      randomSet({ slots: ofType(slotsOf(dalu, AGU_UNITS), (form) => form.pattern.words === words && form.type < 4) }),
    ),
    ...cross(range(DALU_UNITS + 1), range(AGU_UNITS + 1), BANKS, range(10)).flatMap(([dalu, agu, pins]) =>
      dalu + agu > 1 ? [randomSet({ slots: slotsOf(dalu, agu), pins })] : [],
    ),
  ],
};

/** One instruction with one high register, pushed to a word position by pads. */
const atPosition =
  (bank: string, pads: number): Builder =>
  (draft, chooser) => {
    const { twoWord: prefix, conditions } = spec.prefixes;
    const hasBank = (form: Form): boolean =>
      form.pattern.words === 1 && form.operands.some((slot) => registerChoiceOf(slot)?.bank === bank);
    const slots = firm([{ forms: [...DALU_FORMS, ...AGU_FORMS].filter(hasBank) }], { high: "all" });
    const accept = (instruction: Instruction): boolean =>
      takesAnyValue(instruction) && encodeSet(unconditional(instruction), draft.address).length > 1;
    const set = pickSet({ slots, pins: { banks: { [bank]: true } }, accept }, chooser, draft.address);
    addSet(
      draft,
      set,
      encodePlan(
        set,
        { layout: [...range(pads).map(() => undefined), ...set.members], prefix, code: conditions[0]! },
        draft.address,
      ),
    );
  };

const highBanks: Family = {
  subject: "high registers",
  page: "A-9",
  builders: () =>
    cross([...spec.prefixes.banks.keys()], range(MAX_SET_WORDS - spec.prefixes.twoWord.pattern.words), range(8)).map(
      ([bank, pads]) => atPosition(bank, pads),
    ),
};

const carryOrder: Family = {
  subject: "carry order",
  page: "7-11",
  builders() {
    const writer = { forms: DALU_FORMS.filter(({ writes }) => writes.includes("C")) };
    // With one writer in each of two exclusive subgroups, only one of them runs, and C is firm.
    const exclusive = (["ift", "iff"] as const).map((condition) => ({ ...writer, condition }));
    const plans = [exclusive, ...[2, 3, 4].map((count) => range(count).map(() => writer))];
    return cross(plans, range(AGU_UNITS), range(25)).map(([slots, agu]) =>
      randomSet({ slots: [...slots, ...slotsOf(0, agu, slots === exclusive ? "ift" : undefined)] }),
    );
  },
};

const subgroups: Family = {
  subject: "conditional subgroups",
  page: "5-10 A-176",
  builders: () =>
    cross(spec.prefixes.conditions.slice(1), [false, true], BANKS, range(40)).map(
      ([{ even, odd }, t, pins]) =>
        (draft, chooser) => {
          draft.setBit("T", t);
          randomSet({ slots: conditionalSlots(even, odd, chooser), pins })(draft, chooser);
        },
    ),
};

const SEQUENCE_SETS = 4;

/** Each set uses a result of the one before it. No DALU instruction needs a distance from another. */
function sequence(draft: Draft, chooser: Chooser): void {
  let previous: readonly Member[] = [];
  for (const _ of range(SEQUENCE_SETS)) {
    const earlier = previous;
    const accept = (instruction: Instruction): boolean =>
      takesAnyValue(instruction) &&
      (earlier.length === 0 || earlier.some((member) => feeds(member.instruction, instruction)));
    const forms = DALU_FORMS.filter(({ writes }) => writes.includes("Ln"));
    const set = pickSet({ slots: [{ forms }], accept }, chooser, draft.address);
    addSet(draft, set);
    previous = set.members;
  }
  draft.steps = SEQUENCE_SETS;
}

const sequences: Family = { subject: "dependent sets", page: "7-3", builders: () => range(400).map(() => sequence) };

export const GROUPING_FAMILIES: readonly Family[] = [
  readBeforeWrite,
  fullSets,
  highBanks,
  carryOrder,
  subgroups,
  sequences,
];
