import { lackedBy } from "../../generator/coverage/offers.js";
import { countsAgainst } from "../../suites/judge/verdict.js";
import type { CaseRecord, ResultRecord, RunRecord, Sink } from "../../suites/results.js";
import { byRow } from "../../suites/rows.js";
import type { Totals } from "../../suites/totals.js";
import { range, sumBy } from "../../support/lists.js";
import { leftOutOf } from "../formats/phrases.js";
import { type Feature, featureNamed } from "./causes/passes.js";
import { inOrder } from "./comparison.js";
import { byText, type Counts, entry, noCounts, ranked, sumOf } from "./counts.js";
import { coverageOf } from "./coverage.js";
import { Findings } from "./findings.js";
import { PointTally } from "./points.js";
import { type RunVerdict, SUMMARY_FORMAT, type Summary } from "./summary.js";

type Table = Map<string, Map<string, Counts>>;

const MOST_SKIP_REASONS = 20;
const newRow = (): Map<string, Counts> => new Map();

const sorted = <T, U>(map: ReadonlyMap<string, T>, convert: (value: T) => U): Record<string, U> =>
  Object.fromEntries([...map].sort(([a], [b]) => byText(a, b)).map(([key, value]) => [key, convert(value)]));
const rowOf = (row: ReadonlyMap<string, Counts>): Record<string, Counts> => sorted(row, (counts) => counts);
const skipsOf = (row: ReadonlyMap<string, Counts>): Record<string, number> => sorted(row, ({ skipped }) => skipped);

const NAMELESS = featureNamed("");
const featuresOf = ({ features }: CaseRecord, known: readonly Feature[]): Feature[] =>
  features.map((key) => known[key] ?? NAMELESS);

/** Adds up one run, or the shards of one, in any order. Its memory does not grow with the number of passes. */
export class Tally {
  readonly counts = noCounts();
  private readonly runs: {
    readonly run: RunRecord;
    stopped: string | undefined;
    seconds: number;
    hasTotals?: boolean;
  }[] = [];
  private readonly suites = newRow();
  private readonly all = { subjects: new Map() as Table, forms: new Map() as Table };
  private readonly knownSubjects: Table = new Map();
  readonly findings = new Findings();
  private readonly skips = newRow();
  private readonly bins = new Set<string>();
  /** The bins of the cases that did not pass. */
  private readonly triedBins = new Set<string>();
  private readonly points = new PointTally();
  /** The cases that need what the implementation does not offer. */
  private readonly unoffered = { counts: noCounts(), subjects: new Map() as Table, forms: new Map() as Table };
  /** For each entry of the baseline, whether all its cases that ran passed. */
  private readonly entries = new Map<string, boolean>();
  private known = 0;
  private regressions = 0;

  /** Takes the lines of one results file. Replay commands will name `file`. */
  sinkFor(file: string): Sink {
    const features: Feature[] = [];
    let own: (typeof this.runs)[number];
    const countersOf = byRow((record) => this.countersOf(record, own.run));
    return (record) => {
      if (record.type === "case") {
        this.count(record, countersOf(record), own.run);
        this.findings.add(record, featuresOf(record, features), file);
      } else if (record.type === "feature") {
        features[record.key] = featureNamed(record.name);
      } else if (record.type === "inquiry") {
        this.findings.learn(record, file);
      } else if (record.type === "run") {
        own = { run: record, stopped: "the results file ends before the run did", seconds: 0 };
        this.runs.push(own);
      } else if (record.type === "end") {
        Object.assign(own, { stopped: record.stopped, seconds: record.seconds });
        if (this.addTotals(record)) own.hasTotals = true;
      }
    };
  }

  /** Takes the passes of another run, not to count them, but as what the failures are told apart from. */
  contrastWith(records: Iterable<ResultRecord>): void {
    const features: Feature[] = [];
    for (const record of records) {
      if (record.type === "feature") features[record.key] = featureNamed(record.name);
      if (record.type === "case" && record.outcome === "passed")
        this.findings.add(record, featuresOf(record, features), "");
    }
  }

  private addTotals(totals: Totals): boolean {
    this.points.addTotals(totals);
    for (const bin of totals.skippedBins ?? []) this.triedBins.add(bin);
    return totals.agreed !== undefined;
  }

