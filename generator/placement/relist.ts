import type { DecodedSet } from "../../reference/encoding/decode.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { dollarHex, hex16 } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import type { Prediction } from "../oracle/oracle.js";

/** The sets as source that starts with the first of them. */
function listingOf(sets: readonly DecodedSet[]): Pick<Case<"execute">, "source" | "words"> {
  const from = sets[0]?.address ?? 0;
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

/**
 * A case after its move, with the prediction from `before` it and `after` it. It earns the bins of what it does where
 * it is. `sets` are those that it runs there, if its source no longer says that.
 */
export function movedCase(
  testCase: Case<"execute">,
  before: Prediction,
  after: Prediction,
  sets?: readonly DecodedSet[],
): Case<"execute"> {
  const withGiven = (list: "features" | "bins"): string[] => [
    ...new Set([...after[list], ...testCase[list].filter((name) => !before[list].includes(name))]),
  ];
  return {
    ...testCase,
    ...after,
    ...(sets && listingOf(sets)),
    features: withGiven("features"),
    bins: withGiven("bins"),
  };
}
