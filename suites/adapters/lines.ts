import { eonceFlawOf, interruptOf } from "../../generator/contract/lines.js";
import type { EonceField, InterruptField } from "../../generator/contract/protocol.js";
import { LONG_BITS } from "../../reference/core/bits.js";
import { flawOf } from "../../reference/core/exceptions.js";
import { BadMessage, readCount, readHex, readList, readObject } from "./values.js";

// Reads the `interrupts` and `eonce` fields of a request that came from outside.

function refuse(flaw: string | undefined): void {
  if (flaw) throw new BadMessage("shape", flaw);
}

export const readInterrupts = (value: unknown): InterruptField[] =>
  readList(value ?? [], "interrupts").map((item) => {
    const { step, level, nmi, vector } = readObject(item, "an interrupt");
    if ((vector ?? undefined) !== undefined) readHex(vector, "vector", LONG_BITS);
    const field = {
      step: readCount(step, "step"),
      level,
      nmi: nmi ?? false,
      vector: vector ?? undefined,
    } as InterruptField;
    refuse(flawOf(interruptOf(field)));
    return field;
  });

export function readEonce(value: unknown): EonceField | undefined {
  if (value === undefined || value === null) return undefined;
  const { base, scid } = readObject(value, "eonce");
  readHex(base, "base", LONG_BITS);
  readHex(scid, "scid", LONG_BITS);
  refuse(eonceFlawOf({ eonce: value as EonceField }));
  return value as EonceField;
}
