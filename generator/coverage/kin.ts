import type { Form } from "../../spec/form.js";

// Forms that an implementation is likely to build on one piece of code, so that one bug shows in them all.

const touches = (uses: Form["reads"], { operands }: Form): boolean =>
  uses.some((use) => typeof use === "number" && operands[use]?.kind === "memory");
const isDalu = ({ group, mnemonic }: Form, pattern: RegExp): boolean => group === "dalu" && pattern.test(mnemonic);

const KIN: Readonly<Record<string, (form: Form) => boolean>> = {
  additions: (form) => isDalu(form, /^I?(AD[CDR]|INC)/),
  subtractions: (form) => isDalu(form, /^(SB[CR]|SUB|DEC|NEG)/),
  comparisons: ({ mnemonic }) => /^(CMP|TST)/.test(mnemonic),
  loads: (form) => form.group === "move" && touches(form.reads, form),
  stores: (form) => form.group === "move" && touches(form.writes, form),
  "limiting stores": ({ writes }) => writes.includes("S"),
  "moves of several registers": ({ group, mnemonic }) => group === "move" && /\.[24]/.test(mnemonic),
  "conditional changes of flow": ({ traits, reads }) => traits.has("cof") && reads.includes("T"),
  "returns that ignore RAS": ({ traits, reads, writes }) =>
    traits.has("return") && writes.includes("RAS") && !reads.includes("RAS"),
  "long displacements": ({ operands, pattern }) =>
    pattern.words > 1 && operands.some((slot) => slot.kind === "target" && slot.relative),
};

/** The features that a form has by its kind. */
export const kinOf = (form: Form): string[] => Object.keys(KIN).filter((feature) => KIN[feature]?.(form));
