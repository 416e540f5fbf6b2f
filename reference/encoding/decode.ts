import { type Standing, weakest } from "../../spec/evidence.js";
import type { Form } from "../../spec/form.js";
import type { Choice, NumberField } from "../../spec/operands.js";
import { readField, WORD_BYTES } from "../../spec/pattern.js";
import type { Condition, ConditionCode, Prefix } from "../../spec/prefixes.js";
import { spec } from "../../spec/spec.js";
import { hex16 } from "../../support/hex.js";
import { range, sumBy } from "../../support/lists.js";
import { BYTE_MASK } from "../../support/sizes.js";
import { type Basis, FIRM, restingOn, witnessed } from "./basis.js";
import { NOP_WORD } from "./encode.js";
import { type FieldSource, instantiate, valueOfCode } from "./instantiate.js";
import { type ExecutionSet, MAX_SET_WORDS, type Member } from "./instruction.js";
import { ISAP } from "./isap.js";
import { highName } from "./names.js";
import { bankPlace, claimsOf } from "./units.js";

export interface DecodedMember extends Member {
  /** Of the instruction's first word in the set. */
  readonly position: number;
}

/** An execution set as memory holds it. Its members are in word order, without NOPs. */
export interface DecodedSet extends ExecutionSet, Basis {
  readonly illegal?: undefined;
  readonly members: readonly DecodedMember[];
  readonly address: number;
  readonly words: readonly number[];
  readonly prefix: Prefix | undefined;
}

/** Words that are no valid set. */
export interface IllegalSet extends Basis {
  /** The reason. */
  readonly illegal: string;
}

const { oneWord, twoWord, conditions, banks } = spec.prefixes;
const illegal = (reason: string, point: string, basis = FIRM): IllegalSet => ({
  illegal: reason,
  ...restingOn(basis, point),
});
const CUT_SHORT = illegal("the words end inside the set", "reserved-prefix");

const KIND_SHIFT = 14;
const CONTINUES = 0b00;
const LAST_EXTENSION = 0b10;
const MIDDLE_EXTENSION = 0b001;

/** A first word of several looks like a Type 1 word that continues the set. Only the words after it tell. */
function lengthAt(words: ArrayLike<number>, position: number, end: number): number {
  if (words[position]! >> KIND_SHIFT !== CONTINUES || position + 1 >= end) return 1;
  const second = words[position + 1]!;
  if (second >> KIND_SHIFT === LAST_EXTENSION) return 2;
  const third = position + 2 < end ? words[position + 2]! : 0;
  return second >> (KIND_SHIFT - 1) === MIDDLE_EXTENSION && third >> KIND_SHIFT === LAST_EXTENSION ? 3 : 1;
}

const isapAt = (words: ArrayLike<number>, position: number, length: number): Form | undefined =>
  length === ISAP.pattern.words && ISAP.pattern.matches(words, position) ? ISAP : undefined;

/** Reads the fields of one instruction, and keeps the standing of what it read. */
class FieldReader implements FieldSource {
  problem: readonly [reason: string, point: string] | undefined;
  standing: Standing;
  banksUsed = 0;

  constructor(
    private readonly form: Form,
    private readonly words: ArrayLike<number>,
    private readonly position: number,
    private readonly banked: boolean,
  ) {
    this.standing = form.standing;
  }

  code({ name, places, values, standings }: Choice<unknown>): number {
    const code = readField(places, this.words, this.position);
    this.standing = weakest(this.standing, standings[code]!);
    if (values[code] === undefined)
      this.problem ??= [`${name} has a reserved code in ${this.form.name}`, "reserved-code"];
    return code;
  }

  isHigh(bank: string, name: string): boolean {
    if (!this.banked || !readField([bankPlace(bank, this.position)], this.words)) return false;
    this.banksUsed++;
    this.standing = weakest(this.standing, this.form.banksStanding);
    if (!highName(name)) this.problem ??= [`${name} has no high bank`, "no-high-bank"];
    return true;
  }

  number(field: NumberField): number {
    this.standing = weakest(this.standing, field.standing);
    return valueOfCode(field, readField(field.places, this.words, this.position));
  }
}

const CONDITIONS = range(2 ** oneWord.condition.length).map((wanted) => conditions.find(({ code }) => code === wanted));

/** The conditions that a prefix gives, unless its code is reserved. */
export function conditionIn(prefix: Prefix | undefined, words: readonly number[]): ConditionCode | undefined {
  return CONDITIONS[prefix ? readField(prefix.condition, words) : 0];
}

const BANK_PLACES = [...banks.values()].flat();
const banksSetIn = (words: readonly number[]): number =>
  sumBy(BANK_PLACES, ({ word, bit }) => (words[word]! >> bit) & 1);

