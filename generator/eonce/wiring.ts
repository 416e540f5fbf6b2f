import type { Case } from "../contract/case.js";
import { coversEonce, wiringFieldOf, wiringOf } from "../contract/lines.js";
import type { EonceField } from "../contract/protocol.js";
import { predictRequest, Unusable } from "../oracle/oracle.js";

/** A case reaches the debug unit through this register alone, so its code suits any base. */
export const BASE_POINTER = "r0";

/** The same case for an adapter that has a debug unit, or why there is none. */
export function rewired(testCase: Case<"execute">, offered: EonceField): Case<"execute"> | string {
  const { request } = testCase;
  const wiring = wiringOf(offered);
  if (coversEonce(request.memory, wiring)) return "the case has memory where the debug unit lies";
  if (!request.eonce) return testCase;
  const eonce = wiringFieldOf(wiring);
  if (request.eonce.base === eonce.base && request.eonce.scid === eonce.scid) return testCase;
  const prediction = predictRequest({
    ...request,
    eonce,
    registers: { ...request.registers, [BASE_POINTER]: eonce.base },
  });
  return prediction instanceof Unusable ? prediction.reason : { ...testCase, ...prediction };
}
