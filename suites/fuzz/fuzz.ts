import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import type { Case } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";
import { generatorOf } from "../../generator/drafting/random.js";
import { MOST_REPEATS } from "../../generator/fuzz/genes.js";
import { FUZZ_KINDS, type FuzzKind } from "../../generator/fuzz/kinds.js";
import { ENDIANS } from "../../spec/endian.js";
import { InputError, suggestion } from "../../support/input.js";
import { range } from "../../support/lists.js";
import { type Connection, MS_PER_SECOND } from "../adapters/connection.js";
import type { Job } from "../jobs.js";
import { fieldKindOf, type Verdict } from "../judge/verdict.js";
import { runCases, tryCase } from "../runner.js";
import { type Failure, type Specimen, shrink } from "./shrink.js";

export const DEFAULT_FUZZ_CASES = 100_000;
const FAILURES_FOLDER = "failures";

export interface FuzzOptions {
  readonly seed: number;
  /** It stops at whichever of these comes first. */
  readonly cases?: number;
  readonly time?: number;
  /** Names in `FUZZ_KINDS`. By default, all that the adapter supports. */
  readonly kinds?: readonly string[];
  /** Each shrunk failure is saved under this folder. */
  readonly out?: string;
}

function kindsNamed(names: readonly string[] = Object.keys(FUZZ_KINDS)): FuzzKind[] {
  return names.flatMap((name) => {
    if (Object.hasOwn(FUZZ_KINDS, name)) return FUZZ_KINDS[name] ?? [];
    const known = Object.keys(FUZZ_KINDS);
    throw new InputError(
      `no kind of fuzzing is named "${name}".${suggestion(name, known)} The kinds are ${known.join(", ")}.`,
    );
  });
}

function* specimensOf(kinds: readonly FuzzKind[], seed: number, { endian }: Hello): Generator<Specimen, never> {
  const random = new fc.Random(generatorOf(seed, "fuzz"));
  // The kinds take turns, each long enough to finish with its code.
  const turns = range(Math.max(...kinds.map(({ weight }) => weight))).flatMap((turn) =>
    kinds.filter(({ weight }) => weight > turn),
  );
  const endians = ENDIANS.filter((each) => (endian?.length ? endian : ["big"]).includes(each));
  for (let number = 1; ; number++) {
    const context = { id: `fuzz/seed-${seed}/${number}`, seed, endians };
    const kind = turns[Math.floor((number - 1) / MOST_REPEATS) % turns.length] as FuzzKind;
    for (let testCase: Case | undefined; !testCase; ) {
      const gene = kind.genes.generate(random, undefined);
      testCase = kind.express(gene.value, context);
      if (testCase) yield { kind, gene, context, testCase };
    }
  }
}

/** A failure that has all the features of a shrunk one, and goes wrong in the same field, needs no shrinking itself. */
function explains(known: Failure, testCase: Case, verdict: Verdict): boolean {
  const kindsOf = ({ differences = [] }: Verdict): string[] => differences.map(({ field }) => fieldKindOf(field));
  return (
    known.verdict.outcome === verdict.outcome &&
    known.testCase.request.op === testCase.request.op &&
    known.testCase.features.every((feature) => testCase.features.includes(feature)) &&
    kindsOf(known.verdict).some((kind) => kindsOf(verdict).includes(kind)) === (known.verdict.differences !== undefined)
  );
}

/** Shrinking a crash or a hang would use up the adapter's restarts. */
const isShrinkable = ({ outcome, mistake }: Verdict): boolean =>
  outcome === "failed" || outcome === "doubtful" || mistake === "error";

const symptomOf = ({ outcome, mistake, differences }: Verdict): string =>
  outcome === "failed" ? fieldKindOf(differences?.[0]?.field ?? "") : (mistake ?? outcome);

/** A fault that many forms share would otherwise be shrunk once for each of them, and stall the run. */
const mostShrunk = ({ outcome }: Verdict): number => (outcome === "failed" ? 24 : 8);

