import { lowBits, TWO_16, unsigned16 } from "../../reference/core/bits.js";
import { C, EXP, RM, SCALING, SCALING_SHIFT, Scaling, SM, T } from "../../reference/core/flags.js";
import { tryEncodeSet } from "../../reference/encoding/encode.js";
import { valueOfCode } from "../../reference/encoding/instantiate.js";
import type { ExecutionSet, Instruction } from "../../reference/encoding/instruction.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import type { Form } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";
import { BLANK, backgroundsOf, MODIFIERS, randomCodeAddress } from "../drafting/backgrounds.js";
import { Draft } from "../drafting/draft.js";
import { alignmentOf, isInRange, isLegalAlone, numberFieldOf, pickAny } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { AGU_FORMS, DALU_FORMS, Grouper } from "../drafting/sets.js";
import { BASES, EDGES, placeInBuffer } from "../semantics/buffers.js";
import { assignValues, type Recipe } from "../semantics/recipe.js";
import { Digits, type InstructionGene, type SetGene, type StateGene } from "./genes.js";

// From genes to instructions, sets and states.

/** The plainest place for code, clear of the small addresses that simple pointers have. */
export const PLAIN_ADDRESS = 0x00400000;
const MODE_BITS = [SM, RM, C, T, EXP];

export const addressFrom = (place: number): number =>
  place === 0 ? PLAIN_ADDRESS : randomCodeAddress(new Digits(place));

export function draftFrom(
  [background, modes]: StateGene,
  address: number,
  seed: number,
  endians: readonly Endian[] = ENDIANS,
): Draft {
  const chooser = new Digits(modes);
  const backgrounds = backgroundsOf(seed);
  const draft = new Draft(
    background === 0 ? BLANK : backgrounds[background % backgrounds.length]!,
    chooser.pick(endians),
  );
  draft.set("pc", address);
  const flags = MODE_BITS.reduce((sr, bit) => (chooser.oneIn(2) ? sr | bit : sr & ~bit), draft.get("sr"));
  draft.set("sr", (flags & ~SCALING) | (chooser.below(Scaling.reserved) << SCALING_SHIFT));
  return draft;
}

/** Deals a state's values out to the operands of the `index`th instruction. A group's registers take one each. */
export function valuesFor({ operands }: Instruction, [, , , values]: StateGene, index = 0): Recipe["values"] {
  const from = (first: number): number => values[(index * operands.length + first) % values.length]!;
  return operands.map((_, place) => [from(place), from(place + 1), from(place + 2)]);
}

export function instructionFrom(
  [choice, operands, a, b]: InstructionGene,
  forms: readonly Form[],
  address: number,
): Instruction | undefined {
  const form = forms[choice % forms.length]!;
  const numbers = form.operands.map((slot, place) => {
    const field = numberFieldOf(slot);
    if (!field) return 0;
    // A field takes a value's low bits, or the high word if that is where the corner is.
    const value = place % 2 === 0 ? a : b;
    const number = valueOfCode(field, lowBits(unsigned16(value) === 0 ? value / TWO_16 : value, field.places.length));
    return number - (number % alignmentOf(form, slot));
  });
  const chooser = new Digits(operands);
  const instruction = pickAny(form, chooser, address, { numbers, high: chooser.oneIn(4) ? "some" : undefined });
  return isLegalAlone(instruction) && isInRange(instruction) ? instruction : undefined;
}

/** Gives each instruction its values. Backwards, so that a register starts as its first reader wants it. */
export function prepare(draft: Draft, instructions: readonly Instruction[], state: StateGene): void {
  for (let index = instructions.length - 1; index >= 0; index--)
    assignValues(draft, instructions[index]!, { values: valuesFor(instructions[index]!, state, index) });
  for (const instruction of instructions) draft.makeLinear(instruction);
}

/** One time in two, puts a pointer that MCTL governs into a buffer. */
export function maybeBuffer(draft: Draft, instruction: Instruction, chooser: Chooser): void {
  if (!chooser.oneIn(2)) return;
  const modifier = chooser.pick(chooser.oneIn(2) ? MODIFIERS.slice(1) : MODIFIERS.slice(2, 3));
  const count = chooser.pick([1, -1, 2, 3, -5, 8]);
  placeInBuffer(draft, instruction, { modifier, count, edge: chooser.pick(EDGES), base: chooser.pick(BASES) }, chooser);
}

/** DALU forms are fewer and a set has more room for them, so they are listed more often. */
const SET_FORMS = [...DALU_FORMS, ...DALU_FORMS, ...DALU_FORMS, ...AGU_FORMS];

export interface EncodedSet extends ExecutionSet {
  readonly words: number[];
}

export const instructionsOf = ({ members }: ExecutionSet): Instruction[] =>
  members.map(({ instruction }) => instruction);

/** The instructions that can be grouped, in order. The others are left out. */
export function setFrom(
  [conditions, genes]: SetGene,
  address: number,
  accept?: (instruction: Instruction) => boolean,
): EncodedSet | undefined {
  const chooser = new Digits(conditions);
  const { even, odd } = chooser.oneIn(3) ? chooser.pick(spec.prefixes.conditions) : spec.prefixes.conditions[0]!;
  const grouper = new Grouper();
  for (const gene of genes) {
    const instruction = instructionFrom(gene, SET_FORMS, address);
    if (instruction && (accept?.(instruction) ?? true))
      grouper.join(instruction, grouper.members.length % 2 === 0 ? even : odd);
  }
  for (const taken = [...grouper.members]; taken.length > 0; taken.pop()) {
    // Source has IFA last, and the order of the source is what decides the carry.
    const members =
      even === odd ? taken : [even, odd].flatMap((each) => taken.filter(({ condition }) => condition === each));
    const words = tryEncodeSet({ members }, address);
    if (typeof words !== "string") return { members, words };
  }
  return undefined;
}
