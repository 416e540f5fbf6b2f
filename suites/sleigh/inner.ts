import type { Request } from "../../generator/contract/protocol.js";
import { predictRequest } from "../../generator/oracle/oracle.js";
import { WORD_BYTES } from "../../spec/pattern.js";

/** The addresses inside the sets that a case runs. A step is a set, and p-code does not show where one ends. */
export function innerAddresses(request: Request<"execute">): number[] {
  const [inner, starts] = [new Set<number>(), new Set<number>()];
  predictRequest(request, {
    watcher: {
      beforeSet({ address, words }) {
        starts.add(address);
        for (let word = 1; word < words.length; word++) inner.add((address + word * WORD_BYTES) >>> 0);
      },
    },
  });
  return [...inner].filter((address) => !starts.has(address));
}
