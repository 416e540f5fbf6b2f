import { z } from "zod";
import { recordSchemas } from "../../suites/results.js";
import { countedSchema, countsSchema } from "./counts.js";
import { coverageSchema } from "./coverage.js";
import { findingSchema } from "./findings.js";
import { pointSchema } from "./points.js";

export const SUMMARY_FORMAT = 1;

const countsBy = z.record(z.string(), countsSchema);
const subjects = z.record(z.string(), countsBy).describe("By instruction, rule or feature, and then by suite");

const skipsBy = z.record(z.string(), z.record(z.string(), z.int()));

const notOfferedSchema = z.object({
  names: z.array(z.string()).describe("The roles and the options that the implementation's hello does not have"),
  skipped: z.int().describe("How many of the skipped cases need one of them"),
  subjects: skipsBy.describe("Those cases by subject, and then by suite"),
  forms: skipsBy.describe("And by form id, and then by operation"),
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
  selected: z.array(z.string()).describe("The suites that the run was to take"),
  suites: countsBy,
  subjects,
  forms: z.record(z.string(), countsBy).describe("By form id, and then by operation"),
  findings: z.array(findingSchema),
  skips: z.array(countedSchema).describe("The reasons for skipping, most frequent first"),
  coverage: coverageSchema,
  notOffered: notOfferedSchema,
  leftOut: z
    .array(z.string())
    .describe("The state and the memory that were not judged. A pass with any is no full one"),
  points: z.array(pointSchema).optional().describe("The doubtful points, unless the results end early or are too old"),
  baseline: baselineSchema.optional().describe("Present when a baseline named some of the cases"),
});

/** What any release's summary.json holds: the first lacks some of today's fields. */
export const storedSummarySchema = summarySchema
  .partial({ selected: true, notOffered: true, leftOut: true })
  .extend({ coverage: coverageSchema.partial({ ofOffered: true }) });

export type Summary = z.infer<typeof summarySchema>;
export type StoredSummary = z.infer<typeof storedSummarySchema>;
export type RunVerdict = Summary["verdict"];
