import { type Alias, type Form, stemOf } from "../../spec/form.js";
import { WORD_BITS } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { suggestion } from "../../support/input.js";
import { ISAP, ISAP_MNEMONIC } from "./isap.js";

export interface Spelling {
  readonly form: Form;
  readonly alias?: Alias;
  readonly loop?: number;
  /** The text gives no size, so the form must hold the very value, and not only its bits. */
  readonly exact?: boolean;
}

/** By lower-case mnemonic, shortest form first. */
const SPELLINGS = new Map<string, Spelling[]>();
function addSpelling(mnemonic: string, spelling: Spelling): void {
  const all = [...(SPELLINGS.get(mnemonic) ?? []), spelling];
  SPELLINGS.set(
    mnemonic,
    all.sort((a, b) => a.form.pattern.words - b.form.pattern.words),
  );
}
for (const form of spec.forms) {
  for (const loop of form.loop?.values ?? [undefined])
    addSpelling(`${stemOf(form.mnemonic)}${loop ?? ""}`, { form, loop });
}
for (const alias of spec.aliases) addSpelling(stemOf(alias.mnemonic), { form: alias.form, alias });
addSpelling(ISAP_MNEMONIC, { form: ISAP });

/** It moves an immediate with the shortest MOVE.W or MOVE.L that gives the destination that value. */
export const UNSIZED_MOVE = "move";
for (const form of spec.forms) {
  const [from, to] = form.operands;
  if (["MOVE.W", "MOVE.L"].includes(form.mnemonic) && from?.kind === "immediate")
    addSpelling(UNSIZED_MOVE, { form, exact: to?.kind === "register" });
}

export const spellingsNamed = (mnemonic: string): readonly Spelling[] | undefined => SPELLINGS.get(mnemonic);
export const isMnemonic = (name: string): boolean => SPELLINGS.has(name);
export const mnemonics = (): Iterable<string> => SPELLINGS.keys();
export const takesOperands = (mnemonic: string): boolean => SPELLINGS.get(mnemonic)?.[0]?.form.operands.length !== 0;
export const unknownMnemonic = (name: string): string =>
  `unknown instruction "${name}".${suggestion(name, SPELLINGS.keys())}`;

/** The width of a fraction in an instruction: that of its immediate, if it computes or moves a word or a long. */
export function fractionBitsOf(mnemonic: string): number | undefined {
  const widths = (SPELLINGS.get(mnemonic) ?? []).flatMap(({ form: { group, operands } }) =>
    ["dalu", "move"].includes(group) && operands[0]?.kind === "immediate" ? [operands[0].number.places.length] : [],
  );
  return widths.find((bits) => bits % WORD_BITS === 0);
}

/** What is left of a mnemonic without its size, and without the letters that tell ADDA, IADD or MOVEU from their kin. */
const rootOf = (mnemonic: string): string => mnemonic.replace(/\..*/, "").replace(/^i(?=add)|(?<=...)(nc|[aus])$/g, "");

/** The mnemonics that are easily taken for one, those of its own size first. */
export function kinOf(mnemonic: string): string[] {
  const isSameSize = (other: string): number => Number(other.split(".")[1] === mnemonic.split(".")[1]);
  return [...SPELLINGS.keys()]
    .filter((other) => other !== mnemonic && other !== UNSIZED_MOVE && rootOf(other) === rootOf(mnemonic))
    .sort((a, b) => isSameSize(b) - isSameSize(a));
}
