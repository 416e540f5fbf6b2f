import type { DecodedSet } from "../../reference/encoding/decode.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { dollarHex, hex16, parseHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import type { Prediction } from "../oracle/oracle.js";

/** The sets as source that starts at PC. */
function listingOf(sets: readonly DecodedSet[], from: number): Pick<Case<"execute">, "source" | "words"> {
  const lines: string[] = [];
  const words: string[] = [];
  let next = from;
  for (const set of sets.toSorted((a, b) => ((a.address - from) >>> 0) - ((b.address - from) >>> 0))) {
    if (set.address !== next) lines.push(`org p:${dollarHex(set.address)}`);
    lines.push(printDecoded(set));
    words.push(...set.words.map(hex16));
    next = set.address + set.words.length * WORD_BYTES;
  }
  return { source: lines.join("\n"), words };
}

/** A case with the prediction from after its move. `sets` are those that it runs, if its source no longer says that. */
export const movedCase = (
  testCase: Case<"execute">,
  after: Prediction,
  sets?: readonly DecodedSet[],
): Case<"execute"> => ({
  ...testCase,
  ...after,
  ...(sets && listingOf(sets, parseHex(after.request.registers.pc ?? "0"))),
});
