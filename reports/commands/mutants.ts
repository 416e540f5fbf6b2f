import { OPS } from "../../generator/contract/protocol.js";
import { DEFAULT_SEED } from "../../generator/drafting/random.js";
import { countsAgainst } from "../../suites/judge/verdict.js";
import { allMutants } from "../../suites/mutants/catalog.js";
import { Pack, suitesFor } from "../../suites/mutants/hunt.js";
import type { Mutant } from "../../suites/mutants/mutant.js";
import { globOf } from "../../support/glob.js";
import { InputError, suggestion } from "../../support/input.js";
import { formatCount, table } from "../../support/text.js";
import { entry } from "../analysis/counts.js";
import { Findings } from "../analysis/findings.js";

/**
 * `killed`: a case failed. `misblamed`: one did, but the first finding names something else.
 * `doubtful`: it changes only doubtful values. `equivalent`: it changes nothing that can be judged, for a known reason.
 */
const FATES = ["killed", "doubtful", "equivalent", "misblamed", "survived"] as const;
type Fate = (typeof FATES)[number];

export interface Trial {
  readonly mutant: Mutant;
  readonly fate: Fate;
  /** The first finding's cause, for a named mutant. */
  readonly cause?: string;
}

export const isEscape = ({ fate }: Trial): boolean => fate === "survived" || fate === "misblamed";

export function selectMutants(filter: readonly string[] = []): Mutant[] {
  const all = allMutants();
  const globs = filter.map(globOf);
  const idle = globs.find((glob) => !all.some(({ name }) => glob.matches(name)));
  if (idle)
    throw new InputError(
      `no mutant matches "${idle.text}".${suggestion(
        idle.text,
        all.map(({ name }) => name),
      )}`,
    );
  return all.filter(({ name }) => globs.length === 0 || globs.some((glob) => glob.matches(name)));
}

function trial(mutant: Mutant, pack: Pack, quick: boolean): Trial {
  const findings = mutant.blame && !quick ? new Findings() : undefined;
  let fate: Fate = mutant.equivalent ? "equivalent" : "survived";
  for (const [testCase, verdict] of pack.verdictsOn(mutant)) {
    const { id, suite, subject, features } = testCase;
    findings?.add(
      { type: "case", id, suite, op: mutant.op, subject, features: [], ...verdict, case: testCase },
      features,
      "",
    );
    if (countsAgainst(verdict.outcome, false)) fate = "killed";
    else if (verdict.outcome === "doubtful" && fate !== "killed") fate = "doubtful";
    if (fate === "killed" && !findings) break;
  }
  const cause = findings?.list({ command: "run", adapterFlags: [], strict: false })[0]?.cause;
  return {
    mutant,
    cause,
    fate: fate === "killed" && cause !== undefined && !mutant.blame?.test(cause) ? "misblamed" : fate,
  };
}

/** Runs the directed suites against mutants. With `quick`, each stops at its first failure, and no blame is checked. */
export function* tryMutants(mutants: readonly Mutant[], { seed = DEFAULT_SEED, quick = false } = {}): Generator<Trial> {
  for (const op of OPS) {
    const bySuites = new Map<string, Mutant[]>();
    for (const mutant of mutants)
      if (mutant.op === op) entry(bySuites, suitesFor(mutant).join(), () => []).push(mutant);
    for (const [suites, own] of bySuites) {
      const pack = new Pack(op, suites.split(","), seed);
      for (const mutant of own) yield trial(mutant, pack, quick);
    }
  }
}

const FATE_WIDTH = Math.max(...FATES.map(({ length }) => length));

export function trialLine({ mutant, fate, cause }: Trial): string {
  const detail =
    fate === "equivalent" ? mutant.equivalent : cause === undefined ? mutant.description : `first finding: ${cause}`;
  return `${fate.padEnd(FATE_WIDTH)}  ${mutant.name}  (${detail})`;
}

export function mutationSummary(trials: readonly Trial[]): string {
  const row = (label: string, named: boolean): string[] => [
    label,
    ...FATES.map((fate) =>
      formatCount(trials.filter((each) => each.fate === fate && Boolean(each.mutant.blame) === named).length),
    ),
  ];
  const escapes = trials.filter(isEscape);
  const verdict = escapes.length === 0 ? ["No survivors."] : ["Survivors:", ...escapes.map(trialLine)];
  return ["", ...table([["mutants", ...FATES], row("named", true), row("mechanical", false)]), "", ...verdict, ""].join(
    "\n",
  );
}
