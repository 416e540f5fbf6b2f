import { Modifier } from "../../reference/core/agu.js";
import { powerOfTwo, TWO_31, WORD_BITS } from "../../reference/core/bits.js";
import { EXP, RM, Scaling, SM, scaleOf, T } from "../../reference/core/flags.js";
import { DataRegister } from "../../reference/core/register.js";
import { computesAddress, LOOPS } from "../../reference/encoding/effects.js";
import { usesHighBank } from "../../reference/encoding/instruction.js";
import type { Form } from "../../spec/form.js";
import type { AddressMode } from "../../spec/operands.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { spec, statusBitNamed } from "../../spec/spec.js";
import { cross } from "../../support/lists.js";
import { isHeld, STICKY_BITS } from "../oracle/affect.js";
import { arithmeticOf, type Observation } from "../oracle/observation.js";
import { loopOf } from "../oracle/places.js";
import type { BinKind } from "./bin.js";
import { kinOf } from "./kin.js";

/** Something that an instruction of a form can be seen to do. It is a coverage bin, a feature of the case, or both. */
export interface Goal {
  readonly bin?: readonly [BinKind, string];
  readonly feature?: string;
  readonly met: (seen: Observation) => boolean;
}

const always = (): boolean => true;
const when = (condition: unknown, ...goals: Goal[]): Goal[] => (condition ? goals : []);

export const instructionFeature = ({ mnemonic }: Form): string => `instruction ${mnemonic}`;
export const formFeature = ({ name }: Form): string => `form ${name}`;

export const modesOf = (form: Form): AddressMode[] =>
  form.operands.flatMap((slot) =>
    slot.kind === "memory" ? slot.mode.values.filter((mode) => mode !== undefined) : [],
  );

/** Whether MCTL can affect the mode. */
export const isModifiable = (mode: AddressMode): boolean => mode.base?.name === "Rn" && computesAddress(mode);

export const hasHighBank = (form: Form): boolean =>
  form.operands.some((slot) => slot.kind === "register" && slot.register.bank) ||
  modesOf(form).some(({ base }) => base?.bank);

export const touchesMemory = (form: Form): boolean =>
  modesOf(form).length > 0 || form.reads.includes("stack") || form.writes.includes("stack");

const SCALINGS = [Scaling.none, Scaling.down, Scaling.up];
const SCALING_NAMES = ["no scaling", "scale down", "scale up"];

function modeGoals(form: Form): Goal[] {
  if (!form.reads.includes("SM")) return [];
  const rounds = form.reads.includes("RM");
  return [
    ...cross([0, 1], SCALINGS, rounds ? [0, 1] : [undefined]).map(
      ([sm, scaling, rm]): Goal => ({
        bin: ["mode cross", `SM=${sm}, ${SCALING_NAMES[scaling]}${rounds ? `, RM=${rm}` : ""}`],
        met: ({ sr, scaling: actual }) => actual === scaling && !(sr & SM) === !sm && (!rounds || !(sr & RM) === !rm),
      }),
    ),
    { feature: "saturation mode", met: ({ saturating }) => saturating },
    { feature: "scaling", met: ({ scaling }) => scaling !== Scaling.none },
    ...[Scaling.down, Scaling.up].map(
      (mode): Goal => ({ feature: SCALING_NAMES[mode], met: ({ scaling }) => scaling === mode }),
    ),
    ...when(
      rounds,
      { feature: "rounding", met: always },
      { feature: "convergent rounding", met: ({ sr }) => !(sr & RM) },
      { feature: "two's complement rounding", met: ({ sr }) => !!(sr & RM) },
    ),
  ];
}

function tagChangeOf({ operands }: Observation): number {
  const last = operands[operands.length - 1];
  const register = Array.isArray(last) ? last[0] : last;
  return register instanceof DataRegister ? register.nextLimit - register.limit : 0;
}

