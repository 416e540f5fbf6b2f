import type { Trait } from "../../spec/form.js";
import type { Condition } from "../../spec/prefixes.js";
import { leastCyclesOf } from "../core/bind.js";
import { type ExecutionSet, type Member, runsWhen } from "../encoding/instruction.js";
import { ISAP } from "../encoding/isap.js";
import { printInstruction } from "../syntax/print.js";
import type { Profile, Rulebook } from "./rulebook.js";
import { isInstruction, type Subject } from "./uses.js";

/** Where something stands. Code without text has an address, and 0 for its line and column. */
export interface Place {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  readonly address?: number;
  /** The address with the nearest label before it. */
  readonly where?: string;
  /** As written, if it was. */
  readonly text?: string;
}

/** Says where the set at an address, or one of its members, came from. */
export type Locate = (address: number, member?: Member) => Place;
export const unwritten: Locate = (address) => ({ line: 0, column: 0, address });

/** An instruction or a loop mark, in one place of a program. */
export interface Item {
  readonly subject: Subject;
  readonly condition: Condition;
  readonly profile: Profile;
  readonly place: Place;
}

export function itemOf(book: Rulebook, subject: Subject, condition: Condition, place: Place): Item {
  if (isInstruction(subject) && subject.form === ISAP)
    return itemOf(book, { form: "ISAP-OPCODE" }, condition, {
      ...place,
      text: place.text ?? printInstruction(subject),
    });
  return { subject, condition, profile: book.profileOf(subject, condition), place };
}

export function itemsOf(
  book: Rulebook,
  { members, markA, markB }: ExecutionSet,
  placeOf: (member?: Member) => Place,
): Item[] {
  const items = members.map((member) => itemOf(book, member.instruction, member.condition, placeOf(member)));
  if (markA) items.push(itemOf(book, { form: "LPMARKA" }, "always", placeOf()));
  if (markB) items.push(itemOf(book, { form: "LPMARKB" }, "always", placeOf()));
  return items;
}

export const has = ({ subject }: Item, trait: Trait): boolean =>
  isInstruction(subject) && subject.form.traits.has(trait);

export const isNamed = ({ subject }: Item, mnemonic: string): boolean =>
  isInstruction(subject) && subject.form.mnemonic === mnemonic;

/** Whether it has any effect for a value of T, by its IFc and by its own condition. */
export const actsWhen = (item: Item, t: boolean): boolean =>
  runsWhen(item.condition, t) && !has(item, t ? "if-false" : "if-true");

export const cyclesOf = ({ subject }: Item): number => (isInstruction(subject) ? leastCyclesOf(subject) : 1);

export const slowest = (items: readonly Item[]): number =>
  items.reduce((most, item) => Math.max(most, cyclesOf(item)), 1);

export const isLoopInstruction = ({ subject }: Item): boolean =>
  isInstruction(subject) && subject.form.group === "loop";

/** The loop that a DOENn or DOENSHn enables. */
export function enabledBy({ subject }: Item): { index: number; short: boolean } | undefined {
  if (!isInstruction(subject) || subject.loop === undefined || !subject.form.writes.includes("LFn")) return undefined;
  return { index: subject.loop, short: subject.form.writes.includes("SLF") };
}

/** The address that a change of flow or a DOSETUPn names. */
export function targetOf({ subject }: Item): number | undefined {
  return isInstruction(subject) ? subject.operands.find((operand) => operand.kind === "target")?.address : undefined;
}
