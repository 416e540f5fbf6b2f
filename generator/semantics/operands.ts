import { spellingsOf } from "../../reference/encoding/fit.js";
import { ENDIANS } from "../../spec/endian.js";
import type { Form } from "../../spec/form.js";
import { cross, range } from "../../support/lists.js";
import { hasHighBank, touchesMemory } from "../coverage/goals.js";
import { boundaryValues } from "../drafting/corners.js";
import {
  alignmentOf,
  numberFieldOf,
  pinCode,
  pinRegister,
  registerChoiceOf,
  registersByPlace,
  validCodes,
} from "../drafting/picker.js";
import type { Recipe } from "./recipe.js";

const REPEATS = 4;
const repeated = (recipe: Recipe): Recipe[] => range(REPEATS).map(() => recipe);

/** Every register of every operand in both banks, and every way for two operands to share one. */
export function registerRecipes(form: Form): Recipe[] {
  const choices = form.operands.map(registerChoiceOf);
  const places = range(choices.length).filter((place) => choices[place]);
  const each = places.flatMap((place) =>
    [...spellingsOf(choices[place]!).keys()].map((name) => ({ pins: pinRegister(choices[place]!, name) })),
  );
  const sharing = (...shared: number[]): Recipe => ({
    accept(instruction) {
      const [first, ...others] = registersByPlace(instruction).filter((_, place) => shared.includes(place));
      return first!.some((name) => others.every((names) => names.includes(name)));
    },
  });
  const pairs = cross(places, places).filter(([a, b]) => a < b);
  const overlaps = [...pairs, ...(places.length > 2 ? [places] : [])].map((shared) => sharing(...shared));
  const high: Recipe[] = hasHighBank(form) ? [{ pins: { high: "all" } }, { pins: { high: "some" } }] : [];
  return [...each, ...[...overlaps, ...high].flatMap(repeated)];
}

/** Every address mode and the ends of every offset, in both byte orders and both working modes. */
export function accessRecipes(form: Form): Recipe[] {
  const pins = form.operands.flatMap((slot, place) => {
    if (slot.kind !== "memory") return [];
    const field = numberFieldOf(slot);
    if (field) return boundaryValues(field, alignmentOf(form, slot)).map((value) => ({ numbers: { [place]: value } }));
    return validCodes(slot.mode).map((code) => pinCode(slot.mode, code));
  });
  if (!touchesMemory(form)) return [];
  return cross(pins.length > 0 ? pins : [{}], ENDIANS, [false, true]).map(([each, endian, EXP]) => ({
    pins: each,
    endian,
    bits: { EXP },
  }));
}
