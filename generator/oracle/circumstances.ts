import { Modifier } from "../../reference/core/agu.js";
import {
  DATA_BITS,
  fits32,
  fits40,
  LONG_BYTES,
  reverse32,
  TWO_31,
  TWO_39,
  WORD_BITS,
} from "../../reference/core/bits.js";
import { LOOP_FLAGS, Scaling, SLF } from "../../reference/core/flags.js";
import { type DataRegister, Register } from "../../reference/core/register.js";
import { countOf, offsetOf, widthOf } from "../../reference/core/semantics/bit-field.js";
import { memoryOperandOf } from "../../reference/encoding/effects.js";
import { partOf } from "../../reference/encoding/names.js";
import { mixesBanks } from "../drafting/picker.js";
import { type AddressStep, arithmeticOf, type Observation } from "./observation.js";
import { isLoopRegister } from "./places.js";

type Test = (seen: Observation) => boolean;

const hasOperand = ({ instruction }: Observation, test: (name: string) => boolean): boolean =>
  instruction.operands.some((operand) => operand.kind === "register" && test(operand.name));

const first = (seen: Observation): DataRegister => seen.operands[0] as DataRegister;

function fieldOf(seen: Observation): { width: number; offset: number } {
  const inRegister = seen.instruction.operands[0]?.kind === "register";
  return inRegister
    ? { width: widthOf(first(seen)), offset: offsetOf(first(seen)) }
    : { width: seen.value(0), offset: seen.value(1) };
}

const MINUS_ONE = -(2 ** (WORD_BITS - 1));
const highOf = (seen: Observation, place: number): number =>
  seen.instruction.operands[place]?.kind === "immediate" ? seen.value(place) : seen.value(place) >> WORD_BITS;

/** The limits of 2-45 to 2-47. */
function withinLimits({ from, distance, modifier, base, modulus, stride: { width } }: AddressStep): boolean {
  const size = modulus >>> 0;
  switch (arithmeticOf(modifier)) {
    case "modulo": {
      const aligned = ((from | base | modulus | distance) & (width - 1)) === 0;
      const inside = from >>> 0 >= base >>> 0 && (from - base) >>> 0 < size && (base >>> 0) + size <= 2 * TWO_31;
      return aligned && inside && Math.abs(distance) <= size && size < TWO_31 - 1;
    }
    case "wrapAround":
      return size > 0 && (modulus & (modulus + 1)) === 0 && size + 1 >= width;
    default:
      return arithmeticOf(modifier) !== "reserved";
  }
}

/** The pointers whose MCTL field the manual or vendor code shows. */
export const WITNESSED_POINTERS: readonly number[] = [0, 3];

const modified =
  (test: (step: AddressStep, seen: Observation) => boolean): Test =>
  (seen) =>
    seen.step !== undefined && seen.step.modifier !== Modifier.linear && test(seen.step, seen);

/** The manual gives reverse carry for (Rn)+Ni, and does not say that a carry below the access width is dropped. */
function isDocumentedReverseCarry({ from, to, distance }: AddressStep, { instruction }: Observation): boolean {
  const memory = memoryOperandOf(instruction);
  return Boolean(memory?.update && memory.index) && to === reverse32((reverse32(from) + reverse32(distance)) | 0);
}

function hasModifier({ operands, core }: Observation, place: number): boolean {
  const operand = operands[place];
  return operand instanceof Register && core.agu.modifierOf(operand) !== Modifier.linear;
}

const QUARTER = 2 ** 29;
const isScalingEdge = (stored: number, { instruction }: Observation): boolean => {
  const kept = instruction.form.mnemonic.endsWith(".L") ? stored : stored & (-1 << WORD_BITS);
  return kept === -QUARTER || kept === -3 * QUARTER;
};

