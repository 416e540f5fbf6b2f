import { z } from "zod";
import { ENDIANS } from "../spec/endian.js";
import { WORD_BITS } from "../spec/pattern.js";
import { ADDRESS_SPACE } from "../spec/registers.js";
import { BYTE_BITS } from "../support/sizes.js";
import { LONG_BITS } from "./core/bits.js";

// The machine values that the library takes.

/** Signed or unsigned, as bitwise operators give either. */
function ofBits(bits: number): z.ZodInt {
  const error = `expected a whole number of ${bits} bits`;
  return z
    .int(error)
    .min(-(2 ** (bits - 1)), error)
    .max(2 ** bits - 1, error);
}

function listOf(item: z.ZodType): z.ZodType {
  const toArray = (list: unknown): unknown =>
    typeof list === "object" && list !== null && "length" in list ? Array.from(list as ArrayLike<unknown>) : list;
  return z.preprocess(toArray, z.array(item));
}

export const endianArgument = z.enum(ENDIANS, `expected ${ENDIANS.map((name) => `"${name}"`).join(" or ")}`);
export const addressArgument = ofBits(LONG_BITS);
export const lengthArgument = z.int().min(0).max(ADDRESS_SPACE);
export const setsArgument = z
  .number()
  .or(z.literal(Number.POSITIVE_INFINITY))
  .refine((sets) => sets >= 0 && Math.floor(sets) === sets, "expected a whole number of 0 or more");
export const wordsArgument = listOf(ofBits(WORD_BITS));
const byteList = listOf(ofBits(BYTE_BITS));
/** A `Uint8Array` may be large, and needs no check. */
export const bytesArgument = z.preprocess((bytes) => (bytes instanceof Uint8Array ? [] : bytes), byteList);

export const programArgument = z.object({
  endian: endianArgument,
  entry: addressArgument,
  segments: z.array(z.object({ address: addressArgument, bytes: bytesArgument })),
});

export const sourceArgument = z.string();
export const sourceOptionsArgument = z
  .object({ address: addressArgument, endian: endianArgument, file: z.string() })
  .partial();
