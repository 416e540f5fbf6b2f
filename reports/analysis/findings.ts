import { z } from "zod";
import { OPS, type Op } from "../../generator/contract/protocol.js";
import { goalsOf } from "../../generator/coverage/goals.js";
import { spec } from "../../spec/spec.js";
import { countsAgainst } from "../../suites/judge/verdict.js";
import type { CaseRecord, InquiryRecord, RunRecord } from "../../suites/results.js";
import type { Failure } from "../../suites/shrink/search.js";
import { type Cause, explain, LEAK } from "./causes/causes.js";
import { bySize, type Cluster, Evidence, failureOf } from "./causes/evidence.js";
import type { Feature } from "./causes/passes.js";
import { sizeOf } from "./causes/population.js";
import { CYCLES } from "./causes/symptom.js";
import { examplesAmong } from "./causes/typical.js";
import { addTo, byText, type Counted, countedSchema, entry, ranked } from "./counts.js";
import { exampleOf, exampleSchema, type Shown } from "./example.js";

const OUTCOMES = ["failed", "errored", "doubtful"] as const;

/** Cases that went wrong for what seems to be one reason. */
export const findingSchema = z.object({
  outcome: z.enum(OUTCOMES),
  op: z.enum(OPS),
  cause: z.string().describe('What the cases share, such as "instruction MPYR", or the adapter\'s mistake'),
  when: z.array(z.string()).optional().describe("Further features that it needs"),
  count: z.int(),
  doubtful: z.int().optional().describe("How many cases of a failed finding are only doubtful"),
  errored: z.int().optional().describe("How many cases of a failed finding went on to an error"),
  known: z.boolean().describe("Whether the baseline lists its cases. Known and new cases are never in one finding"),
  subjects: z.array(countedSchema),
  instructions: z.array(z.string()).optional().describe("The mnemonics that its failures are known to need"),
  fields: z.array(countedSchema).describe("The kinds of field that differ"),
  hint: z.string().optional(),
  example: exampleSchema.describe("A typical case"),
  others: z.array(exampleSchema).optional().describe("One more for each other wrong field"),
});

export type Finding = z.infer<typeof findingSchema>;

/** A finding before it is put into words. */
export interface Group {
  readonly op: Op;
  readonly cause: Cause;
  /** The worst among its members. */
  readonly outcome: Finding["outcome"];
  readonly known: boolean;
  readonly members: readonly Cluster[];
  readonly examples: readonly [Cluster, ...Cluster[]];
}

export interface Grouped {
  /** In the order in which to fix them. */
  readonly groups: readonly Group[];
  /** The failures of several instructions that nobody has asked about, the least explained first. */
  readonly unasked: readonly Cluster[];
}

type Run = Pick<RunRecord, "command" | "adapterFlags" | "strict">;

/** Fewer failures of one instruction than this may be the fringe of a bug that needs several. */
const LEAST_TO_LEAD = 8;

/** What spoils any case comes first, then what spoils one instruction, then what needs several. Timing is last. */
function rankOf({ cause, known, outcome, members, examples: [{ purity, symptom }] }: Group): number[] {
  const isOfOne = purity === "lone" && sizeOf(members) >= LEAST_TO_LEAD;
  const reach = cause.title === LEAK ? 0 : !isOfOne ? 3 : cause.scope.length === 0 ? 1 : 2;
  return [Number(known), OUTCOMES.indexOf(outcome), Number(symptom.fields.join() === CYCLES), reach];
}

function byUrgency(a: Group, b: Group): number {
  const other = rankOf(b);
  const byRank = rankOf(a)
    .map((rank, at) => rank - (other[at] ?? 0))
    .find(Boolean);
  return (
    byRank ?? (sizeOf(b.members) - sizeOf(a.members) || byText(`${a.cause.title} ${a.op}`, `${b.cause.title} ${b.op}`))
  );
}

/** A baseline lists no doubtful cases, so they go with the known failures of their cause, unless it has others. */
function isKnownIn({ members }: Cause, strict: boolean, known: boolean): (cluster: Cluster) => boolean {
  const failures = members.filter(({ outcome }) => countsAgainst(outcome, strict));
  const isAllKnown = failures.length > 0 && failures.every((each) => each.known);
  return (cluster) => (isAllKnown || cluster.known) === known;
}

function countsOf(clusters: readonly Cluster[], namesOf: (cluster: Cluster) => readonly string[]): Counted[] {
  const counts = new Map<string, number>();
  for (const cluster of clusters) for (const name of namesOf(cluster)) addTo(counts, name, cluster.count);
  return ranked(counts);
}

