import type { Case } from "../../generator/contract/case.js";
import { type Prediction, predictRequest, Unusable } from "../../generator/oracle/oracle.js";
import { countsAgainst, type Verdict } from "../judge/verdict.js";
import type { Divergence } from "./divergence.js";
import { pinpoint } from "./pinpoint.js";
import { type Execute, rerun } from "./rerun.js";
import { caseFor } from "./short-case.js";

type Executed = Case<"execute">;

export interface Located {
  readonly divergence: Divergence;
  /** A part of the case that goes wrong by itself, under the same id. */
  readonly short: Executed;
  readonly verdict: Verdict;
}

const NO_CASE: Verdict = { outcome: "skipped" };

/** Of most probes only the verdict is used, and so their features and bins are worked out only when they are read. */
function creditedOnDemand(probe: Executed): Executed {
  let whole: Prediction | undefined;
  const credited = (): Prediction => {
    whole ??= predictRequest(probe.request) as Prediction;
    return whole;
  };
  return {
    ...probe,
    get features() {
      return credited().features;
    },
    get bins() {
      return credited().bins;
    },
  };
}

/**
 * Names the first set that goes wrong in a case, by asking again with fewer steps. Many may run at once. It gives nothing
 * for a case that the reference cannot run to its end, or if the implementation stops answering.
 */
export async function locate(
  testCase: Executed,
  verdict: Verdict,
  trial: (part: Executed) => Promise<Verdict>,
): Promise<Located | undefined> {
  const { request } = testCase;
  // The step at which an interrupt is taken is free, and a debug unit's counters cannot be given to a later start.
  if (request.interrupts || request.eonce || request.steps === 0 || !rerun(request)) return undefined;
  let isAnswering = true;
  const tryPart = async (part: Execute): Promise<Verdict> => {
    const prediction = predictRequest(part, { isTrial: true });
    if (prediction instanceof Unusable || prediction.open?.everything) return NO_CASE;
    const answer = await trial(creditedOnDemand({ ...testCase, ...prediction }));
    isAnswering = answer.outcome !== "skipped";
    return answer;
  };
  const found = await pinpoint(request, verdict, {
    trial: tryPart,
    isWrong: ({ outcome }) => countsAgainst(outcome, verdict.outcome === "doubtful"),
  });
  const short = caseFor(testCase, found.request);
  return short && isAnswering ? { divergence: found.divergence, short, verdict: found.verdict } : undefined;
}
