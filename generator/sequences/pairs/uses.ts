import { signedBits, unsigned16, WORD_BITS } from "../../../reference/core/bits.js";
import { SLOT_BYTES } from "../../../reference/core/stack.js";
import { effectsOf, memoryOperandOf } from "../../../reference/encoding/effects.js";
import { spellingsOf } from "../../../reference/encoding/fit.js";
import type { Instruction, MemoryOperand, Operand } from "../../../reference/encoding/instruction.js";
import { partOf, registersIn } from "../../../reference/encoding/names.js";
import { stemOf } from "../../../spec/form.js";
import type { FormOperand } from "../../../spec/operands.js";
import { BYTE_BITS } from "../../../support/sizes.js";
import { covers, PIECES, type Piece, type Way } from "../../coverage/ways.js";
import { call, handlerOf, marker, returnThroughFrame, routineOf, skip, trap, vectorOf } from "../drafting/flow.js";
import { instructionOf, memoryOperand, modesFor } from "../drafting/operands.js";
import type { Scene } from "../drafting/scene.js";
import { anyStep } from "../drafting/values.js";
import { halfOf, type Stage } from "./stages.js";

// From a way to write or read a piece to code that does, on the register or the byte of a stage.

/** It may be added more than once. */
export interface Use {
  /** Where it is a single instruction that may stand anywhere. */
  readonly instruction?: Instruction;
  add(): void;
}

export interface Setting {
  readonly scene: Scene;
  readonly piece: Piece;
  readonly stage: Stage;
}

type MemorySlot = Extract<FormOperand, { kind: "memory" }>;

/** An operand whose access covers a byte. It often goes through a pointer that another use has aimed. */
function aimedAt(scene: Scene, slot: MemorySlot, width: number, byte: number): MemoryOperand {
  const { draft, chooser, cast } = scene;
  const address = byte - (byte % width);
  const mode = chooser.pick(modesFor(scene, slot));
  const operand = memoryOperand(
    scene,
    mode,
    width,
    chooser.pick(cast.pointers.filter((name) => !scene.isPinned(name))),
  );
  const { base, index, update, offset = 0 } = operand;
  if (!base) return { ...operand, offset: address };
  if (base === "sp") return { ...operand, offset: (address % SLOT_BYTES) - SLOT_BYTES };
  const indexed = index && !update ? (draft.get(index) | 0) * width : 0;
  const shared = cast.pointers.find((name) => scene.isPinned(name));
  if (shared && !chooser.oneIn(4)) {
    const distance = address - indexed - draft.get(shared);
    if (distance === 0 || (mode.offset && distance >= mode.offset.min))
      return { ...operand, base: shared, offset: mode.offset && distance };
  }
  scene.pin(base, address - offset - indexed);
  return operand;
}

function operandFor({ scene, piece, stage }: Setting, { form, place, mode, role }: Way): Operand | undefined {
  const slot = form.operands[place!]!;
  const { register, pointer, byte } = stage;
  if (slot.kind === "memory") {
    if (!mode) return aimedAt(scene, slot, form.width, byte!);
    const operand = memoryOperand(scene, mode, form.width, role === "buffer" ? pointer : undefined);
    if (operand.index?.startsWith("n")) scene.draft.set(operand.index, anyStep(scene.chooser));
    return role === "buffer" || operand.base === "sp" ? operand : { ...operand, [role!]: register };
  }
  const wanted = role === "buffer" ? pointer : register;
  const fits = (name: string): boolean =>
    registersIn(name).includes(wanted!) &&
    (role === "buffer" || covers(piece, name)) &&
    (piece !== PIECES.tag || form.group !== "stack" || !form.reads.includes(place!) || partOf(name) === "e");
  const names = slot.kind === "register" ? [...spellingsOf(slot.register).keys()].filter(fits) : [];
  return names.length > 0 ? { kind: "register", name: scene.chooser.pick(names) } : undefined;
}

/** Where an instruction will load from, if the state is still the first one then. */
function loadedAddressOf({ draft }: Scene, instruction: Instruction): number | undefined {
  const { form } = instruction;
  if (form.reads.includes("stack"))
    return draft.get(form.reads.includes("NSP") ? "nsp" : "sp") - SLOT_BYTES + halfOf(form);
  const { base, index, update, offset = 0 } = memoryOperandOf(instruction) ?? {};
  if (!effectsOf(instruction).reads.memory) return undefined;
  return (base ? draft.get(base) : 0) + offset + (index && !update ? (draft.get(index) | 0) * form.width : 0);
}

const wordOf = (value: number, operand: Operand): number =>
  unsigned16(operand.kind === "register" && partOf(operand.name) === "h" ? value >> WORD_BITS : value);

