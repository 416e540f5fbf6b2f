import { registerNamed } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { BYTE_BITS } from "../../support/sizes.js";
import type { Case } from "../contract/case.js";
import { bytesOf } from "../contract/state.js";
import { union } from "../oracle/uncertainty.js";

const bitsIn = (mask: number): number => mask.toString(2).replaceAll("0", "").length;

/** Of the bits of all the registers and bytes that some cases change, the share on which a mismatch fails. */
export function firmShareOf(cases: Iterable<Case<"execute">>): number {
  let [all, uncertain] = [0, 0];
  for (const { expected, doubtful, open } of cases) {
    const masks = [doubtful, open];
    const bytes = masks.map((mask) => bytesOf(mask?.memory));
    const count = (bits: number, [a = 0, b = 0]: readonly (number | undefined)[]): void => {
      all += bits;
      uncertain += doubtful?.everything ? bits : bitsIn(union(a, b));
    };
    for (const name in expected.registers)
      count(
        registerNamed(name).bits,
        masks.map((mask) => parseHex(mask?.registers?.[name] ?? "0")),
      );
    for (const address of bytesOf(expected.memory).keys())
      count(
        BYTE_BITS,
        bytes.map((each) => each.get(address)),
      );
  }
  return 1 - uncertain / all;
}
