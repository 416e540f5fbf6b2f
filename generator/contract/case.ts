import { z } from "zod";
import { blockSchema, type Op, registersSchema, replySchemas, requestSchemas } from "./protocol.js";

export const CASE_FORMAT = 1;
export const SUITES = ["encoding", "semantics", "programs", "sequences", "interrupts", "eonce", "rules"] as const;
export type Suite = (typeof SUITES)[number];

/** Their requests have fields that only some simulators take. */
const OPTIONAL_SUITES: readonly string[] = ["interrupts", "eonce"] satisfies Suite[];

/** The suites for whoever takes cases without a hello to say what it offers: an optional one must be named. */
export function suitesWithoutHello({
  suites,
  filter = [],
}: {
  suites?: readonly string[];
  filter?: readonly string[];
}): readonly string[] {
  const isNamed = (suite: string): boolean => filter.some((glob) => glob.toLowerCase().startsWith(suite));
  return suites ?? SUITES.filter((suite) => !OPTIONAL_SUITES.includes(suite) || isNamed(suite));
}

const standing = z
  .enum(["firm", "doubtful"])
  .describe("A mismatch fails a firm case, and makes a doubtful one doubtful");

const points = z.array(z.string()).optional().describe("The rows of points.csv that make the case doubtful");

const head = {
  format: z.literal(CASE_FORMAT),
  id: z.string(),
  suite: z.enum([...SUITES, "fuzz", "compare"]),
  subject: z.string().describe("The instruction, rule or feature under test"),
  form: z.string().optional().describe("The id of the instruction form under test"),
  page: z.string().describe("Pages of the manual"),
  source: z.string().describe("Assembly text, one execution set or directive on each line"),
  features: z.array(z.string()).describe("What the case exercises. Findings are grouped by these"),
  bins: z.array(z.string()).describe("The coverage bins that a pass earns"),
};

const maskSchema = z.object({
  everything: z.boolean().optional().describe("All registers and memory"),
  registers: registersSchema.optional(),
  memory: z.array(blockSchema).optional(),
  cycles: z.boolean().optional(),
  points: z.array(z.string()).describe("The rows of points.csv that the mask comes from"),
});

export const caseSchemas = {
  decode: z.object({ ...head, request: requestSchemas.decode, expected: replySchemas.decode, standing, points }),
  encode: z.object({
    ...head,
    request: requestSchemas.encode,
    expected: replySchemas.encode.describe("Any words that decode to the same meaning pass"),
    sized: z.boolean().optional().describe("The source picks a form with < or >, so the length must match too"),
    standing,
    points,
  }),
  execute: z.object({
    ...head,
    words: z.array(z.string()).describe("The words of the source"),
    inputs: z.array(z.string()).describe("The registers, status bits and memory that the code reads"),
    request: requestSchemas.execute,
    expected: z
      .object({ registers: registersSchema, memory: z.array(blockSchema), cycles: z.int() })
      .describe("What changes. All other state must stay as it was"),
    doubtful: maskSchema.optional().describe("The bits on which a mismatch is only doubtful"),
    open: maskSchema.optional().describe("The bits that are not compared"),
  }),
  check: z.object({
    ...head,
    request: requestSchemas.check,
    expected: z
      .object({
        rules: z.array(z.string()).describe("The ids under which the rule may be reported"),
        violated: z.boolean(),
        lines: z.array(z.int()).describe("The lines at which a violation may be reported"),
      })
      .describe("The verdict on one rule. Reports of other rules are ignored"),
    standing,
    points,
  }),
};

export const caseSchema = z.union([caseSchemas.decode, caseSchemas.encode, caseSchemas.execute, caseSchemas.check]);

/** One request with its expected answer. It is plain JSON, the same in memory and in files. */
export type Case<O extends Op = Op> = z.infer<(typeof caseSchemas)[O]>;
export type Mask = z.infer<typeof maskSchema>;

export const isOp = <O extends Op>(testCase: Case, op: O): testCase is Case<O> => testCase.request.op === op;

/** The cases of one form, rule or feature. They are made only when asked for. */
export interface CaseGroup {
  readonly suite: Suite;
  /** Such as `semantics/add/da_db_dn`. The id of each case is this, a slash, and a name or a number. */
  readonly id: string;
  /** As in its cases: a mnemonic, a rule id or a feature. */
  readonly subject: string;
  /** For people: the form's name, or the rule's or the feature's. */
  readonly title: string;
  readonly page: string;
  /** The same seed gives the same cases. */
  cases(seed: number): Iterable<Case>;
}
