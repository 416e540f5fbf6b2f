import { LONG_TAIL } from "../../../reference/core/loops.js";
import { encodeSet } from "../../../reference/encoding/encode.js";
import { fitInstruction, Misfit } from "../../../reference/encoding/fit.js";
import type { ExecutionSet } from "../../../reference/encoding/instruction.js";
import { WORD_BYTES } from "../../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../../spec/registers.js";
import { dollarHex } from "../../../support/hex.js";
import { Entry } from "./entry.js";

// Gives the sets of a listing their addresses. They are chosen and encoded already, and the assembler would spend most
// of the suite's time on doing that again. A test holds the sets to those that it makes of the text.

type Marks = Pick<ExecutionSet, "markA" | "markB">;

export type Part =
  | { readonly entry: Entry; readonly marks?: Marks }
  | { readonly label: string }
  | { readonly org: number }
  | { readonly directive: string };

/** The parts of a loop's body, with its mark (5-27). No jump goes to its last sets, which would need another. */
export function marked(body: readonly Part[]): Part[] {
  const places = body.flatMap((part, place) => ("entry" in part ? [place] : []));
  const place = places.at(-1 - LONG_TAIL) ?? places[0]!;
  const marks = places.length === 1 ? { markA: true } : { markB: true };
  return body.with(place, { ...(body[place] as { entry: Entry }), marks });
}

export interface Linked {
  readonly code: { address: number; words: number[] }[];
  readonly lines: string[];
  readonly symbols: ReadonlyMap<string, number>;
}

const wordsOf = ({ facts }: Entry, marks: Marks | undefined): readonly number[] =>
  marks ? encodeSet({ ...facts.set, ...marks }, 0) : facts.words;

function symbolsOf(parts: readonly Part[], start: number): Map<string, number> {
  const symbols = new Map<string, number>();
  let address = start;
  for (const part of parts) {
    if ("entry" in part) address = (address + wordsOf(part.entry, part.marks).length * WORD_BYTES) >>> 0;
    else if ("org" in part) address = part.org;
    else if ("label" in part) symbols.set(part.label, address);
  }
  return symbols;
}

export function link(parts: readonly Part[], start: number): Linked {
  const symbols = symbolsOf(parts, start);
  const { code, lines }: Omit<Linked, "symbols"> = { code: [{ address: start, words: [] }], lines: [] };
  const org = (address: number): void => {
    code.push({ address, words: [] });
    lines.push(`org p:${dollarHex(address)}`);
  };
  for (const [place, part] of parts.entries()) {
    if (!("entry" in part)) {
      if ("org" in part) org(part.org);
      else lines.push("label" in part ? `${part.label}:` : part.directive);
      continue;
    }
    const { entry, marks } = part;
    if (endOf(code.at(-1)!) >= ADDRESS_SPACE) org(endOf(code.at(-1)!) - ADDRESS_SPACE);
    const address = endOf(code.at(-1)!);
    const set = entry.label === undefined ? undefined : entry.pointingAt(symbols.get(entry.label)!);
    if (set && entry.text.includes("<@") && fitInstruction(set.members.at(-1)!.instruction, address) instanceof Misfit)
      return link(parts.with(place, { marks, entry: new Entry(entry.text.replace("<@", ">@")) }), start);
    code.at(-1)!.words.push(...(set ? encodeSet({ ...set, ...marks }, address) : wordsOf(entry, marks)));
    const text = set ? entry.text.replace("@", "") : entry.text;
    // A label shares the line of its set.
    lines.push(lines.at(-1)?.endsWith(":") ? `${lines.pop()} ${text}` : text);
  }
  return { code, lines, symbols };
}

const endOf = ({ address, words }: Linked["code"][number]): number => address + words.length * WORD_BYTES;
