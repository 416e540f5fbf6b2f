import { fixedFeaturesOf } from "../../../generator/coverage/goals.js";
import { spec } from "../../../spec/spec.js";

// What the sorts of feature can say about a cause.

export const namesOneThing = (feature: string): boolean => /^(instruction|form|rule|alias) /.test(feature);

export const namesAUnit = (feature: string): boolean => /^(dalu|move|address) instructions$/.test(feature);

/** Any loop has it. */
export const AGAIN = "one set run again";

/** Each spans several mechanisms, so it may narrow a cause but never be one. */
export const isOnlyACondition = (feature: string): boolean => ["non-linear addressing", AGAIN].includes(feature);

/** What shrinking cannot take from the instructions that a failure needs, though it may have no part in it. */
export const isIncidental = (feature: string): boolean =>
  namesAUnit(feature) ||
  /^(serial grouping|the one-word prefix|high registers|normal mode|(instruction|form) NOP)$/.test(feature);

let ofForms: ReadonlySet<string> | undefined;

/** A mode, a value or a history: what one case of an instruction may have, and another not. */
export function isCircumstance(feature: string): boolean {
  ofForms ??= new Set(spec.forms.flatMap(fixedFeaturesOf));
  return !ofForms.has(feature) && !namesOneThing(feature);
}

/** A circumstance that is seldom handled by each instruction for itself. */
export const isShared = (feature: string): boolean =>
  /^(little-endian memory|high registers|writes of SR|buffers .*|.* (addressing|written and then read)|.* across .*|a .*loop count.*)$/.test(
    feature,
  );

/** What shrinking cannot cut an instruction out of. */
export const holdsTogether = (feature: string): boolean =>
  ["delay slots", "exception entry", "interrupts", "the debug unit"].includes(feature);

export const isAddressMode = (feature: string): boolean => /^\(|^indexed /.test(feature);

const CORNERS: readonly (readonly [corner: RegExp, ...mechanisms: string[]])[] = [
  [/^(wrapping|buffers) /, "modulo addressing", "wrap-around addressing"],
  [/^negative ties$/, "rounding ties"],
  [/^T written and read in one set$/, "parallel instructions"],
  [/^skipped subgroups$/, "conditional subgroups"],
  [/^returns (with|that) /, "returns"],
];

/** Those that a feature may be a corner of. */
export function mechanismsOf(feature: string): readonly string[] {
  const [, ...mechanisms] = CORNERS.find(([corner]) => corner.test(feature)) ?? [];
  return mechanisms;
}
