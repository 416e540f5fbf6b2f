import { type Case, isOp } from "../../generator/contract/case.js";
import type { Block, Registers } from "../../generator/contract/protocol.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { readAddress, readBlocks, readHex, readRegisterName, readWords } from "../adapters/values.js";

function checkState({ registers = {}, memory }: { registers?: Registers; memory?: Block[] } = {}): void {
  for (const [name, value] of Object.entries(registers)) readHex(value, name, readRegisterName(name).bits);
  readBlocks(memory);
}

/** The judge trusts a case. One that a person has edited is checked here, so that its slips are not the adapter's. */
export function checkJudgeable(testCase: Case): void {
  if (isOp(testCase, "execute")) {
    for (const state of [testCase.request, testCase.expected, testCase.doubtful, testCase.open]) checkState(state);
  } else if (isOp(testCase, "decode")) {
    const address = readAddress(testCase.request.address);
    readWords(testCase.request.words);
    if ("text" in testCase.expected) parseSet(testCase.expected.text, address);
  } else if (isOp(testCase, "encode")) {
    readAddress(testCase.request.address);
    if ("words" in testCase.expected) readWords(testCase.expected.words);
  } else {
    checkState(testCase.request.run);
  }
}
