import type fc from "fast-check";
import type { Case } from "../../generator/contract/case.js";
import type { FuzzContext, FuzzKind } from "../../generator/fuzz/kinds.js";
import type { Verdict } from "../judge/verdict.js";

/** A random case, with what fast-check needs to shrink it. */
export interface Specimen {
  readonly kind: FuzzKind;
  readonly gene: fc.Value<unknown>;
  readonly context: FuzzContext;
  readonly testCase: Case;
}

export interface Failure {
  readonly testCase: Case;
  readonly verdict: Verdict;
}

/** Bounds the requests for one failure. It is a count and not a time, so that a seed still reproduces the run. */
const MOST_TRIES = 3000;

/** Takes each simpler case that goes wrong in the same way, until there is none. */
export async function shrink(
  { kind, gene, context, testCase }: Specimen,
  verdict: Verdict,
  attempt: (testCase: Case) => Promise<Verdict>,
  shouldStop: () => boolean,
): Promise<Failure> {
  let best: Failure = { testCase, verdict };
  // Many genes stand for the same case, which the adapter need not see again.
  const tried = new Map<string, Verdict>([[JSON.stringify(testCase.request), verdict]]);
  let candidates = kind.genes.shrink(gene.value, gene.context);
  for (let next = candidates.next(); !next.done && tried.size < MOST_TRIES && !shouldStop(); next = candidates.next()) {
    const simpler = kind.express(next.value.value, context);
    if (!simpler) continue;
    const key = JSON.stringify(simpler.request);
    const result = tried.get(key) ?? (await attempt(simpler));
    tried.set(key, result);
    if (result.outcome !== verdict.outcome || result.mistake !== verdict.mistake) continue;
    best = { testCase: simpler, verdict: result };
    candidates = kind.genes.shrink(next.value.value, next.value.context);
  }
  return best;
}
