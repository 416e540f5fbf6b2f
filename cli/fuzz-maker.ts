// The entry of a thread that makes cases for `fuzz`. It is given its share of the kinds, and answers with one pack after another.
import { workerData } from "node:worker_threads";
import type { Case } from "../generator/contract/case.js";
import { fitted } from "../suites/fit/fit.js";
import { casesOf, type Fuzzing } from "../suites/fuzz/cases.js";
import { pack } from "../suites/supply/layout.js";
import { Backgrounds } from "../suites/supply/registers.js";
import { answerMaker } from "../suites/supply/thread.js";

/** A pack has the cases of about this long, as some kinds take a thousand times as long as others. */
const PACK_MS = 40;

const fuzzing: Fuzzing = workerData;
const [all, backgrounds] = [casesOf(fuzzing), new Backgrounds(fuzzing.seed)];

let isDone = false;

function* some(): Generator<Case> {
  for (const due = performance.now() + PACK_MS; performance.now() < due; ) {
    const { done, value } = all.next();
    isDone = done === true;
    if (done) return;
    yield value;
  }
}

// In a thread, this ends only the thread.
answerMaker(() => (isDone ? process.exit() : pack(some(), backgrounds, (testCase) => fitted(testCase, fuzzing.hello))));