  private countersOf(
    { suite, op, subject, form, outcome, reason }: CaseRecord,
    { implementation }: RunRecord,
  ): Counts[] {
    const inTables = ({ subjects, forms }: Record<"subjects" | "forms", Table>): Counts[] => [
      entry(entry(subjects, subject, newRow), suite, noCounts),
      ...(form ? [entry(entry(forms, form, newRow), op, noCounts)] : []),
    ];
    const counters = [this.counts, entry(this.suites, suite, noCounts), ...inTables(this.all)];
    if (outcome !== "skipped") return counters;
    counters.push(entry(this.skips, reason ?? "", noCounts));
    const isUnoffered = lackedBy(implementation).some((offer) => offer.reason === reason);
    return isUnoffered ? [...counters, this.unoffered.counts, ...inTables(this.unoffered)] : counters;
  }

  private count(record: CaseRecord, counters: readonly Counts[], run: RunRecord): void {
    const { suite, subject, outcome, bins, baseline } = record;
    for (const counts of counters) counts[outcome]++;
    if (bins) for (const bin of bins) this.bins.add(bin);
    if (outcome === "skipped") return;
    for (const bin of record.case?.bins ?? []) this.triedBins.add(bin);
    if (outcome === "doubtful") this.points.addDoubtful(record);
    const isWrong = countsAgainst(outcome, run.strict);
    if (baseline !== undefined)
      this.entries.set(baseline, outcome === "passed" && this.entries.get(baseline) !== false);
    if (isWrong && baseline !== undefined) {
      this.known++;
      entry(entry(this.knownSubjects, subject, newRow), suite, noCounts)[outcome]++;
    } else if (isWrong) this.regressions++;
  }

  private verdict(complete: boolean): RunVerdict {
    const { passed, failed, doubtful } = this.counts;
    if (this.regressions > 0) return "failed";
    return !complete ? "incomplete" : passed + failed + doubtful === 0 ? "nothing judged" : "passed";
  }

  /** With `alone`, a shard is summed up as a run of its own, and the other shards are not missed. */
  summary({ alone = false } = {}): Summary {
    const runs = this.runs.toSorted((a, b) => (a.run.shard?.index ?? 0) - (b.run.shard?.index ?? 0));
    const run = runs[0]?.run;
    if (!run) throw new Error("there are no results to sum up");
    const { command, suiteVersion, seed, filter, strict, implementation, started, shard } = run;
    const shards = range(alone ? 0 : (shard?.count ?? 0)).map((index) => index + 1);
    const missingShards = shards.filter((index) => !runs.some((each) => each.run.shard?.index === index));
    const stopped = [
      ...runs.flatMap((each) =>
        each.stopped ? [(each.run.shard && !alone ? `shard ${each.run.shard.index}: ` : "") + each.stopped] : [],
      ),
      ...missingShards.map((index) => `shard ${index}/${shards.length} is missing`),
    ];
    const complete = stopped.length === 0;
    const fixed = [...this.entries].flatMap(([name, passes]) => (passes ? [name] : [])).sort();
    const hasTotals = runs.every((each) => each.hasTotals);
    // Only the totals tell the bins of skipped cases from those of cases that were not taken.
    const tried = hasTotals || this.counts.skipped === this.unoffered.counts.skipped ? this.triedBins : "all";
    return {
      format: SUMMARY_FORMAT,
      verdict: this.verdict(complete),
      ...this.counts,
      complete,
      stopped,
      missingShards,
      implementation,
      command,
      suiteVersion,
      seed,
      filter,
      strict,
      shard: alone ? shard : undefined,
      started,
      seconds: sumBy(runs, ({ seconds }) => seconds),
      baseline:
        this.entries.size > 0
          ? { known: this.known, regressions: this.regressions, fixed, subjects: sorted(this.knownSubjects, rowOf) }
          : undefined,
      findings: this.findings.list(run),
      skips: ranked(new Map(Object.entries(skipsOf(this.skips)))).slice(0, MOST_SKIP_REASONS),
      selected: inOrder(runs.flatMap((each) => each.run.suites)),
      suites: rowOf(this.suites),
      subjects: sorted(this.all.subjects, rowOf),
      forms: sorted(this.all.forms, rowOf),
      coverage: coverageOf(implementation, this.bins, tried),
      notOffered: {
        names: lackedBy(implementation).map(({ name }) => name),
        skipped: this.unoffered.counts.skipped,
        subjects: sorted(this.unoffered.subjects, skipsOf),
        forms: sorted(this.unoffered.forms, skipsOf),
      },
      leftOut: leftOutOf(run),
      points: hasTotals
        ? this.points.list((subject) => sumOf(this.all.subjects.get(subject)?.values() ?? []).failed > 0)
        : undefined,
    };
  }
}
