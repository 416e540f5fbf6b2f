import { SLOT_BYTES } from "../../../reference/core/stack.js";
import { LOOPS } from "../../../reference/encoding/effects.js";
import { fitInstruction, Misfit, spellingsOf } from "../../../reference/encoding/fit.js";
import { valueOfCode } from "../../../reference/encoding/instantiate.js";
import type { ExecutionSet, Instruction, MemoryOperand, Operand } from "../../../reference/encoding/instruction.js";
import { BANK_SIZE } from "../../../reference/encoding/names.js";
import { AGU_UNITS, DALU_UNITS } from "../../../reference/encoding/units.js";
import type { Form } from "../../../spec/form.js";
import type { AddressMode, FormOperand, NumberField, RegisterChoice } from "../../../spec/operands.js";
import type { Condition } from "../../../spec/prefixes.js";
import { registersOfFamily } from "../../../spec/spec.js";
import { FIRM_FORMS } from "../../coverage/ways.js";
import { boundaryValues } from "../../drafting/corners.js";
import { hasFirmBanks, isInRange, isLegalAlone, validCodes } from "../../drafting/picker.js";
import type { Chooser } from "../../drafting/random.js";
import { AGU_FORMS, DALU_FORMS, Grouper, isEncodable } from "../../drafting/sets.js";
import { WIDTHS } from "./cast.js";
import { BUFFER_SIZES, type Scene, WINDOW_BYTES } from "./scene.js";
import { anyLong } from "./values.js";

// Random instructions on the registers of a cast, whose accesses are aligned and start out within the window.

/** The operands that are not left to chance, by place. */
export type Given = Readonly<Record<number, Operand | undefined>>;

const writesControl = ({ operands, writes }: Form): boolean =>
  operands.some(
    (slot, place) =>
      writes.includes(place) &&
      slot.kind === "register" &&
      !slot.register.values.some((name) => /^[drn]\d/.test(name ?? "")),
  );

/** The forms that may stand anywhere in a random program. */
export const DATA_FORMS: readonly Form[] = [...DALU_FORMS, ...AGU_FORMS].filter(
  (form) => FIRM_FORMS.includes(form) && !writesControl(form),
);
export const needsLowMemory = ({ operands }: Form): boolean => operands.some(({ name }) => name === "(a16)");

const LOW_DATA = registersOfFamily("d").slice(0, BANK_SIZE);
const CONTROLS = ["sr", "mctl", "osp"];
const [TRIES, TRIES_IN_CAST] = [12, 6];
const LONGEST_DISPLACEMENT = Math.min(...BUFFER_SIZES);
/** Locals start this far below SP, so that a callee leaves the frames of its callers alone. */
const FRAMES_BYTES = 4 * SLOT_BYTES;

function numberFor(field: NumberField, chooser: Chooser): number {
  if (chooser.oneIn(3)) return chooser.pick(boundaryValues(field));
  const long = anyLong(chooser);
  return long >= field.min && long <= field.max ? long : valueOfCode(field, chooser.bits(field.places.length));
}

/** A multiple of `width` from `least` to `most`, as far as the field goes. */
function offsetIn({ min, max }: NumberField, least: number, most: number, width: number, chooser: Chooser): number {
  const [first, last] = [Math.ceil(Math.max(min, least) / width), Math.floor(Math.min(max, most) / width)];
  return (first + chooser.below(Math.max(last - first, 0) + 1)) * width + 0;
}

export function memoryOperand(scene: Scene, mode: AddressMode, width: number, pointer?: string): MemoryOperand {
  const { cast, chooser } = scene;
  const { update, offset: field } = mode;
  if (!mode.base) return { kind: "memory", offset: scene.addressFor(width) };
  if (mode.base.name === "SP")
    return { kind: "memory", base: "sp", offset: offsetIn(field!, -WINDOW_BYTES / 2, -FRAMES_BYTES, width, chooser) };
  const base = pointer ?? cast.pointerFor(update ? width : chooser.pick(WIDTHS.filter((each) => each >= width)));
  const index = mode.index && (mode.index.letter === "" ? mode.index.values[0] : cast.index);
  const offset = field && offsetIn(field, -LONGEST_DISPLACEMENT, LONGEST_DISPLACEMENT, width, chooser);
  return { kind: "memory", base, index, update, offset };
}

/** The modes of a slot that step by no register but the cast's steps. */
export const modesFor = ({ cast }: Scene, { mode }: Extract<FormOperand, { kind: "memory" }>): AddressMode[] =>
  validCodes(mode)
    .map((code) => mode.values[code]!)
    .filter(({ index }) => index?.letter !== "" || cast.steps.includes(index.values[0]!));

