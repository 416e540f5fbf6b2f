import { LOOP_FLAGS, SLF } from "../../reference/core/flags.js";
import type { Draft } from "../drafting/draft.js";
import type { Chooser } from "../drafting/random.js";

/** Fills in one case. */
export type Builder = (draft: Draft, chooser: Chooser) => void;

/** Programs about one thing that happens between instructions. */
export interface Family {
  readonly subject: string;
  readonly page: string;
  /** One for each case. */
  builders(): Builder[];
}

const MARKER_REGISTERS = 4;
const LARGEST_MARK = 31;

/** A set that leaves a trace of having run, and touches no flag, pointer or data register. */
export const marker = (chooser: Chooser): string =>
  `adda #${1 + chooser.below(LARGEST_MARK)},n${chooser.below(MARKER_REGISTERS)}`;
export const markers = (count: number, chooser: Chooser): string[] =>
  Array.from({ length: count }, () => marker(chooser));

/** A program starts outside all loops, with linear pointers. */
export function startPlain(draft: Draft): void {
  draft.set("sr", draft.get("sr") & ~(SLF | LOOP_FLAGS));
  draft.set("mctl", 0);
}

/** Puts a label on the first of some lines. */
export const labelled = (label: string, [first, ...rest]: readonly string[]): string[] => [
  `${label}: ${first}`,
  ...rest,
];

export const END = "done: nop";
