import type { Form } from "../../spec/form.js";
import type { BitPlace } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { ISAP } from "./isap.js";

const { banks } = spec.prefixes;

/** Each unit has one high-bank bit of each of its kinds. */
export const DALU_UNITS = banks.get(".1")!.length;
export const AGU_UNITS = banks.get("H")!.length;

/** Where the prefix holds a high-bank bit for the instruction at a word position. */
export function bankPlace(bank: string, position: number): BitPlace {
  const places = banks.get(bank)!;
  return places[position % places.length]!;
}

const FIRST_AGU = 1 << DALU_UNITS;
const BOTH_AGUS = FIRST_AGU * (2 ** AGU_UNITS - 1);
const FIRST_EXTENSION = FIRST_AGU << AGU_UNITS;

/**
 * What an instruction takes at a word position, as a set of bits. The position rules (5-13) say that no two
 * instructions of a set take the same: a DALU, an AGU, or the path for the extension words of one parity.
 */
export function claimsOf(form: Form, position: number): number {
  // Whether the rules bind an ISAP opcode is not known.
  if (form === ISAP) return 0;
  const extension = form.pattern.words > 1 ? FIRST_EXTENSION << (position % 2) : 0;
  if (form.group === "dalu") return extension | (1 << (position % DALU_UNITS));
  return extension | (form.traits.has("both-agu") ? BOTH_AGUS : FIRST_AGU << (position % AGU_UNITS));
}