/** The spellings of a choice whose registers are all allowed, and which go with its partner in a shared code. */
function namesFor(choice: RegisterChoice, allowed: readonly string[], codes: number): string[] {
  const names: string[] = [];
  for (const { name, codes: own, registers } of spellingsOf(choice).values())
    if (own & codes && registers.every((each) => allowed.includes(each))) names.push(name);
  return names;
}

function partnerCodes({ operands: slots }: Form, place: number, operands: readonly (Operand | undefined)[]): number {
  const { letter } = (slots[place] as Extract<FormOperand, { kind: "register" }>).register;
  for (const other of [place - 1, place + 1]) {
    const [slot, operand] = [slots[other], operands[other]];
    if (letter !== "" && slot?.kind === "register" && slot.register.letter === letter && operand?.kind === "register")
      return spellingsOf(slot.register).get(operand.name)?.codes ?? 0;
  }
  return -1;
}

function drawn(scene: Scene, form: Form, given: Given, extra: readonly string[]): Instruction | undefined {
  const { cast, chooser } = scene;
  const written = extra.length > 0 ? [...cast.variables, ...extra] : cast.variables;
  const operands = form.operands.map((_, place) => given[place]);
  for (const [place, slot] of form.operands.entries()) {
    if (operands[place]) continue;
    if (slot.kind === "immediate") operands[place] = { kind: "immediate", value: numberFor(slot.number, chooser) };
    if (slot.kind === "memory") operands[place] = memoryOperand(scene, chooser.pick(modesFor(scene, slot)), form.width);
    if (slot.kind === "target") return undefined;
    if (slot.kind !== "register") continue;
    const codes = partnerCodes(form, place, operands);
    let names = namesFor(slot.register, written, codes);
    if (!form.writes.includes(place) && names.length === 0) names = namesFor(slot.register, CONTROLS, codes);
    if (names.length === 0) return undefined;
    operands[place] = { kind: "register", name: chooser.pick(names) };
  }
  const [first] = form.operands;
  if (first?.kind === "register" && first.sign && chooser.oneIn(2))
    operands[0] = { ...(operands[0] as Extract<Operand, { kind: "register" }>), negated: true };
  return { form, operands: operands as Operand[], loop: form.loop && chooser.pick(LOOPS) };
}

/** A legal instruction of a form, whose encoding is firm. Where the cast has no operand for it, others step in. */
export function instructionOf(scene: Scene, form: Form, given: Given = {}): Instruction | undefined {
  for (let tries = 0; tries < TRIES; tries++) {
    const made = drawn(scene, form, given, tries < TRIES_IN_CAST ? [] : LOW_DATA);
    if (!made || fitInstruction(made, 0) instanceof Misfit || !isLegalAlone(made) || !isInRange(made)) continue;
    if (hasFirmBanks(made)) return made;
  }
  return undefined;
}

export interface SetShape {
  readonly forms?: readonly Form[];
  /** The instructions take these in turn. */
  readonly conditions?: readonly Condition[];
  readonly size?: number;
  readonly accept?: (instruction: Instruction) => boolean;
}

const SIZES = [1, 1, 1, 1, 2, 2, 3, 4, DALU_UNITS + AGU_UNITS];
const SET_TRIES = 40;

/** A random set of at most some size. */
export function anySet(scene: Scene, shape: SetShape = {}): ExecutionSet {
  const { chooser } = scene;
  const { forms = DATA_FORMS, conditions = ["always"], accept } = shape;
  // Each of two subgroups has half of the units (7-14), which one instruction cannot exceed.
  const size = conditions.length > 1 ? conditions.length : (shape.size ?? chooser.pick(SIZES));
  const grouper = new Grouper();
  const { members } = grouper;
  let alone: ExecutionSet | undefined;
  for (let tries = 0; members.length < size && tries < (members.length === 0 ? SET_TRIES : 2 * size); tries++) {
    const instruction = instructionOf(scene, chooser.pick(forms));
    if (!instruction || accept?.(instruction) === false) continue;
    const condition = conditions[members.length % conditions.length]!;
    alone ??= { members: [{ instruction, condition }] };
    // Which of two carry writers wins is doubtful.
    if (instruction.form.writes.includes("C") && members.some((each) => each.instruction.form.writes.includes("C")))
      continue;
    if (!grouper.join(instruction, condition) && members.length === 0) return alone;
  }
  while (members.length > 1 && !isEncodable({ members }, 0)) members.pop();
  return members.length > 0 ? { members } : (alone ?? { members: [] });
}
