import fc from "fast-check";
import type { Endian } from "../../spec/endian.js";
import type { Case } from "../contract/case.js";
import { Random } from "../drafting/random.js";
import { orderOf } from "../sequences/family.js";
import { anyLongProgram, LONG_PROGRAMS } from "../sequences/long/index.js";

/** A program is a seed. A failure is shrunk as a case, so the gene need not show its parts. */
export const longGenes: fc.Arbitrary<number> = fc.noBias(fc.nat());

export function longCase(
  gene: number,
  { id, seed, endians }: { readonly id: string; readonly seed: number; readonly endians: readonly Endian[] },
): Case | undefined {
  const { subject, page } = LONG_PROGRAMS;
  const random = new Random(gene, subject);
  return anyLongProgram(orderOf({ id, suite: "fuzz", subject, page }, seed, random.pick(endians), random));
}
