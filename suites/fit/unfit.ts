import type { Case } from "../../generator/contract/case.js";

/** Why a case is skipped. */
export class Unfit {
  constructor(readonly reason: string) {}
}

/** A target's own way to move a case into its memory. */
export type Placer = (testCase: Case<"execute">) => Case<"execute"> | Unfit;
