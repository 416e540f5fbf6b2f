import { dollarHex } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import { MIB } from "../../support/sizes.js";
import { Limit } from "./limits.js";
import type { Program } from "./program.js";

/** The memory from a program's lowest byte to its highest, with zeros in the gaps. */
export function rawBinary({ segments }: Program): Uint8Array {
  const filled = segments.filter(({ bytes }) => bytes.length > 0);
  const start = filled[0]?.address ?? 0;
  const end = filled.reduce((_, { address, bytes }) => address + bytes.length, start);
  if (end - start > Limit.outputBytes) {
    const span = `${dollarHex(start)} to ${dollarHex(end - 1)}`;
    throw new InputError(
      `a raw binary from ${span} is larger than the limit of ${Limit.outputBytes / MIB} MiB. An ELF file stores no gaps`,
    );
  }
  const image = new Uint8Array(end - start);
  for (const { address, bytes } of filled) image.set(bytes, address - start);
  return image;
}