/** The circumstances that the `when` column of points.csv can name. */
export const CIRCUMSTANCES: Readonly<Record<string, Test>> = {
  "": () => true,
  "same-sources": (seen) => seen.operands.length > 2 && seen.operands[0] === seen.operands[1],
  "zero-source": (seen) => seen.value(0) === 0,
  "negative-source": (seen) => seen.value(0) < 0,
  "negative-destination": (seen) => seen.value(-1) < 0,
  "wide-source": ({ sources }) => sources.some(({ value }) => !fits32(value)),
  "most-negative-source": ({ sources }) => sources.some(({ value }) => value === -TWO_39),
  "wide-result": ({ exact }) => !fits32(exact ?? 0),
  idle: ({ exact }) => exact === undefined,
  unchanged: ({ destination }) => destination?.next === destination?.value,
  tagged: ({ destination }) => destination?.nextLimit === 1,
  clamped: ({ clamped }) => clamped,
  overflow: ({ overflowed }) => overflowed,
  "overflow-with-sm": (seen) => seen.saturating && seen.overflowed,
  "rounded-into-range": ({ overflowed, rounded }) => overflowed && fits40(rounded ?? 0),
  "rounded-across-limit": (seen) => seen.saturating && fits32(seen.exact ?? 0) !== fits32(seen.rounded ?? 0),
  "product-of-minus-ones": (seen) => seen.saturating && highOf(seen, 0) === MINUS_ONE && highOf(seen, 1) === MINUS_ONE,
  "scaling-mode-3": (seen) => !seen.saturating && seen.scaling === Scaling.reserved,
  "mixed-banks": ({ instruction }) => mixesBanks(instruction),

  "zero-count": (seen) => countOf(first(seen)) === 0,
  "count-beyond-40": (seen) => Math.abs(countOf(first(seen))) > DATA_BITS,
  "field-outside": (seen) => fieldOf(seen).width + fieldOf(seen).offset > DATA_BITS,
  "field-below-39": (seen) => fieldOf(seen).width + fieldOf(seen).offset < DATA_BITS || fieldOf(seen).width === 0,
  "empty-field": (seen) => fieldOf(seen).width === 0,
  "field-beyond-16": (seen) => fieldOf(seen).width > WORD_BITS,

  misaligned: ({ misaligned }) => misaligned,
  taken: ({ target }) => target !== undefined,
  "odd-target": ({ target }) => ((target ?? 0) & 1) !== 0,
  "modifier-undefined": modified((step) => !withinLimits(step)),
  "modifier-code-unread": modified(({ modifier }) => modifier > Modifier.modulo),
  "modifier-field-unread": modified(({ pointer }) => !WITNESSED_POINTERS.includes(pointer)),
  "reverse-carry-unread": modified(
    (step, seen) => step.modifier === Modifier.reverseCarry && !isDocumentedReverseCarry(step, seen),
  ),
  "any-modifier-set": (seen) => hasModifier(seen, 0) || hasModifier(seen, 1),
  "sp-by-one": (seen) => seen.value(0) === 1 && hasOperand(seen, (name) => name === "sp"),
  "pc-operand": (seen) => hasOperand(seen, (name) => name === "pc"),

  "emr-written": ({ effects }) => effects.writes.registers.includes("emr"),
  "little-endian": ({ core }) => core.memory.littleEndian,
  "single-extension": (seen) => hasOperand(seen, (name) => partOf(name) === "e" && !name.includes(":")),
  limited: ({ limited }) => limited.some(({ limit }) => limit),
  "limited-zero": ({ limited }) => limited.some(({ limit, value }) => limit && value === 0),
  "limited-with-sm": (seen) => seen.saturating && seen.limited.some(({ limit }) => limit),
  "limited-with-scaling": (seen) =>
    !seen.saturating && seen.scaling !== Scaling.none && seen.limited.some(({ limit }) => limit),
  "scaling-bit-edge": (seen) => seen.limited.some(({ stored }) => isScalingEdge(stored, seen)),

  "short-loop": ({ sr, target, instruction }) =>
    (sr & SLF) !== 0 && (target !== undefined || !instruction.form.traits.has("cof")),
  "loop-register-written": ({ effects }) => effects.writes.registers.some(isLoopRegister),
  "stale-ras": ({ rasWasValid, target, loaded, core }) =>
    rasWasValid && target !== core.memory.read(loaded[0]!, LONG_BYTES),
  "no-active-loop": ({ sr }) => (sr & LOOP_FLAGS) === 0,
};
