import { WORD_MASK } from "../../reference/core/bits.js";
import { spellWith } from "../../reference/encoding/aliases.js";
import { FIRM, restingOn } from "../../reference/encoding/basis.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { encodePlan, encodeSet } from "../../reference/encoding/encode.js";
import { spellingsOf } from "../../reference/encoding/fit.js";
import { valueOfCode } from "../../reference/encoding/instantiate.js";
import { type Instruction, MAX_SET_WORDS, unconditional } from "../../reference/encoding/instruction.js";
import { isHighName } from "../../reference/encoding/names.js";
import { forbiddenOperand, type Size, select } from "../../reference/encoding/select.js";
import { mnemonicOf, spell } from "../../reference/syntax/print.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { type Alias, type Form, stemOf } from "../../spec/form.js";
import type { Choice } from "../../spec/operands.js";
import { type Pattern, writeField } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { range } from "../../support/lists.js";
import { randomCodeAddress } from "../drafting/backgrounds.js";
import { boundaryValues } from "../drafting/corners.js";
import {
  alignmentOf,
  isInRange,
  isLegalAlone,
  mergePins,
  numberFieldOf,
  type Pins,
  pickInstruction,
  pinCode,
  pinRegister,
  registerChoiceOf,
  validCodes,
} from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { type EncodingCases, isFairToDecode } from "./cases.js";

/** It can end a serial set after any Type 1 instruction: none of those writes N3, and it takes the other AGU. */
export const CLOSER = encodeSet(parseSet("asla n3", 0), 0);
/** Words after the set, which a decoder must leave alone. */
const RUN_ON = encodeSet(parseSet("inc d0  move.l #1,r0", 0), 0);

/** Every first word that has the pattern's fixed bits. */
function* firstWordsOf({ masks, values }: Pattern): Generator<number> {
  const free = ~masks[0]! & WORD_MASK;
  for (let bits = 0; ; bits = (bits - free) & free) {
    yield values[0]! | bits;
    if (bits === free) return;
  }
}

function bothWays(
  cases: EncodingCases,
  words: readonly number[],
  chooser: Chooser,
  address = randomCodeAddress(chooser),
): void {
  const set = decodeSet(words, address);
  const instructions = set.illegal === undefined ? set.members.map((member) => member.instruction) : [];
  if (instructions.some((instruction) => forbiddenOperand(instruction))) return;
  cases.decode(chooser.oneIn(2) ? [...words, ...RUN_ON] : words, address, set);
  if (set.illegal === undefined && instructions.length === 1 && isLegalAlone(instructions[0]!))
    cases.encode(set, address);
}

function oneWordCases(cases: EncodingCases, { pattern }: Form, chooser: Chooser): void {
  for (const word of firstWordsOf(pattern)) {
    const continues = pattern.serialMask !== 0 && (word & pattern.serialMask) === 0;
    bothWays(cases, continues ? [word, ...CLOSER] : [word], chooser);
  }
}

const choicesOf = (form: Form): Choice<unknown>[] =>
  [...form.operands.map(registerChoiceOf), form.loop]
    .filter((choice) => choice !== undefined)
    .filter(({ letter }) => letter !== "");

/** Every code of every field, a walking 1 and a walking 0 through every number, and each number's boundaries. */
function sweepOf(form: Form): Pins[] {
  const numbers = form.operands.flatMap((slot, place) => {
    const field = numberFieldOf(slot);
    if (!field) return [];
    const alignment = alignmentOf(form, slot);
    const walking = range(field.places.length).flatMap((bit) => [2 ** bit, 2 ** field.places.length - 1 - 2 ** bit]);
    const values = [...boundaryValues(field, alignment), ...walking.map((code) => valueOfCode(field, code))];
    return [...new Set(values.map((value) => value - (value & (alignment - 1))))].map((value) => ({
      numbers: { [place]: value },
    }));
  });
  return [...choicesOf(form).flatMap((choice) => validCodes(choice).map((code) => pinCode(choice, code))), ...numbers];
}

function longerCases(cases: EncodingCases, form: Form, chooser: Chooser): void {
  for (const pins of sweepOf(form)) {
    const address = randomCodeAddress(chooser);
    const inRange = pickInstruction(form, chooser, address, pins, isInRange);
    const words = encodeSet(unconditional(inRange ?? pickInstruction(form, chooser, address, pins)!), address);
    if (inRange) bothWays(cases, words, chooser, address);
    else cases.decode(words, address);
  }
  for (const choice of choicesOf(form)) {
    for (const code of range(choice.values.length).filter((each) => choice.values[each] === undefined)) {
      const words = [...form.pattern.values];
      writeField(choice.places, words, code);
      cases.decode(words, randomCodeAddress(chooser));
    }
  }
}

/** Words to follow a flipped instruction, as the flip can change its length or make it go on. */
const PADDING = range(MAX_SET_WORDS).flatMap(() => CLOSER);
const FLIP_TRIES = 8;