export const shownOf = ({ specimen, inquiry }: Cluster): Shown => ({
  ...(inquiry?.shrunk ?? (failureOf(specimen) as Failure)),
  inquiry,
  file: specimen.file,
});

function hintOf({ title, missing }: Cause): string | undefined {
  if (title === LEAK)
    return "The case passes in a fresh process, so the reset between requests is incomplete. Clear RAS, the shadow stack pointers, pending jumps and exceptions, and all decoded code.";
  return (
    missing && `If the implementation does not model ${missing}, --ignore ${missing} leaves it out and judges the rest.`
  );
}

const mnemonicsOf = ({ features }: Cluster): string[] =>
  features.flatMap((each) => /^instruction (.*)/.exec(each)?.[1] ?? []);

/** Where it takes several instructions, most are only victims. Those that bring a feature of the cause are not. */
function instructionsOf(sure: readonly Cluster[], { cause, examples }: Group): string[] {
  const forms = sure.some(({ purity }) => purity === "core") ? spec.forms : [];
  const bringers = forms.filter((form) => goalsOf(form).some(({ feature = "" }) => cause.scope.includes(feature)));
  const blamed = new Set([...bringers.map(({ mnemonic }) => mnemonic), ...mnemonicsOf(examples[0])]);
  const namesOf = (cluster: Cluster): string[] =>
    mnemonicsOf(cluster).filter((name) => cluster.purity === "lone" || blamed.has(name));
  return countsOf(sure, namesOf).map(({ name }) => name);
}

function findingOf(group: Group, run: Run): Finding {
  const { op, cause, outcome, known, members, examples } = group;
  const sure = members.filter(
    (each) => each.purity !== "mixed" && (each.outcome !== "doubtful" || outcome === "doubtful"),
  );
  const joined = (other: Finding["outcome"]): number | undefined =>
    (other !== outcome && sizeOf(members.filter((each) => each.outcome === other))) || undefined;
  const [example, ...others] = examples.map((each) => exampleOf(shownOf(each), cause.scope, run));
  return {
    outcome,
    op,
    cause: cause.title,
    when: cause.scope.length > 1 ? cause.scope.slice(1) : undefined,
    count: sizeOf(members),
    doubtful: joined("doubtful"),
    errored: joined("errored"),
    known,
    subjects: countsOf(members, ({ subject }) => [subject]),
    instructions: instructionsOf(sure, group),
    fields: countsOf(sure.length > 0 ? sure : members, ({ symptom }) => symptom.fields),
    hint: hintOf(cause),
    example: example as Finding["example"],
    others: others.length > 0 ? others : undefined,
  };
}

/** Collects results, in any order, into findings. */
export class Findings {
  private readonly evidence = new Map<Op, Evidence>();
  private grouped: Grouped | undefined;

  add(record: CaseRecord, features: readonly Feature[], file: string): void {
    const { outcome, op } = record;
    if (outcome === "skipped") return;
    const evidence = this.evidence.get(op) ?? entry(this.evidence, op, () => new Evidence(op));
    if (outcome === "passed") evidence.pass(record, features);
    else if (record.case) evidence.fail(record, record.case, features, file);
    this.grouped = undefined;
  }

  learn(inquiry: InquiryRecord, file: string): void {
    for (const evidence of this.evidence.values()) evidence.learn(inquiry, file);
    this.grouped = undefined;
  }

  group({ command, strict }: Pick<Run, "command" | "strict">): Grouped {
    if (this.grouped) return this.grouped;
    const explained = [...this.evidence].map(([op, evidence]) => ({ op, ...explain(evidence, command === "replay") }));
    const groups = explained.flatMap(({ op, causes, ambiguous }) =>
      causes.flatMap((cause) =>
        [false, true].flatMap((known): Group[] => {
          const members = cause.members
            .filter(isKnownIn(cause, strict, known))
            .sort((a, b) => bySize(a.specimen, b.specimen));
          const [first, ...others] = examplesAmong(members, cause, ambiguous);
          const outcome = OUTCOMES.find((each) => members.some((member) => member.outcome === each));
          return first && outcome ? [{ op, cause, outcome, known, members, examples: [first, ...others] }] : [];
        }),
      ),
    );
    this.grouped = { groups: groups.sort(byUrgency), unasked: explained.flatMap(({ unasked }) => unasked) };
    return this.grouped;
  }

  list(run: Run): Finding[] {
    return this.group(run).groups.map((group) => findingOf(group, run));
  }
}