/** The immediate with which an instruction moves the stage's register to a value, or by a small step. */
function immediateFor(
  { scene, stage }: Setting,
  { form, role }: Way,
  operand: Operand,
  wish?: number,
): Operand | undefined {
  const [slot] = form.operands;
  if (slot?.kind !== "immediate" || (wish === undefined && role !== "buffer")) return undefined;
  const step = role === "buffer" || stage.wish! < SLOT_BYTES ? 1 : SLOT_BYTES;
  if (form.group === "address") return { kind: "immediate", value: step * Math.abs(anyStep(scene.chooser)) };
  if (form.group === "bit-mask")
    return { kind: "immediate", value: wordOf(scene.draft.get(stage.register!) ^ wish!, operand) };
  return { kind: "immediate", value: slot.number.signed ? wish! | 0 : wish! >>> 0 };
}

/** Makes what an instruction copies into the stage's register, or adds to it, fit the wish. */
function feed({ scene, stage }: Setting, instruction: Instruction, place: number, wish: number): void {
  const { draft, chooser } = scene;
  const { form } = instruction;
  const address = loadedAddressOf(scene, instruction);
  if (address !== undefined) draft.addData(address >>> 0, form.width, [signedBits(wish, form.width * BYTE_BITS)]);
  const sources = effectsOf(instruction).reads.registers.filter((name) => scene.cast.variables.includes(name));
  for (const name of sources.filter((each) => each !== stage.register))
    scene.pin(name, form.reads.includes(place) ? anyStep(chooser) * (wish < SLOT_BYTES ? 1 : SLOT_BYTES) : wish);
}

function plainUse(setting: Setting, way: Way, wish?: number): Use | undefined {
  const { scene } = setting;
  const { form, place, role } = way;
  const operand = place === undefined ? undefined : operandFor(setting, way);
  if (place !== undefined && !operand) return undefined;
  const fed = role === "base" ? undefined : wish;
  const given = operand ? { 0: immediateFor(setting, way, operand, fed), [place!]: operand } : {};
  const drawn = instructionOf(scene, form, given);
  if (!drawn) return undefined;
  const isOfLoop = form.loop !== undefined && setting.stage.register?.startsWith("lc");
  const instruction = isOfLoop ? { ...drawn, loop: Number(setting.stage.register!.at(-1)) } : drawn;
  if (operand && fed !== undefined) feed(setting, instruction, place!, fed);
  return { instruction, add: () => scene.add(instruction) };
}

/** A jump through the stage's register, to code at the address that the writer gives it. */
function indirectUse({ scene, stage }: Setting, { form }: Way): Use {
  const back = scene.newLabel("back");
  const landing = form.traits.has("call")
    ? routineOf(scene, () => scene.add(marker(scene)), stage.wish)
    : scene.apart(() => scene.listing.org(stage.wish!).add(marker(scene)).add(`jmp @${back}`));
  return {
    add() {
      scene.listing.needs.add(landing);
      scene.listing.add(`${stemOf(form.mnemonic)} ${stage.register}`, marker(scene));
      if (!form.traits.has("call")) scene.add(marker(scene), `${back}:`);
    },
  };
}

function trapUse({ scene, piece, stage }: Setting, isWriter: boolean): Use {
  const back = scene.newLabel("back");
  const places = piece === PIECES.vba ? [scene.vectors, stage.wish] : [scene.vectors];
  // As a writer it must not return, which would undo what it wrote.
  const handlers = isWriter
    ? [vectorOf(scene, () => scene.add(`jmp @${back}`))]
    : places.map((vectors) => handlerOf(scene, () => scene.add(marker(scene)), vectors));
  return {
    add() {
      trap(scene, ...handlers);
      if (isWriter) scene.add(marker(scene), `${back}:`);
    },
  };
}

function flowUse(setting: Setting, way: Way, isWriter: boolean, wish?: number): Use {
  const { scene, stage } = setting;
  const { form } = way;
  if (way.place !== undefined) return indirectUse(setting, way);
  if (form.operands.length === 0 && !form.traits.has("return")) return trapUse(setting, isWriter);
  if (form.traits.has("return")) {
    const sr = scene.cast.spare;
    scene.pin(sr, stage.register === "sr" && wish !== undefined ? wish : scene.draft.get("sr"));
    return { add: () => returnThroughFrame(scene, stemOf(form.mnemonic), sr) };
  }
  if (!form.traits.has("call") || isWriter) return { add: () => skip(scene, form, () => scene.add(marker(scene))) };
  const routine = routineOf(scene, () => {});
  return { add: () => call(scene, routine, form) };
}

export function readerOf(given: Setting, way: Way): Use | undefined {
  const register = way.form.operands[way.place ?? -1]?.name === "OSP" ? "osp" : "sp";
  const setting = way.isOfStack ? { ...given, piece: PIECES.stack, stage: { register } } : given;
  return way.form.group === "flow" ? flowUse(setting, way, false) : plainUse(setting, way);
}

export const writerOf = (setting: Setting, way: Way, wish: number | undefined): Use | undefined =>
  way.form.group === "flow" ? flowUse(setting, way, true, wish) : plainUse(setting, way, wish);
