import { z } from "zod";
import { recordSchemas } from "../../suites/results.js";
import { countedSchema, countsSchema } from "./counts.js";
import { findingSchema } from "./findings.js";

export const SUMMARY_FORMAT = 1;

const countsBy = z.record(z.string(), countsSchema);
const subjects = z.record(z.string(), countsBy).describe("By instruction, rule or feature, and then by suite");

const coverageSchema = z.object({
  passed: z.int().describe("The bins that a passed case hit"),
  total: z.int().describe("Without the excluded ones"),
  excluded: z.int(),
  holes: z.array(z.string()).describe("The ids of the bins that no passed case hit"),
});

const baselineSchema = z.object({
  known: z.int().describe("Cases that went wrong and are listed"),
  regressions: z.int().describe("Cases that went wrong and are not"),
  fixed: z.array(z.string()).describe("The entries whose cases all pass now"),
  subjects: subjects.describe("The known failures"),
});

/** What summary.json holds. Every report shows this. Any string in it may quote the adapter. */
export const summarySchema = recordSchemas.run.omit({ type: true, adapterFlags: true }).extend({
  ...countsSchema.shape,
  format: z.literal(SUMMARY_FORMAT),
  verdict: z
    .enum(["passed", "failed", "incomplete", "nothing judged"])
    .describe("It is failed if a case failed or errored outside the baseline, whether or not the run is complete"),
  complete: z.boolean(),
  stopped: z.array(z.string()).describe("Why it is not complete"),
  missingShards: z.array(z.int()),
  seconds: z.number(),
  suites: countsBy,
  subjects,
  forms: z.record(z.string(), countsBy).describe("By form id, and then by operation"),
  findings: z.array(findingSchema),
  skips: z.array(countedSchema).describe("The reasons for skipping, most frequent first"),
  coverage: coverageSchema,
  baseline: baselineSchema.optional().describe("Present when a baseline named some of the cases"),
});

export type Summary = z.infer<typeof summarySchema>;
export type RunVerdict = Summary["verdict"];
export type Coverage = Summary["coverage"];
