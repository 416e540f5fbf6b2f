import { MODULUS_MASK, Modifier } from "../../reference/core/agu.js";
import { lowBits } from "../../reference/core/bits.js";
import { EMR_FLAGS, LOOP_FLAGS, OVE, SCALING, SLF } from "../../reference/core/flags.js";
import { newRegisterValues, type RegisterValues, registerValuesOf } from "../../reference/core/register-file.js";
import { BANK_SIZE } from "../../reference/encoding/names.js";
import { registerNamed } from "../../spec/spec.js";
import { range } from "../../support/lists.js";
import { changedRegisters } from "../contract/state.js";
import { modifierShift } from "../oracle/observation.js";
import type { Background } from "../oracle/scenario.js";
import { randomData } from "./corners.js";
import { type Chooser, Random } from "./random.js";

const BACKGROUNDS = 251;
const FILLER_BYTES = 256;
/** Code stays this far from both ends of memory, so that no branch wraps around. */
const CODE_MARGIN = 2 ** 22;

export const MODIFIERS: readonly number[] = [
  Modifier.linear,
  Modifier.reverseCarry,
  ...[Modifier.modulo, Modifier.wrapAround].flatMap((first) =>
    range(MODULUS_MASK + 1).map((modulus) => first + modulus),
  ),
];

export const randomCodeAddress = (chooser: Chooser): number => CODE_MARGIN + 2 * chooser.below(2 ** 31 - CODE_MARGIN);

/** A state that the core can be in. An overflow would raise an exception, so OVE is left to the case. */
function randomSr(chooser: Chooser): number {
  let sr = chooser.next() & registerNamed("sr").mask & ~OVE;
  if ((sr & SCALING) === SCALING) sr &= ~SCALING;
  return sr & LOOP_FLAGS ? sr : sr & ~SLF;
}

function randomValue(name: string, chooser: Chooser): number {
  if (name === "pc") return randomCodeAddress(chooser);
  if (name === "sr") return randomSr(chooser);
  if (name === "emr") return chooser.next() & EMR_FLAGS;
  if (name === "mctl")
    return range(BANK_SIZE).reduce((mctl, n) => mctl | (chooser.pick(MODIFIERS) << modifierShift(n)), 0);
  if (name.startsWith("sa")) return randomCodeAddress(chooser);
  return registerNamed(name).bits > 32 ? randomData(chooser) : chooser.next() & registerNamed(name).mask;
}

function backgroundOf(values: RegisterValues, bytes: Uint8Array): Background {
  // Spelled out in one go, the object keeps a shape that is quick to copy.
  const registers = Object.fromEntries(Object.entries(changedRegisters(newRegisterValues().fill(Number.NaN), values)));
  return { values, bytes, registers };
}

let cached: { seed: number; backgrounds: readonly Background[] } | undefined;

/** Random states to start from. They are shared by all cases, as writing one out costs more than running a case. */
export function backgroundsOf(seed: number): readonly Background[] {
  if (cached?.seed === seed) return cached.backgrounds;
  const random = new Random(seed, "backgrounds");
  const backgrounds = range(BACKGROUNDS).map(() =>
    backgroundOf(
      registerValuesOf(({ name, bits }) => lowBits(randomValue(name, random), bits)),
      Uint8Array.from(range(FILLER_BYTES), () => 1 + random.below(0xff)),
    ),
  );
  cached = { seed, backgrounds };
  return backgrounds;
}

/** All zeros, for cases that should be as plain as possible. */
export const BLANK: Background = {
  values: newRegisterValues(),
  registers: {},
  bytes: new Uint8Array(1),
  isBlank: true,
};
