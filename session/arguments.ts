import { z } from "zod";
import { rangeSchema } from "../generator/contract/protocol.js";
import { endianArgument, limitArgument } from "../reference/arguments.js";

// The options that the library takes. What a name or a range may be is checked where it is used.

const names = z.array(z.string());
const positive = z.int().positive();

export const selectionArgument = z.object({ suites: names, filter: names, seed: z.number() }).partial();

export const generateArgument = selectionArgument.extend({
  out: z.string(),
  format: z.string().optional(),
  template: z.string().optional(),
  endian: endianArgument.optional(),
  origin: z.int().optional(),
});

export const adapterArgument = z.object({ endian: z.array(endianArgument).optional() }, "expected an adapter");

/** What only an adapter in a child process needs. */
export const commandArgument = z.object({ jobs: z.number().min(1).optional() });

export const runArgument = selectionArgument
  .extend({
    shard: z
      .object({ index: positive, count: positive })
      .refine(({ index, count }) => index <= count, "expected an index of at most the count"),
    jobs: z.number(),
    ignore: names,
    memory: z.array(rangeSchema),
    strict: z.boolean(),
    out: z.string(),
    baseline: z.string(),
    timeout: limitArgument,
    maxRestarts: limitArgument,
    signal: z.instanceof(AbortSignal),
  })
  .partial();