function statusGoals(form: Form): Goal[] {
  // TRAP's changes come with the exception's entry, which has bins of its own.
  const written = form.writes.includes("ESP") ? [] : form.writes;
  const names = written.filter((use) => use === "Ln" || use === "LFn" || spec.statusBits.has(String(use))).map(String);
  const changeOf = (name: string): ((seen: Observation) => number) => {
    if (name === "Ln") return tagChangeOf;
    const bits = (name === "LFn" ? LOOPS.map((loop) => `LF${loop}`) : [name]).map(statusBitNamed);
    return (seen) => {
      const { register, mask } = bits[name === "LFn" ? loopOf(seen) : 0]!;
      const { value, next } = seen.core.registers[register];
      return Number((next & mask) !== 0) - Number((value & mask) !== 0);
    };
  };
  const wholeOperands = !form.operands.some(({ name }) => /\.[HLE]/.test(name));
  return names.flatMap((name): Goal[] => {
    const change = changeOf(name);
    const canSet = name !== "Ln" || (form.group === "dalu" && form.reads.includes("SM"));
    return [
      ...when(canSet, { bin: ["status bit", `${name} set`], met: (seen) => change(seen) > 0 }),
      ...when(!STICKY_BITS.includes(name) && (name !== "Ln" || wholeOperands), {
        bin: ["status bit", `${name} cleared`],
        met: (seen) => change(seen) < 0,
      }),
      ...when(canSet, { feature: `setting ${name}`, met: always }),
      ...when(STICKY_BITS.includes(name), { feature: `${name} already set`, met: (seen) => isHeld(name, seen) }),
    ];
  });
}

const isTie = ({ exact, rounded, sr }: Observation): boolean =>
  Math.abs((rounded ?? 0) - (exact ?? 0)) === powerOfTwo(WORD_BITS - 1 + scaleOf(sr));

const isNegativeTie = (seen: Observation): boolean => isTie(seen) && seen.exact! < 0;

function resultGoals(form: Form): Goal[] {
  const result = (name: string, met: Goal["met"], feature?: string): Goal => ({
    bin: ["result class", name],
    met,
    feature,
  });
  const computes = form.group === "dalu" && form.writes.includes("Ln");
  const flagsOverflow = form.writes.includes("DOVF");
  const value = ({ destination }: Observation): number => destination?.next ?? 0;
  const limit = (sign: number) => (seen: Observation) =>
    seen.limited.some((each) => each.limit && Math.sign(each.stored) === sign);
  return [
    ...when(
      computes,
      result("zero", (seen) => seen.exact !== undefined && value(seen) === 0),
      result("negative", (seen) => value(seen) < 0),
    ),
    ...when(
      flagsOverflow,
      result("overflowed", ({ overflowed }) => overflowed, "40-bit overflow"),
    ),
    ...when(
      flagsOverflow && form.reads.includes("SM"),
      result("saturated high", (seen) => seen.clamped && value(seen) > 0, "saturation"),
      result("saturated low", (seen) => seen.clamped && value(seen) < 0, "saturation"),
    ),
    ...when(
      form.reads.includes("RM"),
      result("positive tie", (seen) => isTie(seen) && seen.exact! > 0, "rounding ties"),
      result("negative tie", isNegativeTie, "rounding ties"),
      { feature: "negative ties", met: isNegativeTie },
    ),
    ...when(
      form.writes.includes("S"),
      result("limited high", limit(1), "limiting"),
      result("limited low", limit(-1), "limiting"),
    ),
  ];
}

const ARITHMETIC_NAMES = {
  linear: "linear",
  reverseCarry: "reverse carry",
  modulo: "modulo",
  wrapAround: "wrap-around",
} satisfies Record<keyof typeof Modifier, string>;