const wentWrong = ({ outcome }: Verdict): boolean => outcome !== "passed" && outcome !== "skipped";

function save(out: string, testCase: Case): void {
  const folder = join(out, FAILURES_FOLDER);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${testCase.id.split("/").slice(1).join("-")}.jsonl`), `${JSON.stringify(testCase)}\n`);
}

/** Cases go out in rounds, and failures are shrunk between them. Rounds grow while the adapter keeps up. */
const [FIRST_ROUND, LARGEST_ROUND, QUICK_ROUND_MS] = [8, 2048, 200];

export function fuzzJob({
  seed,
  time,
  cases = time === undefined ? DEFAULT_FUZZ_CASES : Number.POSITIVE_INFINITY,
  kinds,
  out,
}: FuzzOptions): Job {
  const asked = kindsNamed(kinds);
  let [done, started] = [0, performance.now()];
  const timeUsed = (): number => (time === undefined ? 0 : (performance.now() - started) / (time * MS_PER_SECOND));

  const run: Job["run"] = async (connections, onVerdict, signal) => {
    const connection = connections[0] as Connection;
    const supported = asked.filter(({ op }) => connection.hello.ops.includes(op));
    if (supported.length === 0) return "the adapter has none of the operations that this fuzzing needs";
    const specimens = specimensOf(supported, seed, connection.hello);
    const shrunk: Failure[] = [];
    const mustStop = (): boolean => signal.aborted || connection.gaveUp !== undefined || timeUsed() >= 1;

    const conclude = async (specimen: Specimen, verdict: Verdict): Promise<void> => {
      const known = shrunk.find((each) => explains(each, specimen.testCase, verdict));
      if (known) return onVerdict({ ...specimen.testCase, features: known.testCase.features }, verdict);
      if (shrunk.filter((each) => symptomOf(each.verdict) === symptomOf(verdict)).length >= mostShrunk(verdict))
        return onVerdict(specimen.testCase, verdict);
      const failure = isShrinkable(verdict)
        ? await shrink(specimen, verdict, (each) => tryCase(connection, each), mustStop)
        : { testCase: specimen.testCase, verdict };
      shrunk.push(failure);
      if (out !== undefined) save(out, failure.testCase);
      onVerdict(failure.testCase, failure.verdict);
    };

    started = performance.now();
    for (let size = FIRST_ROUND; done < cases && timeUsed() < 1; ) {
      const roundStarted = performance.now();
      const count = Math.min(size, cases - done);
      const round = new Map<Case, { specimen: Specimen; verdict?: Verdict }>();
      const drawn = function* (): Generator<Case> {
        for (let left = count; left > 0; left--) {
          const specimen = specimens.next().value;
          round.set(specimen.testCase, { specimen });
          yield specimen.testCase;
        }
      };
      // Verdicts go on in the order of their cases. From the first that went wrong, they wait for the end of the round.
      const note = (testCase: Case, verdict: Verdict): void => {
        Object.assign(round.get(testCase) ?? {}, { verdict });
        for (const [oldest, { verdict }] of round) {
          if (!verdict || wentWrong(verdict)) break;
          onVerdict(oldest, verdict);
          round.delete(oldest);
        }
      };
      const stopped = await runCases(connections, drawn(), note, signal);
      if (performance.now() - roundStarted < QUICK_ROUND_MS) size = Math.min(2 * size, LARGEST_ROUND);
      for (const { specimen, verdict } of round.values()) {
        if (verdict && wentWrong(verdict)) await conclude(specimen, verdict);
        else if (verdict) onVerdict(specimen.testCase, verdict);
      }
      done += count;
      if (stopped) return stopped;
    }
    return signal.aborted ? String(signal.reason) : connection.gaveUp;
  };
  return {
    facts: { command: "fuzz", seed, suites: ["fuzz"], filter: [...(kinds ?? [])] },
    progress: () => Math.max(done / cases, timeUsed()),
    run,
  };
}
