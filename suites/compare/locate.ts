import type { Case } from "../../generator/contract/case.js";
import { predictRequest, Unusable } from "../../generator/oracle/oracle.js";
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
    // Only its verdict is kept, and a part reads nothing that the whole case does not.
    const answer = await trial({ ...testCase, ...prediction, inputs: testCase.inputs });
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
