import { MODULUS_MASK, Modifier, type Stride, strideOf } from "../../reference/core/agu.js";
import { TWO_31, TWO_32 } from "../../reference/core/bits.js";
import { Core } from "../../reference/core/core.js";
import { Register } from "../../reference/core/register.js";
import { effectsOf, memoryOperandOf } from "../../reference/encoding/effects.js";
import type { Instruction } from "../../reference/encoding/instruction.js";
import { BANK_SIZE, modifiedPointer } from "../../reference/encoding/names.js";
import type { Form } from "../../spec/form.js";
import { intercept } from "../../support/intercept.js";
import { cross, range } from "../../support/lists.js";
import { isModifiable } from "../coverage/goals.js";
import { MODIFIERS } from "../drafting/backgrounds.js";
import type { Draft } from "../drafting/draft.js";
import { mergePins, type Pins, pinCode, pinRegister, registerChoiceOf, validCodes } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { WITNESSED_POINTERS } from "../oracle/circumstances.js";
import { arithmeticOf } from "../oracle/observation.js";
import type { Recipe } from "./recipe.js";

// Pointers at the edges of modulo, wrap-around and reverse-carry buffers.

const scratch = new Core();
let lastStride: Stride = strideOf(1);
intercept(scratch.agu, "add", () => (_register, _count, stride) => {
  lastStride = stride;
  return 0;
});

/** The stride of an AGU addition is part of its arithmetic, so it is read off the semantics. */
function arithmeticStrideOf(form: Form): Stride {
  scratch.semanticsOf(form)(new Register(), new Register(), new Register(), undefined);
  return lastStride;
}

/** Makes the instruction move by `count`, if a register holds its count. Gives the distance and the width in bytes. */
export function moveBy(draft: Draft, instruction: Instruction, count: number): { distance: number; width: number } {
  const { form, operands } = instruction;
  const memory = memoryOperandOf(instruction);
  const { scale, width } = memory
    ? strideOf(memory.update === "-" ? -form.width : form.width)
    : arithmeticStrideOf(form);
  const [source] = operands;
  const register = memory ? memory.index : source?.kind === "register" ? source.name : undefined;
  if (register) draft.set(register, count);
  const fixed = source?.kind === "immediate" ? source.value : 1;
  return { distance: memory?.offset ?? (register ? count : fixed) * scale, width };
}

/** Where in a modulo buffer a step starts. */
export const EDGES = ["stays inside", "just wraps", "from the end", "whole buffer"] as const;
export const BASES = ["anywhere", "at address 0", "at the top", "across the sign"] as const;

export interface Buffer {
  readonly modifier: number;
  readonly edge: (typeof EDGES)[number];
  readonly base: (typeof BASES)[number];
  /** The elements to move by, where a register decides that. */
  readonly count: number;
}

function baseFor({ base }: Buffer, size: number, alignment: number, chooser: Chooser): number {
  if (base === "at address 0") return 0;
  if (base === "at the top") return TWO_32 - size;
  return ((base === "anywhere" ? chooser.below(TWO_32 - size) : TWO_31 - size / 2) & -alignment) >>> 0;
}

function offsetFor({ edge }: Buffer, distance: number, size: number, width: number): number {
  const [first, last] = [0, size - width];
  if (edge === "from the end") return distance > 0 ? last : first;
  const beyond = edge === "stays inside" ? 0 : width;
  return Math.min(Math.max(distance > 0 ? last - distance + beyond : first - distance - beyond, first), last);
}

/** A buffer of several steps must still be shorter than 2^31 bytes (2-46). */
export const LARGEST_BUFFER = 2 ** 28;
export const MOST_SPARE_ELEMENTS = 40;

