import type { Case } from "../generator/contract/case.js";
import { OPS } from "../generator/contract/protocol.js";
import { DEFAULT_SEED } from "../generator/drafting/random.js";
import { featureNamed } from "../reports/analysis/causes/passes.js";
import { entry } from "../reports/analysis/counts.js";
import { Findings, type Group, type Grouped } from "../reports/analysis/findings.js";
import type { Trial } from "../reports/commands/mutants.js";
import { countsAgainst, type Verdict } from "../suites/judge/verdict.js";
import { allMutants } from "../suites/mutants/catalog.js";
import { judgeFor, Pack, suitesFor } from "../suites/mutants/hunt.js";
import type { Mutant } from "../suites/mutants/mutant.js";
import { globOf } from "../support/glob.js";
import { InputError, suggestion } from "../support/input.js";
import { Inquiry } from "./inquiry.js";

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

/** The findings that a run of some cases would give, with no files and no connection. */
export async function findingsOn(
  cases: readonly Case[],
  verdictOn: (testCase: Case) => Verdict,
): Promise<readonly Group[]> {
  const findings = new Findings();
  for (const testCase of cases) {
    const { id, suite, subject, features, bins, request } = testCase;
    findings.add(
      { type: "case", id, suite, op: request.op, subject, features: [], bins, case: testCase, ...verdictOn(testCase) },
      features.map(featureNamed),
      "",
    );
  }
  const grouped = (): Grouped => findings.group({ command: "run", strict: false });
  await new Inquiry({
    grouped,
    record: (line) => findings.learn(line, ""),
    ask: async (testCase) => ({ testCase, verdict: verdictOn(testCase) }),
    isBatched: false,
    cases: () => cases,
    isStopped: () => false,
  }).hold(cases.length);
  return grouped().groups;
}

async function trial(mutant: Mutant, pack: Pack, quick: boolean): Promise<Trial> {
  const [cases, verdictOn] = [pack.casesThatReach(mutant), judgeFor(mutant.build())];
  let fate: Trial["fate"] = mutant.equivalent ? "equivalent" : "survived";
  for (const testCase of cases) {
    const { outcome } = verdictOn(testCase);
    if (outcome === "doubtful") fate = "doubtful";
    if (!countsAgainst(outcome, false)) continue;
    if (!mutant.blame || quick) return { mutant, fate: "killed" };
    const [{ cause }] = (await findingsOn(cases, verdictOn)) as [Group];
    const isBlamed = [cause.title, ...cause.scope].some((feature) => mutant.blame?.test(feature));
    return { mutant, cause: cause.title, fate: isBlamed ? "killed" : "misblamed" };
  }
  return { mutant, fate };
}

/** Runs the directed suites against mutants. With `quick`, each stops at its first failure, and no blame is checked. */
export async function* tryMutants(
  mutants: readonly Mutant[],
  { seed = DEFAULT_SEED, quick = false } = {},
): AsyncGenerator<Trial> {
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
