import { conditionIn, type DecodedSet } from "../../reference/encoding/decode.js";
import { spellingsOf } from "../../reference/encoding/fit.js";
import { type Instruction, MAX_SET_WORDS } from "../../reference/encoding/instruction.js";
import { bankPlace } from "../../reference/encoding/units.js";
import type { Form } from "../../spec/form.js";
import type { RegisterChoice } from "../../spec/operands.js";
import { readField } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import type { Distinct } from "../../support/distinct.js";
import { range } from "../../support/lists.js";
import { type Bin, binOf } from "./bin.js";
import { modesOf } from "./goals.js";

// The bins that the words of a set decide, each counted for every way in which an implementation can meet them.

const USES = ["decoded", "encoded", "executed"] as const;
export type Use = (typeof USES)[number];

const { oneWord, twoWord, conditions, banks } = spec.prefixes;
const PREFIX = "prefix";

const choicesOf = (form: Form): RegisterChoice[] => [
  ...form.operands.flatMap((slot) => (slot.kind === "register" ? [slot.register] : [])),
  ...modesOf(form).flatMap(({ base }) => base ?? []),
];

const banksOf = new Map(
  spec.forms.map((form) => [form, [...new Set(choicesOf(form).flatMap(({ bank }) => bank ?? []))]]),
);

/** For each use, the bin of each register of each field. */
const REGISTER_BINS = Object.fromEntries(USES.map((use) => [use, new Map<string, Map<string, Bin>>()])) as Record<
  Use,
  Map<string, Map<string, Bin>>
>;
for (const choice of spec.forms.flatMap(choicesOf).filter(({ letter }) => letter !== "")) {
  for (const use of USES) {
    const bins = REGISTER_BINS[use].get(choice.name) ?? new Map<string, Bin>();
    REGISTER_BINS[use].set(choice.name, bins);
    for (const name of spellingsOf(choice).keys()) {
      if (!bins.has(name)) bins.set(name, binOf("operand code", choice.name, `${name} ${use}`));
    }
  }
}

export function creditRegisters({ form, operands }: Instruction, use: Use, into: Distinct): void {
  const fields = REGISTER_BINS[use];
  for (let place = 0; place < operands.length; place++) {
    const operand = operands[place]!;
    const slot = form.operands[place]!;
    const field = slot.kind === "register" ? slot.register.name : "Rn";
    const name = operand.kind === "register" ? operand.name : operand.kind === "memory" ? operand.base : undefined;
    const bin = name && fields.get(field)?.get(name);
    if (bin) into.add(bin.id);
  }
}

/** The bins of the prefix's fields for one use, by the values of those fields. */
function prefixBinsOf(use: Use) {
  const bin = (name: string): Bin => binOf("prefix field", PREFIX, `${name} ${use}`);
  const from = (least: number, most: number, nameOf: (value: number) => string): Map<number, Bin> =>
    new Map(
      range(most + 1)
        .slice(least)
        .map((value) => [value, bin(nameOf(value))]),
    );
  const sizes = (name: string, least: number): Map<number, Bin> =>
    from(least, MAX_SET_WORDS, (words) => `${name}, ${words} words`);
  const firstPosition = twoWord.pattern.words;
  // An assembler is free to choose positions.
  const positions = (bank: string): Map<number, Bin> =>
    from(
      firstPosition,
      use === "encoded" ? 0 : MAX_SET_WORDS - 1,
      (position) => `high bit ${bank} at position ${position}`,
    );
  return {
    sizes: new Map([
      [undefined, sizes("serial", 1)],
      [oneWord, sizes("one-word prefix", 1)],
      [twoWord, sizes("two-word prefix", firstPosition + 1)],
    ]),
    conditions: new Map(conditions.map((code) => [code, bin(`${code.even} and ${code.odd}`)])),
    banks: new Map([...banks.keys()].map((bank) => [bank, positions(bank)])),
    markA: bin("LPMARKA"),
    markB: bin("LPMARKB"),
  };
}

const PREFIX_BINS = new Map(USES.map((use) => [use, prefixBinsOf(use)]));

export function creditPrefix({ prefix, words, members, markA, markB }: DecodedSet, use: Use, into: Distinct): void {
  const bins = PREFIX_BINS.get(use)!;
  into.add(bins.sizes.get(prefix)!.get(words.length)!.id);
  if (prefix) into.add(bins.conditions.get(conditionIn(prefix, words)!)!.id);
  if (markA) into.add(bins.markA.id);
  if (markB) into.add(bins.markB.id);
  if (prefix !== twoWord) return;
  for (const { instruction, position } of members) {
    for (const bank of banksOf.get(instruction.form)!) {
      const bin = bins.banks.get(bank)!.get(position);
      if (bin && readField([bankPlace(bank, position)], words)) into.add(bin.id);
    }
  }
}

export const setBins = (): Bin[] =>
  [...PREFIX_BINS].flatMap(([use, { sizes, conditions, banks, markA, markB }]) => [
    ...[...REGISTER_BINS[use].values(), ...sizes.values(), conditions, ...banks.values()].flatMap((bins) => [
      ...bins.values(),
    ]),
    markA,
    markB,
  ]);

const passesTruth = (members: DecodedSet["members"]): boolean =>
  members.some(
    (writer) =>
      writer.instruction.form.writes.includes("T") &&
      members.some((other) => other !== writer && other.instruction.form.reads.includes("T")),
  );

/** What a set's grouping brings to a case. */
export function setFeatures({ members, prefix, markA, markB }: DecodedSet, into: Distinct): void {
  if (members.length > 1) into.add("parallel instructions");
  if (members.length > 1 && !prefix) into.add("serial grouping");
  if (prefix) into.add(prefix === twoWord ? "the two-word prefix" : "the one-word prefix");
  if (members.some(({ condition }) => condition !== "always")) into.add("conditional subgroups");
  if (markA || markB) into.add("loop marks");
  if (members.length > 1 && passesTruth(members)) into.add("T written and read in one set");
}
