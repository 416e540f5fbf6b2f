import { type Case, isOp } from "../../generator/contract/case.js";
import type { Divergence } from "../compare/divergence.js";
import { locate } from "../compare/locate.js";
import { fieldKindOf, type Verdict } from "../judge/verdict.js";
import { codeParts } from "./code.js";
import { encodingParts } from "./encoding.js";
import { remake, type Traced } from "./remake.js";
import { type Attempt, type Failure, type Parts, withoutNeedless } from "./search.js";
import { stateParts, unreadIn } from "./state.js";

/** Puts a case to the adapter. */
export type Trial = (testCase: Case) => Promise<Verdict>;

export interface Shrunk extends Failure {
  /** Where the case first went wrong, if it has several sets. */
  readonly divergence?: Divergence;
}

/** What one failure may cost. These are counts and not times, so that a seed still reproduces a run. */
const [MOST_QUESTIONS, MOST_STEPS] = [300, 1_000_000];
/** More than so many registers that matter without being read are a sign of a search that was cut short. */
const MOST_UNREAD = 4;

const kindsOf = ({ differences = [] }: Verdict): string[] => differences.map(({ field }) => fieldKindOf(field));

/** Shrinking a crash or a hang would use up the adapter's restarts. */
export const isShrinkable = ({ outcome, mistake }: Verdict): boolean =>
  outcome === "failed" || outcome === "doubtful" || mistake === "error";

class Shrinker {
  private questions = 0;
  private steps = 0;

  constructor(private readonly trial: Trial) {}

  readonly mayAsk = (): boolean => this.questions < MOST_QUESTIONS && this.steps < MOST_STEPS;

  /** With `sameFields`, no other field may go wrong than did before. That would be another bug. */
  attemptLike<O extends Case["request"]["op"]>(known: Verdict, sameFields = false): Attempt<O> {
    return async (testCase) => {
      if (!testCase) return undefined;
      this.questions++;
      this.steps += isOp(testCase, "execute") ? testCase.request.steps : 0;
      const verdict = await this.trial(testCase);
      const [was, is] = [kindsOf(known), kindsOf(verdict)];
      const isAlike = verdict.outcome === known.outcome && verdict.mistake === known.mistake;
      const hasSameFields = is.length === was.length && is.every((kind) => was.includes(kind));
      // With less code, an error or a doubtful difference may turn out to have begun as a plain failure.
      return (sameFields ? isAlike && hasSameFields : isAlike || verdict.outcome === "failed")
        ? { testCase, verdict }
        : undefined;
    };
  }

  async without<Part>(
    failure: Failure<"execute">,
    partsOf: (traced: Traced) => Parts<"execute", Part>,
    sameFields = false,
  ): Promise<Failure<"execute">> {
    const traced = this.mayAsk() && remake(failure.testCase, failure.testCase.request);
    if (!traced) return failure;
    return withoutNeedless(failure, partsOf(traced), this.attemptLike(failure.verdict, sameFields), this.mayAsk);
  }

  /** One instruction may have needed another only to undo a third, which is gone by the second pass. */
  async withLeastCode(failure: Failure<"execute">): Promise<Failure<"execute">> {
    const smaller = await this.without(failure, codeParts);
    return smaller === failure ? failure : this.withLeastCode(smaller);
  }

  async withLeastState(failure: Failure<"execute">): Promise<Failure<"execute">> {
    const { testCase, verdict } = await this.without(failure, stateParts, true);
    const unread = unreadIn(testCase);
    const inputs = unread.length > MOST_UNREAD ? testCase.inputs : [...testCase.inputs, ...unread];
    return { testCase: { ...testCase, inputs }, verdict };
  }
}

/** The step at which an interrupt is taken is free, so such a case can be cut only if it fails without them too. */
async function withoutDevices(
  failure: Failure<"execute">,
  shrinker: Shrinker,
): Promise<Failure<"execute"> | undefined> {
  const { interrupts, eonce, ...request } = failure.testCase.request;
  if (!interrupts && !eonce) return failure;
  return eonce
    ? undefined
    : shrinker.attemptLike<"execute">(failure.verdict)(remake(failure.testCase, request)?.testCase);
}

async function shrinkExecuted(
  given: Failure<"execute">,
  trial: Trial,
  isPlainEnough: (testCase: Case) => boolean,
): Promise<Shrunk | undefined> {
  const shrinker = new Shrinker(trial);
  let failure = await withoutDevices(given, shrinker);
  if (!failure) return undefined;
  const located =
    failure.testCase.request.steps > 1 ? await locate(failure.testCase, failure.verdict, trial) : undefined;
  // A wrong jump ends in an error some sets later, and a wrong bit may spread into a doubtful one.
  if (located && isShrinkable(located.verdict)) failure = { testCase: located.short, verdict: located.verdict };
  failure = await shrinker.withLeastCode(failure);
  if (!isPlainEnough(failure.testCase)) failure = await shrinker.withLeastState(failure);
  return { ...failure, divergence: located?.divergence };
}

/**
 * Asks about simpler cases, until the failure needs all that is left: first fewer sets, then fewer instructions, and
 * then fewer modes and values, unless the case `isPlainEnough` by then. It gives nothing for a case that cannot be taken
 * apart. Many may run at once, and their questions then go out together.
 */
export async function shrink(
  { testCase, verdict }: Failure,
  trial: Trial,
  isPlainEnough: (testCase: Case) => boolean = () => false,
): Promise<Shrunk | undefined> {
  if (!isShrinkable(verdict) || isOp(testCase, "check")) return undefined;
  if (isOp(testCase, "execute")) return shrinkExecuted({ testCase, verdict }, trial, isPlainEnough);
  const parts = encodingParts(testCase);
  const shrinker = new Shrinker(trial);
  return parts && withoutNeedless({ testCase, verdict }, parts, shrinker.attemptLike(verdict), shrinker.mayAsk);
}
