// The entry of a thread that makes cases for `fuzz`. It is given its share of the kinds, and answers with one pack after another.
import { workerData } from "node:worker_threads";
import type { Case } from "../generator/contract/case.js";
import { fitted } from "../suites/fit/fit.js";
import { casesOf, type Fuzzing } from "../suites/fuzz/cases.js";
import { pack } from "../suites/supply/layout.js";
import { Backgrounds } from "../suites/supply/registers.js";
import { answerMaker } from "../suites/supply/thread.js";

/**
 * A pack has the cases of some time, as some kinds take a thousand times as long as others. The time doubles from pack
 * to pack, since a large one shares more of its text, but keeps the run waiting.
 */
const [FIRST_PACK_MS, LONGEST_PACK_MS] = [20, 160];

const fuzzing: Fuzzing = workerData;
const [all, backgrounds] = [casesOf(fuzzing), new Backgrounds(fuzzing.seed)];

let isDone = false;
let packMs = FIRST_PACK_MS;

function* some(): Generator<Case> {
  const due = performance.now() + packMs;
  packMs = Math.min(2 * packMs, LONGEST_PACK_MS);
  while (performance.now() < due) {
    const { done, value } = all.next();
    isDone = done === true;
    if (done) return;
    yield value;
  }
}

// In a thread, this ends only the thread.
answerMaker(() => (isDone ? process.exit() : pack(some(), backgrounds, (testCase) => fitted(testCase, fuzzing.hello))));
