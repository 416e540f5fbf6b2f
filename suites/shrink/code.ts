import type { Block, Request } from "../../generator/contract/protocol.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { NOP_WORD, tryEncodeSet } from "../../reference/encoding/encode.js";
import { type ExecutionSet, type Member, NOP } from "../../reference/encoding/instruction.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { hex16, parseHex } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import { remakeOnPath, type Traced } from "./remake.js";
import { type Parts, piecesOf } from "./search.js";
import { partsOf, restOf, type SetPart } from "./set-parts.js";

/** So many stretches of code are tried at first. */
const MOST_GROUPS = 8;

/** As many words as the set had, so that no address and no distance in sets changes. Only a last set may get shorter. */
function wordsInPlaceOf({ address, words }: DecodedSet, rest: ExecutionSet, isLast: boolean): number[] | undefined {
  const nop: Member = { instruction: NOP, condition: rest.members.at(-1)?.condition ?? "always" };
  for (const nops of range(words.length + 1).slice(rest.members.length > 0 ? 0 : 1)) {
    const encoded = tryEncodeSet({ ...rest, members: [...rest.members, ...Array<Member>(nops).fill(nop)] }, address);
    if (typeof encoded === "string" || encoded.length > words.length) return undefined;
    if (isLast || encoded.length === words.length) return words.map((_, at) => encoded[at] ?? NOP_WORD);
  }
  return undefined;
}

function withWords({ memory, endian }: Request<"execute">, address: number, words: readonly number[]): Block[] {
  const code = Buffer.from(words.map(hex16).join(""), "hex");
  if (endian === "little") code.swap16();
  return memory.map((block) => {
    const offset = address - parseHex(block.address);
    if (offset <= -words.length * WORD_BYTES || 2 * offset >= block.bytes.length) return block;
    const bytes = Buffer.from(block.bytes, "hex");
    code.copy(bytes, Math.max(offset, 0), Math.max(-offset, 0));
    return { ...block, bytes: bytes.toString("hex") };
  });
}

/** The instructions, conditions and loop marks that a case runs. */
export function codeParts(traced: Traced): Parts<"execute", SetPart> {
  const { request } = traced.testCase;
  const parts = [...traced.sets.values()].flatMap(partsOf);
  return {
    groups: parts.length > 1 ? piecesOf(parts, MOST_GROUPS) : [],
    without(gone) {
      let changed = request;
      for (const set of new Set([...gone].map((part) => part.set))) {
        const words = wordsInPlaceOf(set, restOf(set, gone), request.steps === 1);
        if (!words) return undefined;
        changed = { ...changed, memory: withWords(changed, set.address, words) };
      }
      return remakeOnPath(traced, changed);
    },
  };
}
