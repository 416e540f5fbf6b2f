import { CASE_FORMAT, type Case } from "../../generator/contract/case.js";
import { type Premises, predictRequest, Unusable, type Watcher } from "../../generator/oracle/oracle.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { dollarHex, hex16 } from "../../support/hex.js";
import type { Execute } from "./rerun.js";

export type Heading = Pick<Case, "id" | "suite" | "subject" | "form" | "page">;

/** Adds a watcher to the one that the premises may have. */
export function watching(premises: Premises, added: Pick<Watcher, "beforeSet" | "afterSet">): Premises {
  const { watcher: first = {} } = premises;
  // It inherits the other methods, whichever there are.
  const watcher: Watcher = Object.create(first);
  watcher.beforeSet = (...given) => [first.beforeSet?.apply(watcher, given), added.beforeSet?.(...given)];
  watcher.afterSet = (...given) => [first.afterSet?.apply(watcher, given), added.afterSet?.(...given)];
  return { ...premises, watcher };
}

function sourceOf(sets: readonly DecodedSet[]): string {
  return sets
    .flatMap((set, index) => {
      const last = sets[index - 1];
      const follows = !last || last.address + last.words.length * WORD_BYTES === set.address;
      return [...(follows ? [] : [`org p:${dollarHex(set.address)}`]), printDecoded(set)];
    })
    .join("\n");
}

/** The case that a request makes, if it makes one. Its source holds the sets in the order in which they first run. */
export function caseFor(heading: Heading, request: Execute, premises: Premises = {}): Case<"execute"> | undefined {
  const ran = new Map<number, DecodedSet>();
  const watcher: Watcher = { beforeSet: (set) => ran.has(set.address) || ran.set(set.address, set) };
  const prediction = predictRequest(request, watching(premises, watcher));
  if (prediction instanceof Unusable) return undefined;
  const { id, suite, subject, form, page } = heading;
  const sets = [...ran.values()];
  const words = sets.flatMap((set) => set.words.map(hex16));
  return { format: CASE_FORMAT, id, suite, subject, form, page, source: sourceOf(sets), words, ...prediction };
}
