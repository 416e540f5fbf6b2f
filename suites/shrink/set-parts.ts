import type { DecodedSet } from "../../reference/encoding/decode.js";
import type { ExecutionSet } from "../../reference/encoding/instruction.js";

/** An instruction of a set by its index, the set's conditions, or its loop marks. */
export interface SetPart {
  readonly set: DecodedSet;
  readonly what: number | "conditions" | "marks";
}

export const partsOf = (set: DecodedSet): SetPart[] => [
  ...set.members.map((_, what) => ({ set, what })),
  ...(set.members.some(({ condition }) => condition !== "always") ? [{ set, what: "conditions" } as const] : []),
  ...(set.markA || set.markB ? [{ set, what: "marks" } as const] : []),
];

export function restOf(set: DecodedSet, gone: Iterable<SetPart>): ExecutionSet {
  const own = new Set([...gone].flatMap((part) => (part.set === set ? [part.what] : [])));
  return {
    members: set.members
      .filter((_, index) => !own.has(index))
      .map(({ instruction, condition }) => ({ instruction, condition: own.has("conditions") ? "always" : condition })),
    ...(own.has("marks") ? {} : { markA: set.markA, markB: set.markB }),
  };
}
