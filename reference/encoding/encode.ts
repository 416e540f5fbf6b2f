import { writeField } from "../../spec/pattern.js";
import type { Condition, ConditionCode, Prefix } from "../../spec/prefixes.js";
import { spec } from "../../spec/spec.js";
import { InputError } from "../../support/input.js";
import { type Fit, fitInstruction, Misfit } from "./fit.js";
import { type ExecutionSet, isNop, MAX_SET_WORDS, type Member, NOP } from "./instruction.js";
import { isIsap } from "./isap.js";
import { type Layout, lengthOf, prefixedLayout, serialLayout } from "./layout.js";
import { AGU_UNITS, bankPlace, DALU_UNITS } from "./units.js";

/** Instructions that cannot be encoded as one set. */
export class GroupingError extends InputError {}

const { oneWord, twoWord, conditions } = spec.prefixes;
export const NOP_WORD = NOP.form.pattern.values[0]!;

function conditionCodeOf(members: readonly Member[]): ConditionCode | undefined {
  const uses = (wanted: Condition): boolean => members.some(({ condition }) => condition === wanted);
  const covers = ({ even, odd }: ConditionCode): boolean =>
    members.every(({ condition }) => condition === even || condition === odd);
  return members.length === 0
    ? conditions[0]
    : conditions.find((code) => covers(code) && uses(code.even) && uses(code.odd));
}

/** An execution set before its words are written. */
export interface Plan {
  readonly layout: Layout;
  readonly prefix: Prefix | undefined;
  readonly code: ConditionCode;
}

/** The instructions of a set that are no NOPs, and the encoding of each. */
interface Fitted {
  readonly members: readonly Member[];
  readonly fits: readonly Fit[];
}

function unitProblem(members: readonly Member[]): string | undefined {
  const dalu = members.filter(({ instruction }) => instruction.form.group === "dalu").length;
  const agu = members.length - dalu - members.filter(isIsap).length;
  if (dalu > DALU_UNITS) return `the set has ${dalu} DALU instructions, and ${DALU_UNITS} fit`;
  return agu > AGU_UNITS ? `the set has ${agu} AGU instructions, and ${AGU_UNITS} fit` : undefined;
}

const lengthProblem = (words: number): string | undefined =>
  words > MAX_SET_WORDS ? `the set needs ${words} words, and ${MAX_SET_WORDS} fit` : undefined;

/** Picks the prefix (Figure 5-3), the order and the padding, or says why there are none. */
function planOf(set: ExecutionSet, { members, fits }: Fitted): Plan | string {
  // A subgroup of NOPs alone loses its condition, unless the set has nothing else.
  const code = conditionCodeOf(members.length > 0 ? members : set.members.slice(0, 1));
  const crowded = unitProblem(members);
  if (crowded || !code) return crowded ?? "a set has at most two of the subgroups IFT, IFF and IFA";
  const nops = set.members.length - members.length;
  const high = fits.some(({ banks }) => banks.length > 0);
  // The vendor's assembler puts a mark on a lone NOP in the NOP's own word, which is a prefix.
  const marked = (set.markA || set.markB) && nops < Math.max(set.members.length, 1);
  const needsPrefix = high || marked || code.even !== "always" || members.some(isIsap);
  const serial = needsPrefix ? undefined : serialLayout(members);
  if (serial && nops === 0) return lengthProblem(lengthOf(serial)) ?? { layout: serial, prefix: undefined, code };

  // Each source NOP adds one word, and a prefix that is only there for them is the first of those (7-60).
  const prefix = high ? twoWord : oneWord;
  const embedded = serial ? nops - 1 : nops;
  const tooLong = (layout: Layout) => lengthProblem(prefix.pattern.words + lengthOf(layout) + embedded);
  const layout = serial ?? prefixedLayout(members, prefix.pattern.words, code);
  if (!layout)
    return tooLong(members) ?? `no order of the instructions meets the position rules in ${MAX_SET_WORDS} words`;
  return tooLong(layout) ?? { layout: layout.concat(Array(embedded).fill(undefined)), prefix, code };
}

function fitted(set: ExecutionSet, address: number): Fitted {
  const members = set.members.filter((member) => !isNop(member));
  const fits = members.map(({ instruction }) => {
    const result = fitInstruction(instruction, address);
    if (result instanceof Misfit) throw new InputError(`${result.explain()} in ${instruction.form.name}`);
    return result;
  });
  return { members, fits };
}

function write(set: ExecutionSet, { layout, prefix, code }: Plan, { members, fits }: Fitted): number[] {
  const words = prefix?.pattern.values.slice() ?? [];
  for (const member of layout) {
    const own = member && fits[members.indexOf(member)];
    if (!own) {
      words.push(NOP_WORD);
      continue;
    }
    const position = words.length;
    for (const word of own.words) words.push(word);
    // As the vendor's assembler does, every Type 1 word of a prefixed set has the serial bit set.
    if (prefix || member === layout[layout.length - 1]) words[position]! |= member.instruction.form.pattern.serialMask;
    for (const bank of own.banks) writeField([bankPlace(bank, position)], words, 1);
  }
  if (prefix) {
    writeField(prefix.size, words, words.length - 1);
    writeField(prefix.condition, words, code.code);
    writeField(prefix.markA, words, Number(set.markA ?? false));
    writeField(prefix.markB, words, Number(set.markB ?? false));
  }
  return words;
}

/** The words of an execution set at `address`, or why its instructions cannot be grouped. */
export function tryEncodeSet(set: ExecutionSet, address: number): number[] | string {
  const parts = fitted(set, address);
  const plan = planOf(set, parts);
  return typeof plan === "string" ? plan : write(set, plan, parts);
}

export function encodeSet(set: ExecutionSet, address: number): number[] {
  const words = tryEncodeSet(set, address);
  if (typeof words === "string") throw new GroupingError(words);
  return words;
}

/** The words of a set in a given order and with a given prefix. The position rules are left to the caller. */
export const encodePlan = (set: ExecutionSet, plan: Plan, address: number): number[] =>
  write(set, plan, fitted(set, address));
