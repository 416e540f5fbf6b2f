import type { DecodedSet } from "../../reference/encoding/decode.js";
import type { Endian } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { range } from "../../support/lists.js";

/** Code as a file holds it. In either order, the words follow each other as they are. */
export function codeBytes(words: readonly number[], endian: Endian): Buffer {
  const bytes = Buffer.alloc(words.length * WORD_BYTES);
  for (const [at, word] of words.entries()) bytes.writeUInt16BE(word, at * WORD_BYTES);
  return endian === "big" ? bytes : bytes.swap16();
}

export const wordsOf = (bytes: Buffer, endian: Endian): number[] =>
  range(bytes.length >> 1).map((at) => bytes[endian === "big" ? "readUInt16BE" : "readUInt16LE"](at * WORD_BYTES));

/** What a tool must know to get some sets right. */
export const partsOf = (sets: readonly DecodedSet[]): string[] => [
  ...new Set(
    sets.flatMap(({ members, markA, markB, prefix }) => [
      ...members.flatMap(({ instruction, condition }) => [
        instruction.form.id,
        ...(condition === "always" ? [] : ["conditions"]),
      ]),
      ...(markA || markB ? ["loop marks"] : []),
      ...(prefix ? ["prefixes"] : []),
    ]),
  ),
];
