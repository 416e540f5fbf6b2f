import { z } from "zod";
import { rangeSchema } from "../generator/contract/protocol.js";
import { endianArgument } from "../reference/arguments.js";

// The options that the library takes. What a name or a range may be is checked where it is used.

const names = z.array(z.string());
const positive = z.int().positive();

export const selectionArgument = z.object({ suites: names, filter: names, seed: z.int() }).partial();

export const generateArgument = selectionArgument.extend({
  out: z.string(),
  format: z.string().optional(),
  template: z.string().optional(),
  endian: endianArgument.optional(),
  origin: z.int().optional(),
});

export const adapterArgument = z.object({ endian: z.array(endianArgument).optional() }, "expected an adapter");

export const runArgument = selectionArgument
  .extend({
    shard: z
      .object({ index: positive, count: positive })
      .refine(({ index, count }) => index <= count, "expected an index of at most the count"),
    jobs: positive,
    ignore: names,
    memory: z.array(rangeSchema),
    strict: z.boolean(),
    out: z.string(),
    baseline: z.string(),
    timeout: z.number().positive().or(z.literal(Number.POSITIVE_INFINITY)),
    maxRestarts: z.int().nonnegative().or(z.literal(Number.POSITIVE_INFINITY)),
    signal: z.instanceof(AbortSignal),
  })
  .partial();
