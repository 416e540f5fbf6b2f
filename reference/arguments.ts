import { z } from "zod";
import { ENDIANS } from "../spec/endian.js";
import { ADDRESS_SPACE } from "../spec/registers.js";

// The machine values that the library takes. A number of any size will do, as the core takes its low bits.

function listOf(item: z.ZodType): z.ZodType {
  const toArray = (list: unknown): unknown =>
    typeof list === "object" && list !== null && "length" in list ? Array.from(list as ArrayLike<unknown>) : list;
  return z.preprocess(toArray, z.array(item));
}

export const endianArgument = z.enum(ENDIANS, `expected ${ENDIANS.map((name) => `"${name}"`).join(" or ")}`);
export const addressArgument = z.number();
export const lengthArgument = z.number().min(0).max(ADDRESS_SPACE);
export const limitArgument = z.number().or(z.literal(Number.POSITIVE_INFINITY));
export const wordsArgument = listOf(z.number());
/** A `Uint8Array` may be large, and needs no check. */
export const bytesArgument = z.preprocess((bytes) => (bytes instanceof Uint8Array ? [] : bytes), wordsArgument);

export const programArgument = z.object({
  endian: endianArgument,
  entry: addressArgument,
  segments: z.array(z.object({ address: addressArgument, bytes: bytesArgument })),
});

export const sourceArgument = z.string();
export const sourceOptionsArgument = z
  .object({ address: addressArgument, endian: endianArgument, file: z.string() })
  .partial();
