import { assemble } from "../../reference/assembler/assemble.js";
import { Decoder } from "../../reference/encoding/decode.js";
import { encodeSet, NOP_WORD } from "../../reference/encoding/encode.js";
import { type ExecutionSet, MAX_SET_WORDS, NOP } from "../../reference/encoding/instruction.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import { printSet } from "../../reference/syntax/print.js";
import { readField, WORD_BITS, writeField } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { cross, range } from "../../support/lists.js";
import { randomCodeAddress } from "../drafting/backgrounds.js";
import { indented } from "../drafting/draft.js";
import type { Pins } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import {
  AGU_FORMS,
  conditionalSlots,
  DALU_FORMS,
  isEncodable,
  pickSet,
  type SetPlan,
  slotsOf,
} from "../drafting/sets.js";
import type { EncodingCases } from "./cases.js";
import { CLOSER } from "./forms.js";
import { isapCases } from "./isap.js";

// The encoding cases that are about sets, and not about one instruction.

type Family = (cases: EncodingCases, chooser: Chooser) => void;

const { oneWord, twoWord, conditions } = spec.prefixes;
const BANKS: readonly Pins[] = [{}, { high: "some" }];
const SHAPES = cross(range(DALU_UNITS + 1), range(AGU_UNITS + 1)).filter(([dalu, agu]) => dalu + agu > 1);

function bothWays(cases: EncodingCases, plan: SetPlan, chooser: Chooser, change = (set: ExecutionSet) => set): void {
  const address = randomCodeAddress(chooser);
  const set = change(pickSet(plan, chooser, address));
  if (!isEncodable(set, address)) return;
  cases.decode([...encodeSet(set, address), ...CLOSER], address);
  cases.encode(set, address);
}

