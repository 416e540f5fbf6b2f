import { effectsOf } from "../../reference/encoding/effects.js";
import { tryEncodeSet } from "../../reference/encoding/encode.js";
import type { ExecutionSet, Instruction, Member } from "../../reference/encoding/instruction.js";
import { isDataRegister, isTag } from "../../reference/encoding/names.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import type { Form } from "../../spec/form.js";
import type { Condition } from "../../spec/prefixes.js";
import { spec } from "../../spec/spec.js";
import { range } from "../../support/lists.js";
import { isInRange, type Pins, pickInstruction } from "./picker.js";
import type { Chooser } from "./random.js";

// Random execution sets that are legal by construction: they keep well inside the grouping rules, without asking the
// checker, so that the two can be held against each other.

/** Forms that work on data alone, and have firm opcodes. */
const PLAIN = spec.forms.filter(
  ({ group, standing }) => ["dalu", "address", "move", "bit-mask"].includes(group) && standing === "firm",
);
export const DALU_FORMS: readonly Form[] = PLAIN.filter(({ group }) => group === "dalu");
export const AGU_FORMS: readonly Form[] = PLAIN.filter(({ group }) => group !== "dalu");

const SHARED_BITS = ["C", "S", "DOVF"];
const MOST_SOURCE_USES = 4;
const MOST_EXTENSION_WORDS = 2;

const count = (names: readonly string[], wanted: string): number =>
  names.reduce((sum, name) => sum + Number(name === wanted), 0);

/** A set in the making, and what its instructions have taken. */
export class Grouper {
  readonly members: Member[] = [];
  private readonly read: string[] = [];
  private readonly written: string[] = [];
  /** The AGU registers that a move reads as data, which nothing else may read or write (A.4). */
  private readonly moved: string[] = [];
  private extensionWords = 0;
  private dalu = 0;
  private hasBitMask = false;

  /** Adds the instruction if it conflicts with none so far. Whether the set has an encoding is left to the caller. */
  join(instruction: Instruction, condition: Condition): boolean {
    const { group, pattern } = instruction.form;
    const hasUnit = group === "dalu" ? this.dalu < DALU_UNITS : this.members.length - this.dalu < AGU_UNITS;
    const extensionWords = this.extensionWords + pattern.words - 1;
    if (!hasUnit || extensionWords > MOST_EXTENSION_WORDS || (group === "bit-mask" && this.hasBitMask)) return false;
    const { reads, writes, updated } = effectsOf(instruction);
    if (!reads.isGeneral || !writes.isGeneral) return false;
    const written = [...writes.registers];
    for (const bit of writes.bits) if (!SHARED_BITS.includes(bit)) written.push(bit);
    if (updated) written.push(updated);
    const isMoved = (name: string): boolean => group !== "address" && !isDataRegister(name) && !isTag(name);
    const mayRead = (name: string): boolean =>
      !this.moved.includes(name) &&
      (isMoved(name)
        ? !this.read.includes(name) && !this.written.includes(name)
        : count(this.read, name) + count(reads.registers, name) <= MOST_SOURCE_USES);
    const mayWrite = (name: string): boolean => !this.written.includes(name) && !this.moved.includes(name);
    if (!reads.registers.every(mayRead) || !written.every(mayWrite)) return false;
    this.members.push({ instruction, condition });
    for (const name of reads.registers) (isMoved(name) ? this.moved : this.read).push(name);
    for (const name of written) this.written.push(name);
    this.extensionWords = extensionWords;
    this.dalu += Number(group === "dalu");
    this.hasBitMask ||= group === "bit-mask";
    return true;
  }
}

export const isEncodable = (set: ExecutionSet, address: number): boolean =>
  typeof tryEncodeSet(set, address) !== "string";

export interface SetPlan {
  /** For each instruction, the forms to choose from and its condition. */
  readonly slots: readonly { readonly forms: readonly Form[]; readonly condition?: Condition }[];
  readonly pins?: Pins;
  /** A further test of each instruction, given those before it. */
  readonly accept?: (instruction: Instruction, before: readonly Member[]) => boolean;
}

/** The slots of so many DALU and AGU instructions. */
export const slotsOf = (dalu: number, agu: number, condition?: Condition): SetPlan["slots"] => [
  ...range(dalu).map(() => ({ forms: DALU_FORMS, condition })),
  ...range(agu).map(() => ({ forms: AGU_FORMS, condition })),
];

export const FULL_SET = slotsOf(DALU_UNITS, AGU_UNITS);

const TRIES = 2000;
const TRIES_FOR_ONE = 20;

export function pickSet({ slots, pins, accept }: SetPlan, chooser: Chooser, address: number): ExecutionSet {
  // The first instructions can leave no room for the last, and then it starts again.
  for (let left = TRIES; left > 0; left--) {
    const grouper = new Grouper();
    const { members } = grouper;
    const fill = ({ forms, condition = "always" }: SetPlan["slots"][number]): boolean => {
      const joins = (instruction: Instruction): boolean =>
        isInRange(instruction) && (accept?.(instruction, members) ?? true) && grouper.join(instruction, condition);
      return range(TRIES_FOR_ONE).some(() => pickInstruction(chooser.pick(forms), chooser, address, pins, joins, 2));
    };
    if (slots.every(fill) && isEncodable({ members }, address)) return { members };
  }
  throw new Error("no legal set fits the plan");
}

/** The ways to put conditions on a set, each with as many instructions as its subgroups can hold. */
export function conditionalSlots(even: Condition, odd: Condition, chooser: Chooser): SetPlan["slots"] {
  const some = (dalu: number, agu: number, condition: Condition): SetPlan["slots"] => {
    const daluCount = chooser.below(dalu + 1);
    return slotsOf(daluCount, daluCount === 0 ? 1 : chooser.below(agu + 1), condition);
  };
  if (even === odd) return some(DALU_UNITS, AGU_UNITS, even);
  return [even, odd].flatMap((condition) => some(DALU_UNITS / 2, AGU_UNITS / 2, condition));
}
