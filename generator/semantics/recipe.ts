import { Vector } from "../../reference/core/sequencer.js";
import { LOOPS } from "../../reference/encoding/effects.js";
import { type Instruction, NOP, unconditional } from "../../reference/encoding/instruction.js";
import { isDataRegister, registersIn, tagOf } from "../../reference/encoding/names.js";
import type { Endian } from "../../spec/endian.js";
import type { Form } from "../../spec/form.js";
import { formNamed, registerNamed } from "../../spec/spec.js";
import { randomCodeAddress } from "../drafting/backgrounds.js";
import { randomData } from "../drafting/corners.js";
import { type Draft, type Written, writtenAt } from "../drafting/draft.js";
import { type Pins, pickInstruction, registersByPlace } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { STICKY_BITS } from "../oracle/affect.js";

/** What one case is about. All that it leaves out is random. */
export interface Recipe {
  readonly pins?: Pins;
  /** Which operands to accept. Without it, operands name different registers where they can. */
  readonly accept?: (instruction: Instruction) => boolean;
  /** The values of register and memory operands, by place. A group's registers take one each. */
  readonly values?: Readonly<Record<number, number | readonly number[]>>;
  /** Status bits, and `Ln` for the tags of all data operands. */
  readonly bits?: Readonly<Record<string, boolean>>;
  readonly endian?: Endian;
  /** Has the last word on the state. */
  readonly finish?: (draft: Draft, instruction: Instruction, chooser: Chooser) => void;
}

const DISTINCT_TRIES = 40;

export const repeatsOperand = ({ operands }: Form, place: number): boolean =>
  operands[place]!.name === operands[place - 1]?.name;

/** Two operands of one name, as in `Da,Da,Dn`, cannot help sharing a register. */
function namesDiffer(instruction: Instruction): boolean {
  const names: string[] = [];
  for (const [place, own] of registersByPlace(instruction).entries())
    if (!repeatsOperand(instruction.form, place)) names.push(...own);
  return names.every((name, index) => names.indexOf(name) === index);
}

/** The operand whose value comes from memory: a memory operand that is read, or the register of a pop. */
export const loadedPlaceOf = (form: Form): number =>
  form.reads.includes("stack")
    ? form.operands.length - 1
    : form.operands.findIndex((slot, place) => slot.kind === "memory" && form.reads.includes(place));

/** Sets the registers and the memory that an instruction reads. */
export function assignValues(draft: Draft, instruction: Instruction, { values, bits }: Recipe): void {
  const { form, operands } = instruction;
  const loadedPlace = loadedPlaceOf(form);
  // Backwards, so that a register named twice keeps the value of its first place.
  for (let place = operands.length - 1; place >= 0; place--) {
    const operand = operands[place]!;
    const given = values?.[place];
    const list = typeof given === "number" ? [given] : (given ?? []);
    const isLoaded = place === loadedPlace;
    if (isLoaded) draft.loads.push(...list);
    if (operand.kind !== "register" || operand.name === "pc") continue;
    for (const [index, name] of registersIn(operand.name).entries()) {
      const value = isLoaded ? undefined : list[index % list.length];
      if (value !== undefined) draft.set(name, value);
      if (isDataRegister(name) && bits?.Ln !== undefined) draft.set(tagOf(name), Number(bits.Ln));
      if (form.traits.has("cof")) draft.set(name, draft.get(name) & registerNamed("pc").mask);
    }
  }
}

/** Makes one loop the active one. Those around it stay as they are. */
export function activateLoop(draft: Draft, active: number): void {
  for (const loop of LOOPS.slice(active)) draft.setBit(`LF${loop}`, loop === active);
}

const BRANCH = formNamed("BRA <label");
/** It is allowed in any slot, changes no flag, and has a firm cycle count. */
const SLOT_FILLER = formNamed("SXT.B Da,Dn");
/** Long enough for any core to take an imprecise exception, which usually takes four sets. */
const WAITING_STEPS = 24;

/** Waits in a loop, here and at every vector, so that the outcome is the same whenever the exception comes. */
export function awaitException(draft: Draft): void {
  const spin = (): void =>
    draft.add(unconditional({ form: BRANCH, operands: [{ kind: "target", address: draft.address }] }));
  spin();
  for (const vector of Object.values(Vector)) {
    draft.org(draft.get("vba") + vector);
    spin();
  }
  draft.steps = WAITING_STEPS;
}

/** Gives the instruction what it needs to be defined: a frame to return to, a loop to leave, a slot to run. */
function addSurroundings(draft: Draft, instruction: Instruction, chooser: Chooser): void {
  const { traits, writes } = instruction.form;
  if (writes.includes("SR")) draft.loads.push(chooser.next() & registerNamed("sr").mask);
  if (traits.has("return")) draft.loads.push(randomCodeAddress(chooser));
  if (writes.includes("ILIN")) awaitException(draft);
  // Some jumps may not end a section (7-17).
  if (traits.has("cof") && !traits.has("delayed")) draft.add(unconditional(NOP));
  if (!traits.has("delayed")) return;
  draft.add(unconditional(pickInstruction(SLOT_FILLER, chooser, draft.address)!));
  draft.steps++;
}

/** A target must start a set. */
function jumpsIntoItself({ form, operands }: Instruction, address: number): boolean {
  const [target] = operands;
  return target?.kind === "target" && target.address > address && target.address < address + 2 * form.pattern.words;
}

/** Puts an instruction into a draft, with the state that a recipe asks for. */
export function follow(
  recipe: Recipe,
  draft: Draft,
  instruction: Instruction,
  chooser: Chooser,
  written: Written = writtenAt(unconditional(instruction), draft.address),
): Draft | undefined {
  const { form } = instruction;
  if (jumpsIntoItself(instruction, draft.address)) return undefined;
  // A sticky bit that starts as 1 hides what the instruction does to it.
  for (const bit of STICKY_BITS) if (form.writes.includes(bit) && !chooser.oneIn(8)) draft.setBit(bit, false);
  if (form.reads.includes("LFn")) activateLoop(draft, chooser.pick(LOOPS));
  for (const bit in recipe.bits) if (bit !== "Ln") draft.setBit(bit, recipe.bits[bit]!);
  // OVE may be 1 wherever DOVF cannot change from 0 to 1.
  const mayOverflow = form.group === "dalu" || form.writes.includes("S");
  if (!mayOverflow || draft.has("DOVF")) draft.setBit("OVE", chooser.oneIn(2));
  assignValues(draft, instruction, recipe);
  draft.makeLinear(instruction);
  recipe.finish?.(draft, instruction, chooser);
  addSurroundings(draft.addWritten(written), instruction, chooser);
  return draft;
}

/** Gives nothing when the form has no legal instruction that fits the recipe. */
export function draftOf(form: Form, recipe: Recipe, draft: Draft, chooser: Chooser): Draft | undefined {
  const pick = (accept?: Recipe["accept"], tries?: number) =>
    pickInstruction(form, chooser, draft.address, recipe.pins, accept, tries);
  const instruction = recipe.accept ? pick(recipe.accept) : (pick(namesDiffer, DISTINCT_TRIES) ?? pick());
  if (!instruction) return undefined;
  for (const names of registersByPlace(instruction)) {
    for (const name of names) if (isDataRegister(name)) draft.set(name, randomData(chooser));
  }
  return follow(recipe, draft, instruction, chooser);
}
