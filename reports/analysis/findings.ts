import { z } from "zod";
import { OPS, type Op } from "../../generator/contract/protocol.js";
import { MISTAKES } from "../../suites/adapters/fault.js";
import { fieldKindOf } from "../../suites/judge/verdict.js";
import type { CaseRecord, RunRecord } from "../../suites/results.js";
import { Census, type Cluster, groupByCause, mayExplain } from "./causes.js";
import { addTo, byText, countedSchema, entry, ranked } from "./counts.js";
import { complexityOf, exampleOf, exampleSchema, type Stored } from "./example.js";

const ORDER = ["failed", "errored", "doubtful"] as const;

/** Cases that went wrong for what seems to be one reason. */
export const findingSchema = z.object({
  outcome: z.enum(ORDER),
  op: z.enum(OPS),
  cause: z.string().describe('What the cases share, such as "instruction MPYR", or the adapter\'s mistake'),
  count: z.int(),
  known: z.boolean().describe("Whether the baseline lists its cases. Known and new cases are never in one finding"),
  subjects: z.array(countedSchema),
  fields: z.array(countedSchema).describe("The kinds of field that differ"),
  example: exampleSchema.describe("The smallest of its cases"),
});

export type Finding = z.infer<typeof findingSchema>;

interface Failures extends Cluster {
  count: number;
  readonly fields: Map<string, number>;
  smallest: Stored;
  complexity: number;
}

/** Failures that may share a finding. */
interface Pool extends Pick<Finding, "outcome" | "op" | "known"> {
  /** For errors, which are grouped by this alone. */
  readonly mistake: string | undefined;
  readonly clusters: Map<string, Failures>;
}

const isSmaller = (a: Pick<Failures, "smallest" | "complexity">, b: Failures): boolean =>
  (a.complexity - b.complexity || byText(a.smallest.record.id, b.smallest.record.id)) < 0;

/** Collects results, in any order, into findings. */
export class Findings {
  private readonly passes = new Map<Op, Census>();
  private readonly pools = new Map<string, Pool>();

  add(record: CaseRecord, features: readonly string[], file: string): void {
    const { outcome, op, subject, mistake, differences = [] } = record;
    if (outcome === "passed") entry(this.passes, op, () => new Census()).add(subject, features);
    if (outcome === "passed" || outcome === "skipped" || !record.case) return;
    const known = record.baseline !== undefined;
    const pool = entry(this.pools, `${outcome} ${op} ${known} ${mistake}`, () => ({
      outcome,
      op,
      known,
      mistake: mistake && MISTAKES[mistake].title,
      clusters: new Map(),
    }));
    const stored = { record: { ...record, case: record.case }, file };
    const own = { smallest: stored, complexity: complexityOf(stored.record) };
    const telling = differences.filter(({ standing }) => outcome === "doubtful" || standing === "firm");
    const kinds = [...new Set(telling.map(({ field }) => fieldKindOf(field)))];
    const suspects = features.filter((feature) => mayExplain(feature, kinds));
    const cluster = entry(pool.clusters, [subject, ...suspects].join("\n"), () => ({
      subject,
      features: suspects,
      count: 0,
      fields: new Map(),
      ...own,
    }));
    cluster.count++;
    if (isSmaller(own, cluster)) Object.assign(cluster, own);
    for (const kind of kinds) addTo(cluster.fields, kind);
  }

  /** New before known, failures first, and then by size. */
  list(run: Pick<RunRecord, "command" | "adapterFlags" | "strict">): Finding[] {
    const findings = [...this.pools.values()].flatMap(({ clusters, mistake, ...pool }) => {
      const all = [...clusters.values()];
      const causes = mistake
        ? new Map([[mistake, all]])
        : groupByCause(
            all,
            this.passes.get(pool.op) ?? new Census(),
            run.command === "replay" ? undefined : `nearly every ${pool.op} case`,
          );
      return [...causes].map(([cause, members]): Finding => {
        const [subjects, fields] = [new Map<string, number>(), new Map<string, number>()];
        for (const member of members) {
          addTo(subjects, member.subject, member.count);
          for (const [kind, count] of member.fields) addTo(fields, kind, count);
        }
        const { smallest } = members.reduce((best, member) => (isSmaller(member, best) ? member : best));
        const count = members.reduce((total, member) => total + member.count, 0);
        return {
          ...pool,
          cause,
          count,
          subjects: ranked(subjects),
          fields: ranked(fields),
          example: exampleOf(smallest, run),
        };
      });
    });
    const rank = ({ known, outcome }: Finding): number => Number(known) * ORDER.length + ORDER.indexOf(outcome);
    return findings.sort(
      (a, b) => rank(a) - rank(b) || b.count - a.count || byText(`${a.cause} ${a.op}`, `${b.cause} ${b.op}`),
    );
  }
}