/** Words that differ from the form in one fixed bit. Whatever they are, they are not this form. */
function neighbourCases(cases: EncodingCases, form: Form, chooser: Chooser): void {
  for (const { word, bit } of form.pattern.placesOf("01")) {
    const address = randomCodeAddress(chooser);
    const flipped = (instruction: Instruction): number[] => {
      const words = [...encodeSet(unconditional(instruction), address), ...PADDING].slice(0, MAX_SET_WORDS);
      return words.with(word, words[word]! ^ (1 << bit));
    };
    const instruction = pickInstruction(
      form,
      chooser,
      address,
      {},
      (each) => isFairToDecode(flipped(each), address),
      FLIP_TRIES,
    );
    if (instruction) cases.decode(flipped(instruction), address);
  }
}

/** Each high-bank bit of the form alone, at every word position, all of them together, and each high register. */
function bankCases(cases: EncodingCases, form: Form, chooser: Chooser): void {
  const { twoWord: prefix, conditions } = spec.prefixes;
  const banks = form.operands.flatMap((slot) => registerChoiceOf(slot)?.bank ?? []);
  const variants: Pins[] = banks.map((bank) => ({ banks: { [bank]: true } }));
  for (const pins of banks.length > 1 ? [...variants, { high: "all" } as const] : variants) {
    for (const pads of range(MAX_SET_WORDS - prefix.pattern.words - form.pattern.words + 1)) {
      const address = randomCodeAddress(chooser);
      const needsPrefix = (each: Instruction): boolean =>
        isInRange(each) && encodeSet(unconditional(each), address).length > form.pattern.words;
      const instruction = pickInstruction(form, chooser, address, pins, needsPrefix);
      if (!instruction) continue;
      const set = unconditional(instruction);
      const layout = [...range(pads).map(() => undefined), ...set.members];
      cases.decode(encodePlan(set, { layout, prefix, code: conditions[0]! }, address), address);
      if (pads === 0) cases.encode(set, address);
    }
  }
  for (const choice of form.operands.flatMap((slot) => registerChoiceOf(slot) ?? [])) {
    for (const name of [...spellingsOf(choice).keys()].filter(isHighName)) {
      const address = randomCodeAddress(chooser);
      const instruction = pickInstruction(form, chooser, address, pinRegister(choice, name), isInRange);
      if (instruction) bothWays(cases, encodeSet(unconditional(instruction), address), chooser, address);
    }
  }
}

/** Where a value fits a short and a long form, `<` and `>` must pick between them. */
function sizeCases(cases: EncodingCases, form: Form, chooser: Chooser): void {
  for (const [place, slot] of form.operands.entries()) {
    if ((slot.kind !== "immediate" && slot.kind !== "target") || form.operands.filter(numberFieldOf).length > 1)
      continue;
    for (const value of boundaryValues(slot.number, alignmentOf(form, slot))) {
      const address = randomCodeAddress(chooser);
      const instruction = pickInstruction(form, chooser, address, { numbers: { [place]: value } })!;
      const mnemonic = mnemonicOf(instruction);
      const long = select(mnemonic, instruction.operands, address, { size: ">" });
      if (long.form.pattern.words === form.pattern.words) continue;
      const basis = slot.kind === "target" ? FIRM : restingOn(FIRM, "immediate-size");
      for (const [size, sized] of [
        ["<", instruction],
        [">", long],
      ] as [Size, Instruction][]) {
        const options = { sized: true, basis, feature: "short and long forms" } as const;
        cases.encodeText(
          spell(mnemonic, sized.operands, { size }),
          encodeSet(unconditional(sized), address),
          address,
          options,
        );
      }
    }
  }
}

export function formCases(cases: EncodingCases, form: Form, chooser: Chooser): void {
  (form.pattern.words === 1 ? oneWordCases : longerCases)(cases, form, chooser);
  neighbourCases(cases, form, chooser);
  bankCases(cases, form, chooser);
  sizeCases(cases, form, chooser);
}

const ALIAS_CASES = 24;

export function aliasCases(cases: EncodingCases, alias: Alias, chooser: Chooser): void {
  const constants = alias.operands.flatMap((source, place) => ("constant" in source ? [[place, source.constant]] : []));
  for (const index of range(ALIAS_CASES)) {
    const address = randomCodeAddress(chooser);
    const pins = mergePins({ numbers: Object.fromEntries(constants) }, index % 4 === 3 ? { high: "all" } : {});
    const instruction = pickInstruction(
      alias.form,
      chooser,
      address,
      pins,
      (each) => spellWith(alias, each) !== undefined,
    );
    if (!instruction) continue;
    const source = spell(stemOf(alias.mnemonic), spellWith(alias, instruction)!, {
      isMask: alias.group === "bit-mask",
    });
    cases.encodeText(source, encodeSet(unconditional(instruction), address), address, {
      feature: `alias ${alias.mnemonic}`,
    });
  }
}
