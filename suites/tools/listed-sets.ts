import { decodeSet } from "../../reference/encoding/decode.js";
import { encodeSet, NOP_WORD } from "../../reference/encoding/encode.js";
import { MAX_SET_WORDS } from "../../reference/encoding/instruction.js";
import { meaningOf } from "../../reference/syntax/meaning.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { range } from "../../support/lists.js";
import { Listed } from "../judge/encoding.js";
import type { Dialect } from "../judge/spelling.js";
import { readingsOf, saysIllegal, Unreadable, withoutPrefix } from "../judge/styles.js";
import { type Entry, isOpen } from "./listing.js";

// Finds the execution sets in a listing, which may give each instruction an address and a line of its own.

/** How a tool prints, as its listing of a few known sets shows. */
export interface Style extends Dialect {
  /** It prints an instruction a line, and does not show where a set ends. A set then has the lines that its words have. */
  readonly isUngrouped?: boolean;
}

/** Whatever a tool makes of a case, it ends inside these, and starts the next case at its first word. */
export const PADDING = range(MAX_SET_WORDS).map(() => NOP_WORD);
const MOST_BYTES = 2 * MAX_SET_WORDS * WORD_BYTES;

/** The words of a request that make its first set. If they make none, all of them. */
export function firstSetOf(words: readonly number[]): readonly number[] {
  const set = decodeSet(words, 0);
  return set.illegal === undefined ? set.words : words;
}

const goesOn = (text: string, next: string): boolean =>
  /^\s*(if[tfa]\s*)?$/i.test(withoutPrefix(text)) || isOpen(text) || /\|\s*$/.test(text) || /^[|\]}]/.test(next);

/** The set that begins with an entry, and should have so many words. Nothing, if the listing ends within it. */
export function setAt(entries: readonly Entry[], first: number, words: number, style: Style): Listed | undefined {
  const start = entries[first]?.address ?? 0;
  let text = entries[first]?.text ?? "";
  for (let at = first + 1; at < entries.length; at++) {
    const next = entries[at] as Entry;
    if (next.text === "") continue;
    const offset = next.address - start;
    if (offset <= 0) return undefined;
    const isInside = style.isUngrouped && offset < words * WORD_BYTES && !saysIllegal(text);
    if (offset > MOST_BYTES || !(isInside || goesOn(text, next.text)))
      return new Listed(text.replace(/[^\S\n]+/g, " "), Math.ceil(offset / WORD_BYTES), start, style);
    text = `${text}\n${next.text}`.trimStart();
  }
  return undefined;
}

/** Common instructions, of which an unfinished tool is likely to have some. */
const [SINGLES, IMMEDIATES, GROUPS] = [
  ["nop", "add d0,d1,d2", "tfr d3,d4", "rts", "move.l (r0),d0"],
  ["move.w #5,d0", "add #5,d0", "adda #5,r0"],
  [
    "add d0,d1,d2  sub d3,d4,d5",
    "tfr d0,d1  tfr d2,d3",
    "add d0,d1,d8  add d3,d4,d9",
    "move.l (r0),d0  move.l (r1),d1",
  ],
];
const PROBE_TEXTS = [SINGLES, IMMEDIATES, GROUPS].flat();

/** The words of the sets that show a tool's style. */
export const probes = (): number[][] => PROBE_TEXTS.map((text) => encodeSet(parseSet(text, 0), 0));

/** Gives the set that a tool lists for one of the probes. */
export type ProbeReader = (probe: number, words: number, style: Style) => Listed | undefined;

/** A tool's style, and the probes that it gets right in it. */
export function styleOf(read: ProbeReader): { style: Style; right: number[] } {
  const lengths = probes().map(({ length }) => length);
  const isRight = (probe: number, style: Style): boolean => {
    const listed = read(probe, lengths[probe] ?? 0, style);
    const [reading] = listed && listed.length === lengths[probe] ? readingsOf(listed.text, listed.address, style) : [];
    if (!reading || reading instanceof Unreadable) return false;
    return meaningOf(reading.set).content === meaningOf(parseSet(PROBE_TEXTS[probe] ?? "", 0)).content;
  };
  const readsAny = (texts: readonly string[], style: Style): boolean =>
    texts.some((text) => isRight(PROBE_TEXTS.indexOf(text), style));
  const needs = (texts: readonly string[], style: Style): boolean => !readsAny(texts, {}) && readsAny(texts, style);
  const style = {
    isUngrouped: needs(GROUPS, { isUngrouped: true }),
    hasBareImmediates: needs(IMMEDIATES, { hasBareImmediates: true }),
  };
  return { style, right: range(PROBE_TEXTS.length).filter((probe) => isRight(probe, style)) };
}

/** What a report should say of a style, as a pass shows less in it. */
export const caveatsOf = ({ isUngrouped }: Style): string[] =>
  isUngrouped ? ["the ends of sets are not shown, so not judged"] : [];
