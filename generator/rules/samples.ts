import type { InstructionClass } from "../../spec/rules-classes.js";
import type { Sample, Samples } from "../../spec/rules-examples.js";
import { spec } from "../../spec/spec.js";

/** A class without samples gets its cases from rule-examples.csv alone. */
export function samplesOf({ name }: InstructionClass): Samples {
  return spec.ruleSamples.get(name) ?? { members: [], outsiders: [] };
}

/** The number that two samples get for the same register or loop, and the one that tells them apart. */
export const SAME = 1;
export const OTHER = 2;

const PLACEHOLDER = /%([drbnmk])/;

/** The kind of register, or `k` for the loop, that a sample leaves open. */
export const openKindOf = ({ text }: Sample): string | undefined => PLACEHOLDER.exec(text)?.[1]?.replace("b", "r");

export const takesBaseName = ({ text }: Sample): boolean => text.includes("%b");

/** A sample's text with its register or loop numbered. With `asBase`, the register is spelled Bn. */
export const fill = ({ text }: Sample, number = SAME, asBase = false): string =>
  text.replace(
    PLACEHOLDER,
    (_, kind: string) => `${kind === "k" ? "" : kind === "b" && !asBase ? "r" : kind}${number}`,
  );
