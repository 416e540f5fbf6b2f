import { type Case, isOp } from "../../generator/contract/case.js";
import { EncodingCases, isFairToDecode } from "../../generator/encoding/cases.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { tryEncodeSet } from "../../reference/encoding/encode.js";
import { parseHex } from "../../support/hex.js";
import type { Parts } from "./search.js";
import { partsOf, restOf, type SetPart } from "./set-parts.js";

type Encoding = "decode" | "encode";

/** The parts of a case that is one valid set to decode or to encode. */
export function encodingParts(testCase: Case<Encoding>): Parts<Encoding, SetPart> | undefined {
  const { expected, request } = testCase;
  const given = "words" in request ? request.words : "words" in expected ? expected.words : [];
  const [words, address] = [given.map(parseHex), parseHex(request.address)];
  const set = decodeSet(words, address);
  const decodes = isOp(testCase, "decode");
  if (set.illegal !== undefined || (!decodes && set.words.length < words.length)) return undefined;
  return {
    groups: partsOf(set).map((part) => [part]),
    without(gone) {
      const rest = restOf(set, gone);
      const encoded = rest.members.length > 0 && tryEncodeSet(rest, address);
      if (!Array.isArray(encoded) || !isFairToDecode(encoded, address)) return undefined;
      const cases = new EncodingCases(testCase);
      if (decodes) cases.decode([...encoded, ...words.slice(set.words.length)], address);
      else cases.encode(rest, address);
      return cases.made[0] && ({ ...cases.made[0], id: testCase.id } as Case<Encoding>);
    },
  };
}