const HIGH_BYTE = 8;
const keyOf = (length: number, first: number): number => (length << HIGH_BYTE) | (first >> HIGH_BYTE);

/** A form, with the fixed bits of its first word at hand. */
interface Candidate {
  readonly mask: number;
  readonly value: number;
  readonly form: Form;
}
const NO_CANDIDATES: readonly Candidate[] = [];

export class Decoder {
  /** By length, then by the first word's high byte. */
  private readonly candidates = new Array<Candidate[] | undefined>((MAX_SET_WORDS + 1) << HIGH_BYTE).fill(undefined);

  constructor(forms: readonly Form[] = spec.forms) {
    for (const form of forms) {
      const { words, masks, values } = form.pattern;
      const candidate = { mask: masks[0]!, value: values[0]!, form };
      const free = (~candidate.mask >> HIGH_BYTE) & BYTE_MASK;
      // This counts through all values of the free bits, and then comes to 0 again.
      let bits = 0;
      do {
        const key = keyOf(words, candidate.value) | bits;
        this.candidates[key] ??= [];
        this.candidates[key].push(candidate);
        bits = (bits - free) & free;
      } while (bits !== 0);
    }
  }

  /** The form of the instruction of `length` words at a position. */
  formAt(words: ArrayLike<number>, position: number, length: number): Form | undefined {
    const first = words[position]!;
    for (const { mask, value, form } of this.candidates[keyOf(length, first)] ?? NO_CANDIDATES)
      if ((first & mask) === value && (length === 1 || form.pattern.matches(words, position))) return form;
    return undefined;
  }

  /** Decodes the execution set that `words` begin with. */
  decode(words: readonly number[], address: number): DecodedSet | IllegalSet {
    if (words.length === 0) return CUT_SHORT;
    const prefix = oneWord.pattern.matches(words) ? oneWord : twoWord.pattern.matches(words) ? twoWord : undefined;
    const size = prefix ? readField(prefix.size, words) + 1 : Math.min(words.length, MAX_SET_WORDS);
    const code = conditionIn(prefix, words);
    if (!code) return illegal("the prefix has a reserved condition", "reserved-prefix");
    if (prefix === twoWord && size <= twoWord.pattern.words)
      return illegal("the prefix has a reserved size", "reserved-prefix");
    if (size > words.length) return CUT_SHORT;

    const members: DecodedMember[] = [];
    let basis = FIRM;
    let position = prefix?.pattern.words ?? 0;
    let claims = 0;
    let banksUsed = 0;
    for (let ended = position === size; !ended; ) {
      if (position === size) return illegal("the serial set does not end", "reserved-prefix");
      const length = lengthAt(words, position, size);
      const first = words[position]!;
      if (!prefix || first !== NOP_WORD) {
        const form = this.formAt(words, position, length) ?? (prefix && isapAt(words, position, length));
        if (!form) return illegal(`$${hex16(first)} is no known instruction`, "unknown-word");
        if (prefix && form.pattern.serialMask & ~first) basis = restingOn(basis, "serial-bit-after-prefix");
        const reader = new FieldReader(form, words, position, prefix === twoWord);
        const condition: Condition = position % 2 === 0 ? code.even : code.odd;
        members.push({ instruction: instantiate(form, reader, address), condition, position });
        basis = witnessed(basis, reader.standing);
        if (reader.problem) return illegal(...reader.problem, basis);
        const claim = claimsOf(form, position);
        if (claims & claim) return illegal(`${form.mnemonic} breaks the position rules`, "grouping-error");
        claims |= claim;
        banksUsed += reader.banksUsed;
      }
      position += length;
      ended = prefix ? position === size : length > 1 || first >> KIND_SHIFT !== CONTINUES;
    }
    if (prefix === twoWord && banksSetIn(words) > banksUsed) basis = restingOn(basis, "idle-bank-bit");
    const markA = prefix !== undefined && readField(prefix.markA, words) === 1;
    const markB = prefix !== undefined && readField(prefix.markB, words) === 1;
    const { standing, points } = basis;
    return { members, markA, markB, address, words: words.slice(0, position), prefix, standing, points };
  }
}

const decoder = new Decoder();

export const decodeSet = (words: readonly number[], address: number): DecodedSet | IllegalSet =>
  decoder.decode(words, address);

/** The sets that follow each other in some words, up to `most` of them, and why the words after those are none. */
export function decodeSets(
  words: readonly number[],
  address: number,
  most = words.length,
): { sets: DecodedSet[]; illegal?: string } {
  const sets: DecodedSet[] = [];
  for (let at = 0; at < words.length && sets.length < most; ) {
    const set = decodeSet(words.slice(at, at + MAX_SET_WORDS), address + at * WORD_BYTES);
    if (set.illegal !== undefined) return { sets, illegal: set.illegal };
    sets.push(set);
    at += set.words.length;
  }
  return { sets };
}
