import { deflateRawSync, inflateRawSync } from "node:zlib";
import { type Case, isOp } from "../../../generator/contract/case.js";
import type { Op } from "../../../generator/contract/protocol.js";
import { stepsOf } from "../../../suites/adapters/connection.js";
import type { Mistake } from "../../../suites/adapters/fault.js";
import type { Outcome, Verdict } from "../../../suites/judge/verdict.js";
import type { CaseRecord, InquiryRecord } from "../../../suites/results.js";
import type { Failure } from "../../../suites/shrink/search.js";
import { KIB, MIB } from "../../../support/sizes.js";
import { addTo, byText, entry } from "../counts.js";
import { complexityOf } from "../example.js";
import { type Feature, hashOf, Passes } from "./passes.js";
import { Population, type Row } from "./population.js";
import { type Symptom, symptomOf } from "./symptom.js";

/**
 * How much the features of a failure say. `lone`: it has one instruction. `core`: it has several, and needs them all.
 * `mixed`: it has several, of which any may be bystanders.
 */
export type Purity = "lone" | "core" | "mixed";

/** One case that stands for its cluster, and the results file that holds it. */
export interface Specimen {
  readonly id: string;
  readonly file: string;
  readonly complexity: number;
  readonly steps: number;
  /** Its `Failure` as JSON, which takes far less room. It is deflated if room was short. */
  readonly json: string | undefined;
  readonly isDeflated?: boolean;
}

/** Failures of one subject, with the same features and the same symptom. */
export interface Cluster extends Row {
  readonly outcome: Exclude<Outcome, "passed" | "skipped">;
  /** It has none if the error turned out to follow from a wrong result. */
  readonly mistake: Mistake | undefined;
  readonly known: boolean;
  readonly subject: string;
  /** These three are those of the shrunk case, if there is one. */
  readonly features: readonly string[];
  readonly symptom: Symptom;
  readonly purity: Purity;
  /** The features before shrinking. */
  readonly given: readonly string[];
  /** Whether it has interrupts or a debug unit, with which it cannot be cut short. */
  readonly hasDevices: boolean;
  readonly specimen: Specimen;
  readonly inquiry?: InquiryRecord;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Bounds for a run in which nearly everything fails. Failures of one instruction are exempt. */
const [MOST_CLUSTERS, MOST_IDS, MOST_JSON] = [50_000, 200_000, 48 * MIB];
/** A fuzz has no end of failures. Past this bound they count with others that went wrong alike, if there are any. */
export const MOST_RANDOM_CLUSTERS = 20_000;
/** Each subject has room for so many clusters besides, so that the last suites are not crowded out by the first. */
const CLUSTERS_OF_A_SUBJECT = 400;
/** Enough for most. */
const DEFLATED_BYTES = 2 * KIB;
/** A change of flow with its slot. */
const LONE_STEPS = 2;

function hasOneInstruction(features: readonly string[], besides = 0): boolean {
  let forms = 0;
  for (const feature of features) {
    if (feature === "parallel instructions" || feature === "loop marks") return false;
    if (feature.startsWith("form ")) forms++;
  }
  return forms <= 1 + besides;
}

export const isLone = (testCase: Case): boolean =>
  isOp(testCase, "check") ||
  (hasOneInstruction(testCase.features) && (!isOp(testCase, "execute") || testCase.request.steps <= LONE_STEPS));

/** An error after the first step may come from words that a wrong jump led to, however little code is left. */
function purityOf({ testCase, verdict }: Failure, isShrunk: boolean): Purity {
  if (verdict.mistake === "error" && isOp(testCase, "execute") && testCase.request.steps > 1) return "mixed";
  return isLone(testCase) ? "lone" : isShrunk ? "core" : "mixed";
}

/** A string of bytes takes less room than a small buffer. */
const deflated = (json: string): string =>
  deflateRawSync(json, { level: 1, chunkSize: DEFLATED_BYTES }).toString("latin1");

export const failureOf = ({ json, isDeflated }: Specimen): Failure | undefined =>
  json === undefined ? undefined : JSON.parse(isDeflated ? String(inflateRawSync(Buffer.from(json, "latin1"))) : json);

export const bySize = (a: Specimen, b: Specimen): number => a.complexity - b.complexity || byText(a.id, b.id);

/** What the results of one operation show. Within those bounds, they may come in any order. */
export class Evidence {
  /** The flags that a passed case changed. */
  readonly written = new Set<string>();
  private readonly passes = new Passes();
  private readonly found = new Map<string, Mutable<Cluster>>();
  private readonly bySubject = new Map<string, number>();
  private readonly byId = new Map<string, Cluster>();
  private readonly inquiries = new Map<string, { inquiry: InquiryRecord; file: string }>();
  private readonly kept = new Set<string>();
  private populations: { lone: Population; several: Population } | undefined;
  private jsonLength = 0;
  /** The random failures, by all that tells them apart but their features. */
  private readonly randomByWay = new Map<string, Mutable<Cluster>[]>();
  private randomClusters = 0;
  private overflow = 0;

  constructor(readonly op: Op) {}

  pass({ bins }: CaseRecord, features: readonly Feature[]): void {
    if (bins) for (const bin of bins) this.written.add(/(\w+) set$/.exec(bin)?.[1] ?? "");
    this.passes.add(features);
    this.populations = undefined;
  }