const shuffled = <T>(items: readonly T[], chooser: Chooser): T[] =>
  items
    .map((item) => ({ item, key: chooser.next() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);

/** Type 1 instructions, then one of each type and length that can end the chain. The source has them in any order. */
const serial: Family = (cases, chooser) => {
  const all = [...DALU_FORMS, ...AGU_FORMS];
  const lasts = [
    [1, 1],
    [2, 1],
    [3, 2],
    [3, 3],
  ].map(([type, words]) => all.filter((form) => form.type === type && form.pattern.words === words));
  for (const [[dalu, agu], last] of cross(SHAPES, lasts, range(12))) {
    const slots = slotsOf(dalu, agu).map(({ forms }, index, { length }) => ({
      forms: forms.filter((form) => (index === length - 1 ? last.includes(form) : form.type === 1)),
    }));
    if (slots.every(({ forms }) => forms.length > 0)) bothWays(cases, { slots: shuffled(slots, chooser) }, chooser);
  }
};

/** Any instructions in any order, which an assembler has to reorder and pad by the position rules. */
const prefixed: Family = (cases, chooser) => {
  for (const [[dalu, agu], pins] of cross(SHAPES, BANKS, range(40)))
    bothWays(cases, { slots: shuffled(slotsOf(dalu, agu), chooser), pins }, chooser);
};

const subgroups: Family = (cases, chooser) => {
  for (const [{ even, odd }, pins, turn] of cross(conditions.slice(1), BANKS, range(60))) {
    // IFF may come first in the source, though IFT has the even positions (7-63).
    const [first, second] = odd === "iff" && turn % 2 === 1 ? [odd, even] : [even, odd];
    bothWays(cases, { slots: conditionalSlots(first, second, chooser), pins }, chooser);
  }
};

const marks: Family = (cases, chooser) => {
  for (const [{ even, odd }, pins, markA, markB] of cross(conditions, BANKS, [false, true], [false, true], range(4))) {
    if (markA || markB)
      bothWays(cases, { slots: conditionalSlots(even, odd, chooser), pins }, chooser, (set) => ({
        ...set,
        markA,
        markB,
      }));
  }
};

const nops: Family = (cases, chooser) => {
  const withNops = (count: number) => (set: ExecutionSet) => ({
    members: [...set.members, ...range(count).map(() => ({ instruction: NOP, condition: "always" as const }))],
  });
  for (const [count, dalu, pins] of cross(range(MAX_SET_WORDS + 1).slice(1), range(3), BANKS, range(4))) {
    bothWays(cases, { slots: slotsOf(dalu, 0), pins }, chooser, withNops(count));
  }
};

const carryOrder: Family = (cases, chooser) => {
  const writers = DALU_FORMS.filter(({ writes }) => writes.includes("C"));
  for (const [count, agu, pins] of cross([2, 3, 4], range(AGU_UNITS + 1), BANKS, range(10))) {
    bothWays(cases, { slots: [...range(count).map(() => ({ forms: writers })), ...slotsOf(0, agu)], pins }, chooser);
  }
};

const LOOP_BODIES = [1, 2, 3, 4, 6];

/** The assembler places the marks. The bodies hold only DALU instructions, which no loop rule restricts. */
const loops: Family = (cases, chooser) => {
  for (const [sets, loop, pins] of cross(LOOP_BODIES, range(4), BANKS)) {
    const address = randomCodeAddress(chooser);
    const body = range(sets).map(() =>
      printSet(pickSet({ slots: slotsOf(1 + chooser.below(2), 0), pins }, chooser, address)),
    );
    const setUp = sets > 2 ? [`dosetup${loop} start`, `doen${loop} #5`] : [`doensh${loop} #5`];
    const source = [
      ...setUp,
      "nop",
      "nop",
      "nop",
      `loopstart${loop}`,
      `start: ${body.join("\n")}`,
      `loopend${loop}`,
      "nop",
    ].join("\n");
    const words = assemble(indented(source), { address }).sets.flatMap((set) => set.words);
    cases.encodeText(source, words, address, { feature: "loop directives" });
  }
};

const reservedPrefixes: Family = (cases, chooser) => {
  for (const prefix of [oneWord, twoWord]) {
    const codes = range(2 ** prefix.condition.length).filter((code) => !conditions.some((each) => each.code === code));
    const sizes = prefix === twoWord ? range(twoWord.pattern.words) : [];
    for (const [code, size] of [
      ...codes.map((each) => [each, prefix.pattern.words]),
      ...sizes.map((each) => [0, each]),
    ] as [number, number][]) {
      const words = [...prefix.pattern.values, ...CLOSER];
      writeField(prefix.condition, words, code);
      writeField(prefix.size, words, size);
      cases.decode(words, randomCodeAddress(chooser));
    }
  }
};

/** Every word that is a whole instruction by its length, and matches no form. */
const unknownWords: Family = (cases, chooser) => {
  const decoder = new Decoder();
  for (const word of range(2 ** WORD_BITS)) {
    if (decoder.formAt([word], 0, 1)) continue;
    const isPrefix = oneWord.pattern.matches([word]);
    // A prefix takes as many instructions as it says. NOPs alone may not have a condition of their own (7-61).
    const rest = isPrefix ? range(readField(oneWord.size, [word])).map(() => NOP_WORD) : CLOSER;
    if (!isPrefix || readField(oneWord.condition, [word]) === 0)
      cases.decode([word, ...rest], randomCodeAddress(chooser));
  }
};

export const GROUPING_FAMILIES: readonly (readonly [subject: string, page: string, Family])[] = [
  ["serial grouping", "5-7", serial],
  ["prefix grouping", "5-11 5-13", prefixed],
  ["conditional subgroups", "5-10 A-8", subgroups],
  ["loop marks", "A-8 A-9", marks],
  ["embedded NOPs", "7-60", nops],
  ["carry order", "7-11 7-61", carryOrder],
  ["loop directives", "5-27", loops],
  ["reserved prefixes", "A-8 A-9", reservedPrefixes],
  ["ISAP opcodes", "6-60", isapCases],
  ["other words", "5-51 A-8", unknownWords],
];