/** Puts the instruction's pointer, if MCTL governs it, at an edge of a buffer. */
export function placeInBuffer(draft: Draft, instruction: Instruction, buffer: Buffer, chooser: Chooser): void {
  const pointer = effectsOf(instruction).modified;
  if (!pointer) return;
  const { modifier, edge } = buffer;
  const { distance, width } = moveBy(draft, instruction, buffer.count);
  const reach = Math.min(Math.max(Math.abs(distance), width), LARGEST_BUFFER);
  const modulus = `m${modifier & MODULUS_MASK}`;
  draft.setModifier(pointer, modifier);
  if (arithmeticOf(modifier) === "modulo") {
    const size = edge === "whole buffer" ? reach : reach + width * (1 + chooser.below(MOST_SPARE_ELEMENTS));
    const base = baseFor(buffer, size, width, chooser);
    draft.set(modulus, size);
    draft.set(`r${modifiedPointer(pointer) + BANK_SIZE}`, base);
    draft.set(pointer, base + offsetFor(buffer, distance, size, width));
    return;
  }
  // A wrap-around step may be longer than its buffer. A reverse-carry step is half of its buffer.
  const fitting = 2 ** Math.ceil(Math.log2(reach));
  const wraps = arithmeticOf(modifier) === "wrapAround";
  const size = Math.max(wraps ? fitting * (edge === "whole buffer" ? 1 / 2 : 4) : 2 * fitting, 2 * width);
  const offset =
    wraps || edge === "from the end" ? offsetFor(buffer, distance, size, width) : chooser.below(size) & -width;
  if (wraps) draft.set(modulus, size - 1);
  draft.set(pointer, baseFor(buffer, size, size, chooser) + offset);
}

/** A way in which a form moves a pointer, and the counts to move by. */
interface Move {
  readonly pins: Pins;
  readonly counts: readonly number[];
  readonly isIndexedUpdate?: boolean;
}

export function movesOf(form: Form): Move[] {
  const steps = (place: number, min: number, scale: number): Move[] =>
    [3 * scale, ...(min < 0 ? [-5 * scale] : [])].map((value) => ({
      pins: { numbers: { [place]: value } },
      counts: [0],
    }));
  const [source] = form.operands;
  if (form.modified !== undefined)
    return source?.kind === "immediate" ? steps(0, source.number.min, 1) : [{ pins: {}, counts: [3, -5] }];
  return form.operands.flatMap((slot, place) => {
    if (slot.kind !== "memory") return [];
    return validCodes(slot.mode).flatMap((code) => {
      const mode = slot.mode.values[code]!;
      if (!isModifiable(mode)) return [];
      return mode.offset
        ? steps(place, mode.offset.min, form.width)
        : [
            {
              pins: pinCode(slot.mode, code),
              counts: mode.index ? [3, -5] : [0],
              isIndexedUpdate: Boolean(mode.index && mode.update),
            },
          ];
    });
  });
}

/** The count and the base must not be the registers that hold the pointer's buffer, or that cannot be set. */
function isIndependent(instruction: Instruction): boolean {
  const { modified, addressing, reads } = effectsOf(instruction);
  const used = [...addressing, ...reads.registers];
  return !used.includes("sp") && !used.includes("pc") && used.filter((name) => name === modified).length === 1;
}

export const recipeFor =
  (form: Form) =>
  (pins: Pins, pointer: number, buffer: Buffer): Recipe => {
    const place = form.modified ?? form.operands.findIndex((slot) => slot.kind === "memory");
    return {
      pins: mergePins(pins, pinRegister(registerChoiceOf(form.operands[place]!)!, `r${pointer}`)),
      accept: isIndependent,
      finish: (draft, instruction, chooser) => placeInBuffer(draft, instruction, buffer, chooser),
    };
  };

export function bufferRecipes(form: Form): Recipe[] {
  const moves = movesOf(form).flatMap(({ pins, counts }) => counts.map((count) => ({ pins, count })));
  const recipe = recipeFor(form);
  // The firm cases have every edge. The other pointers and codes rest on the SC3400, and take the edges in turn.
  const firm = cross(moves, EDGES, range(2)).map(([{ pins, count }, edge, second], index) =>
    recipe(pins, WITNESSED_POINTERS[(index >> 3) % 2]!, {
      modifier: Modifier.modulo,
      edge,
      count,
      base: second ? "at address 0" : BASES[(index >> 1) % 3 === 0 ? 0 : 1 + ((index >> 1) % 3)]!,
    }),
  );
  const reversed = cross(moves, ["stays inside", "from the end"] as const, [4, 0x100]).map(
    ([{ pins }, edge, count], index) =>
      recipe(pins, WITNESSED_POINTERS[index % 2]!, { modifier: Modifier.reverseCarry, edge, count, base: "anywhere" }),
  );
  const others =
    moves.length === 0
      ? []
      : cross(MODIFIERS.slice(2), EDGES).map(([modifier, edge], index) => {
          const { pins, count } = moves[(index * 5) % moves.length]!;
          return recipe(pins, (index + (index >> 3)) % BANK_SIZE, {
            modifier,
            edge,
            count,
            base: BASES[(index >> 2) % BASES.length]!,
          });
        });
  return [...firm, ...reversed, ...others];
}