  fail(record: CaseRecord, testCase: Case, all: readonly Feature[], file: string): void {
    const { id, subject, mistake, differences, points, reason, log } = record;
    const [outcome, known] = [record.outcome as Cluster["outcome"], record.baseline !== undefined];
    const verdict: Verdict = { outcome, differences, points, mistake, reason, log };
    const symptom = symptomOf(testCase, verdict);
    const purity = purityOf({ testCase, verdict }, false);
    const keyFor = (features: readonly Feature[]): string =>
      [outcome, mistake, known, subject, purity, symptom.fields, symptom.manners, hashOf(features)].join("\n");
    const alike = testCase.suite === "fuzz" ? entry(this.randomByWay, keyFor([]), () => []) : undefined;
    if (alike?.length && this.randomClusters >= MOST_RANDOM_CLUSTERS && !this.found.has(keyFor(all))) {
      // In turn, so that the features of no one of them gain weight.
      (alike[this.overflow++ % alike.length] as Mutable<Cluster>).count++;
      return;
    }
    const hasOwnRoom = purity === "lone" || (this.bySubject.get(subject) ?? 0) < CLUSTERS_OF_A_SUBJECT;
    const isRoomy = hasOwnRoom || this.found.size < MOST_CLUSTERS || this.found.has(keyFor(all));
    const kept = isRoomy ? all : [];
    const hasDevices = isOp(testCase, "execute") && Boolean(testCase.request.interrupts ?? testCase.request.eonce);
    const steps = stepsOf(testCase.request);
    const specimen = { id, file, steps, complexity: complexityOf({ case: testCase, differences }), json: undefined };
    const cluster = entry(this.found, keyFor(kept), (): Mutable<Cluster> => {
      const features = kept.map(({ name }) => name);
      addTo(this.bySubject, subject);
      return {
        outcome,
        mistake,
        known,
        subject,
        features,
        given: features,
        hasDevices,
        symptom,
        purity,
        count: 0,
        specimen,
      };
    });
    if (cluster.count++ === 0 && alike) {
      alike.push(cluster);
      this.randomClusters++;
    }
    const isSmallest = bySize(specimen, cluster.specimen) <= 0;
    if (isSmallest || this.byId.size < MOST_IDS) this.byId.set(id, cluster);
    if (!isSmallest) return;
    // With no room left, a case is still kept if it is the first of its subject to go wrong in this way.
    const isKept =
      purity === "lone" || this.jsonLength < MOST_JSON || cluster.specimen.json || this.isFirst(keyFor([]));
    const json = isKept ? JSON.stringify({ testCase, verdict }) : undefined;
    this.jsonLength += (json?.length ?? 0) - (cluster.specimen.json?.length ?? 0);
    const isDeflated = json !== undefined && this.jsonLength >= MOST_JSON;
    cluster.specimen = {
      id,
      file,
      steps,
      complexity: specimen.complexity,
      json: isDeflated ? deflated(json) : json,
      isDeflated,
    };
  }

  private isFirst(key: string): boolean {
    return this.kept.size < this.kept.add(key).size;
  }

  learn(inquiry: InquiryRecord, file: string): void {
    if (this.byId.has(inquiry.id)) this.inquiries.set(inquiry.id, { inquiry, file });
  }

  /** The passes of one instruction, and those of several. */
  get passed(): { readonly lone: Population; readonly several: Population } {
    // A failure loses what its delay slot holds by shrinking, and a pass does not.
    const isOne = ({ features }: Row): boolean =>
      this.op === "check" || hasOneInstruction(features, Number(features.includes("delay slots")));
    if (this.populations) return this.populations;
    const rows = this.passes.rows();
    const rowsThat = (areOne: boolean) => new Population(rows.filter((row) => isOne(row) === areOne));
    this.populations = { lone: rowsThat(true), several: rowsThat(false) };
    return this.populations;
  }

  /** Smallest first, each with what the adapter's further answers have shown. */
  clusters(): Cluster[] {
    const informed = new Map<Cluster, Cluster>();
    for (const [id, { inquiry, file }] of [...this.inquiries].sort(([a], [b]) => byText(b, a))) {
      const cluster = this.byId.get(id) as Cluster;
      // Each shard asks about its own smallest case.
      if (id !== cluster.specimen.id && (this.inquiries.has(cluster.specimen.id) || !inquiry.shrunk)) continue;
      const { testCase, verdict } = inquiry.shrunk ?? {};
      const isCore = cluster.purity === "mixed" && inquiry.shrunkTo !== undefined && !cluster.mistake;
      informed.set(cluster, {
        ...cluster,
        inquiry,
        specimen: { ...cluster.specimen, id, file },
        purity: inquiry.shrunk ? purityOf(inquiry.shrunk, true) : isCore ? "core" : cluster.purity,
        ...(testCase &&
          verdict && { features: testCase.features, symptom: symptomOf(testCase, verdict), mistake: verdict.mistake }),
      });
    }
    return [...this.found.values()]
      .map((each) => informed.get(each) ?? each)
      .sort((a, b) => bySize(a.specimen, b.specimen));
  }
}