function addressGoals(form: Form): Goal[] {
  const modes = modesOf(form);
  const modifiers = Object.entries(ARITHMETIC_NAMES).flatMap(([key, name]): Goal[] => {
    const used = ({ step }: Observation): boolean => step !== undefined && arithmeticOf(step.modifier) === key;
    const wrapped = (seen: Observation): boolean =>
      used(seen) && seen.step!.to !== ((seen.step!.from + seen.step!.distance) | 0);
    return [
      { bin: ["addressing", name], feature: key === "linear" ? undefined : `${name} addressing`, met: used },
      ...when(Modifier[key as keyof typeof Modifier] >= Modifier.modulo, {
        bin: ["result class", `wrapped by ${name}`],
        met: wrapped,
      }),
    ];
  });
  const wrap = (feature: string, sign: number): Goal => ({
    feature,
    met: ({ step }) =>
      step !== undefined &&
      step.modifier >= Modifier.modulo &&
      Math.sign(step.distance) === sign &&
      step.to !== ((step.from + step.distance) | 0),
  });
  const nonLinear: Goal = {
    feature: "non-linear addressing",
    met: ({ step }) => step !== undefined && step.modifier !== Modifier.linear,
  };
  const buffer = (feature: string, lies: (start: number, end: number) => boolean): Goal => ({
    feature,
    met: ({ step }) =>
      step !== undefined &&
      arithmeticOf(step.modifier) === "modulo" &&
      lies(step.base >>> 0, (step.base >>> 0) + (step.modulus >>> 0)),
  });
  const order = (name: string, little: boolean): Goal => ({
    bin: ["addressing", name],
    feature: `${name} memory`,
    met: ({ core }) => core.memory.littleEndian === little,
  });
  const stack = (name: string, exception: boolean): Goal => ({
    bin: ["mode cross", name],
    feature: name,
    met: ({ sr }) => ((sr & EXP) !== 0) === exception,
  });
  return [
    ...modes.map(
      (mode): Goal => ({
        bin: ["addressing", mode.name],
        feature: `${mode.name} addressing`,
        met: (seen) => seen.mode === mode,
      }),
    ),
    ...when(
      modes.some(({ update, index }) => update && index),
      {
        feature: "(Rn)+Ni addressing",
        met: ({ mode }) => Boolean(mode?.update && mode.index),
      },
    ),
    ...when(
      modes.some(({ update, index }) => !update && index),
      { feature: "indexed addressing", met: ({ mode }) => Boolean(mode?.index && !mode.update) },
    ),
    ...when(form.group === "address", {
      feature: "arithmetic on SP",
      met: ({ effects }) => effects.writes.registers.includes("sp"),
    }),
    ...when(
      form.modified !== undefined || modes.some(isModifiable),
      ...modifiers,
      nonLinear,
      wrap("wrapping upward", 1),
      wrap("wrapping downward", -1),
      buffer("buffers at address 0", (start) => start === 0),
      buffer("buffers at 2^31", (start, end) => start <= TWO_31 && end >= TWO_31),
      buffer("buffers at the top of memory", (_, end) => end === ADDRESS_SPACE),
    ),
    ...when(touchesMemory(form), order("big-endian", false), order("little-endian", true)),
    ...when(
      form.reads.includes("SP") || form.reads.includes("NSP") || modes.some(({ base }) => base?.name === "SP"),
      stack("normal mode", false),
      stack("exception mode", true),
    ),
  ];
}

function flowGoals(form: Form): Goal[] {
  const outcome = (name: string, met: Goal["met"], feature?: string): Goal => ({
    bin: ["flow outcome", name],
    met,
    feature,
  });
  const decides = form.traits.has("cof") && (form.reads.includes("T") || form.reads.includes("LCn"));
  const repeats = (seen: Observation): boolean => seen.core.registers.lc[loopOf(seen)]!.value > 1;
  return [
    ...when(form.group === "flow" && form.operands.some((slot) => slot.kind === "target" && slot.relative), {
      feature: "relative targets",
      met: always,
    }),
    ...when(
      form.reads.includes("T"),
      outcome("T=0", ({ sr }) => !(sr & T)),
      outcome("T=1", ({ sr }) => !!(sr & T)),
    ),
    ...when(
      form.reads.includes("SAn"),
      outcome("next pass", repeats),
      outcome("last pass", (seen) => !repeats(seen)),
    ),
    ...when(
      decides && !form.reads.includes("SAn"),
      outcome("taken", ({ target }) => target !== undefined),
      outcome("not taken", ({ target }) => target === undefined, "branches not taken"),
    ),
    ...when(
      form.writes.includes("RAS") && form.traits.has("return"),
      outcome("RAS valid", ({ rasWasValid }) => rasWasValid, "returns with RAS valid"),
      outcome("RAS invalid", ({ rasWasValid }) => !rasWasValid, "returns with RAS invalid"),
    ),
  ];
}

const TRAIT_FEATURES = [
  ["delayed", "delay slots"],
  ["call", "calls"],
  ["return", "returns"],
  ["multiply", "multiplication"],
  ["shift", "multi-bit shifts"],
  ["field", "bit fields"],
] as const;

export const goalsOf = (form: Form): Goal[] => [
  { bin: ["form", "executed"], feature: instructionFeature(form), met: always },
  { feature: formFeature(form), met: always },
  { feature: `${form.group} instructions`, met: always },
  ...TRAIT_FEATURES.flatMap(([trait, feature]) => when(form.traits.has(trait), { feature, met: always })),
  ...kinOf(form).map((feature): Goal => ({ feature, met: always })),
  ...when(hasHighBank(form), {
    bin: ["operand code", "high bank executed"],
    feature: "high registers",
    met: ({ instruction }) => usesHighBank(instruction),
  }),
  ...modeGoals(form),
  ...statusGoals(form),
  ...resultGoals(form),
  ...addressGoals(form),
  ...flowGoals(form),
];

/** The features that every case of a form has. */
export const fixedFeaturesOf = (form: Form): string[] =>
  goalsOf(form).flatMap(({ feature, met }) => (feature && met === always ? [feature] : []));
