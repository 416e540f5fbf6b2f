import { z } from "zod";
import { caseSchema } from "../generator/contract/case.js";
import { OPS, replySchemas } from "../generator/contract/protocol.js";
import { divergenceSchema } from "./compare/divergence.js";
import { verdictSchema } from "./judge/verdict.js";
import { totalsSchema } from "./totals.js";

// The lines of results.jsonl. Every report is made from them alone.

export const RESULTS_FORMAT = 1;
export const MOST_SHARDS = 10_000;

const runSchema = z.object({
  type: z.literal("run"),
  format: z.literal(RESULTS_FORMAT),
  command: z.enum(["run", "fuzz", "replay"]),
  suiteVersion: z.string(),
  seed: z.int(),
  suites: z.array(z.string()),
  filter: z.array(z.string()),
  strict: z.boolean(),
  shard: z.object({ index: z.int(), count: z.int() }).optional().describe("The index counts from 1"),
  implementation: replySchemas.hello,
  adapterFlags: z.array(z.string()).describe("The command-line words that name the adapter"),
  started: z.string(),
});

const featureSchema = z.object({
  type: z.literal("feature"),
  key: z.int().describe("What the case lines after this one call the feature"),
  name: z.string(),
});

const resultSchema = verdictSchema.extend({
  type: z.literal("case"),
  id: z.string(),
  suite: z.string(),
  op: z.enum(OPS),
  subject: z.string(),
  form: z.string().optional(),
  features: z.array(z.int()),
  bins: z.array(z.string()).optional().describe("The coverage bins that no earlier case of the file passed"),
  baseline: z.string().optional().describe("The entry of the baseline that names the case"),
  case: caseSchema.optional().describe("The whole case, unless it passed or was skipped"),
});

const inquirySchema = z.object({
  type: z.literal("inquiry"),
  id: z.string().describe("Of an earlier case that went wrong. A later inquiry into it replaces this one"),
  shrunkTo: z
    .enum(["code", "state"])
    .optional()
    .describe("The failure needs all the code that is left, or all the modes and values too"),
  shrunk: z.object({ testCase: caseSchema, verdict: verdictSchema }).optional().describe("Unless nothing could go"),
  divergence: divergenceSchema.optional(),
  alone: z.boolean().optional().describe("Whether it goes wrong in a fresh process too, if that was tried"),
  after: z.array(caseSchema).optional().describe("If it does not: earlier cases after which it does"),
});

const endSchema = totalsSchema.extend({
  type: z.literal("end"),
  seconds: z.number(),
  stopped: z.string().optional().describe("Why the run ended early. A file without an end line was cut off"),
});

export const recordSchemas = {
  run: runSchema,
  feature: featureSchema,
  case: resultSchema,
  inquiry: inquirySchema,
  end: endSchema,
};
export const recordSchema = z.discriminatedUnion("type", [
  runSchema,
  featureSchema,
  resultSchema,
  inquirySchema,
  endSchema,
]);

export type RunRecord = z.infer<typeof runSchema>;
export type CaseRecord = z.infer<typeof resultSchema>;
export type InquiryRecord = z.infer<typeof inquirySchema>;
export type ResultRecord = z.infer<typeof recordSchema>;

/** Whatever takes the lines of a results file as they come. */
export type Sink = (record: ResultRecord) => void;
