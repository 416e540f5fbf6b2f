import { type Case, isOp } from "../../generator/contract/case.js";
import type { Op } from "../../generator/contract/protocol.js";
import { selectGroups } from "../../generator/select.js";
import { parseHex } from "../../support/hex.js";
import { type Adapter, dispatch, messageOf } from "../adapters/adapter.js";
import { judge } from "../judge/judge.js";
import type { Verdict } from "../judge/verdict.js";
import type { Mutant } from "./mutant.js";

const USUAL_SUITES: Readonly<Record<Op, string[]>> = {
  decode: ["encoding"],
  encode: ["encoding"],
  execute: ["semantics", "programs"],
  check: ["rules"],
};

export const suitesFor = ({ suites, op }: Mutant): readonly string[] => suites ?? USUAL_SUITES[op];

/** Judges a mutant's answers on the spot, without a connection. */
export function judgeFor(operations: Pick<Adapter, Op>): (testCase: Case) => Verdict {
  const adapter = { name: "", version: "", ...operations };
  return (testCase) => {
    let reply: object;
    try {
      reply = dispatch(adapter, testCase.request);
    } catch (error) {
      reply = { error: messageOf(error) };
    }
    return judge(testCase, reply, { cycles: true });
  };
}

/** The directed cases of one operation, made once and run against many mutants. */
export class Pack {
  private readonly cases: Case[] = [];
  private readonly words: number[][];

  constructor(op: Op, suites: readonly string[], seed: number) {
    for (const group of selectGroups({ suites })) {
      for (const testCase of group.cases(seed)) if (testCase.request.op === op) this.cases.push(testCase);
    }
    this.words = this.cases.map((testCase) => (isOp(testCase, "decode") ? testCase.request.words.map(parseHex) : []));
  }

  casesThatReach({ needs, reaches }: Mutant): Case[] {
    return this.cases.filter(
      ({ features }, index) => (!reaches || reaches(this.words[index] ?? [])) && (!needs || features.includes(needs)),
    );
  }
}
