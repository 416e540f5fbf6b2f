import { z } from "zod";
import { ENDIANS } from "../../spec/endian.js";

// The messages of docs/adapters.md, without their `id`. Both sides ignore fields that they do not know.

export const PROTOCOL_VERSION = 1;
export const OPS = ["decode", "encode", "execute", "check"] as const;
export type Op = (typeof OPS)[number];

const hex = z.string().regex(/^[\da-fA-F]+$/);
const endian = z.enum(ENDIANS);
const count = z.int().nonnegative();

export const registersSchema = z.record(z.string(), hex).describe("Hexadecimal values by register name");
export const blockSchema = z.object({
  address: hex,
  bytes: z
    .string()
    .regex(/^([\da-fA-F]{2})*$/)
    .describe("Two digits for each byte, in ascending address order"),
});

export const rangeSchema = z.object({ address: hex, length: count });

const interruptSchema = z.object({
  step: count.describe("It rises once so many steps have passed, and stays up until the core takes it"),
  level: count.optional().describe("1 to 7, for a maskable request"),
  nmi: z.boolean().optional(),
  vector: hex.optional().describe("The offset from VBA. Without it, the default one"),
});

const eonceSchema = z.object({
  base: hex.describe("The address of the debug unit's first register"),
  scid: hex.describe("The core's identity, as ESR bits 23:17 hold it"),
});

export const requestSchemas = {
  hello: z.object({ op: z.literal("hello"), protocol: count }),
  decode: z.object({ op: z.literal("decode"), address: hex, words: z.array(hex) }),
  encode: z.object({ op: z.literal("encode"), address: hex, source: z.string() }),
  execute: z.object({
    op: z.literal("execute"),
    endian,
    steps: count,
    registers: registersSchema,
    memory: z.array(blockSchema),
    interrupts: z.array(interruptSchema).optional().describe("Only for an adapter whose hello has interrupts"),
    eonce: eonceSchema.optional().describe("The code uses the debug unit. It repeats what the adapter's hello said"),
  }),
  check: z.object({
    op: z.literal("check"),
    source: z.string(),
    run: z
      .object({ address: hex, steps: count, registers: registersSchema })
      .optional()
      .describe("Assemble at this address, run big-endian from these registers, and check along the executed path"),
  }),
};

export const replySchemas = {
  hello: z.object({
    protocol: count,
    name: z.string(),
    version: z.string(),
    ops: z.array(z.string()),
    endian: z.array(endian).optional(),
    cycles: z.boolean().optional(),
    dynamic: z.boolean().optional().describe("Whether check takes the run field"),
    ignore: z.array(z.string()).optional().describe("Registers, register files and status bits that are not modelled"),
    memory: z.array(rangeSchema).optional().describe("The only addresses that can be fetched, read and written"),
    interrupts: z.boolean().optional().describe("Whether execute takes the interrupts field"),
    eonce: eonceSchema.optional().describe("The debug unit, if it has one"),
  }),
  decode: z.union([z.object({ length: count, text: z.string() }), z.object({ illegal: z.literal(true) })]),
  encode: z.union([z.object({ words: z.array(hex) }), z.object({ rejected: z.string() })]),
  execute: z.object({
    registers: registersSchema.optional(),
    memory: z.array(blockSchema).optional(),
    cycles: count.optional(),
  }),
  check: z.object({ violations: z.array(z.object({ rule: z.string(), line: count })) }),
  refusal: z.union([z.object({ unsupported: z.string() }), z.object({ error: z.string() })]),
};

export type Registers = z.infer<typeof registersSchema>;
export type Block = z.infer<typeof blockSchema>;
export type InterruptField = z.infer<typeof interruptSchema>;
export type EonceField = z.infer<typeof eonceSchema>;
export type Request<O extends Op = Op> = z.infer<(typeof requestSchemas)[O]>;
export type Reply<O extends Op = Op> = z.infer<(typeof replySchemas)[O]>;
/** An answer to any request: it is not supported, or it went wrong. */
export type Refusal = z.infer<typeof replySchemas.refusal>;
export type Hello = z.infer<typeof replySchemas.hello>;
