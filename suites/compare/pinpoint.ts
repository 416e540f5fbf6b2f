import type { DecodedSet } from "../../reference/encoding/decode.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { hex32 } from "../../support/hex.js";
import type { Verdict } from "../judge/verdict.js";
import { type Run, Span } from "./dependencies.js";
import type { Divergence, NamedSet } from "./divergence.js";
import { type Execute, partOf, rerun } from "./rerun.js";
import { firstGap, latestStart } from "./search.js";

export interface Inquiry {
  /** The verdict on a request. It is `skipped` if the request makes no case. */
  trial(request: Execute): Promise<Verdict>;
  isWrong(verdict: Verdict): boolean;
  print?(set: DecodedSet): string;
}

/** A part of a request that goes wrong by itself. */
interface Witness {
  /** How many sets of the whole come before it. */
  readonly start: number;
  readonly request: Execute;
  readonly verdict: Verdict;
}

export interface Pinpointed extends Witness {
  readonly divergence: Divergence;
}

const WAVE = 16;
/** A gap is longer only where the sets in it could not be asked for. */
const LONGEST_SPAN = 12;

const fieldsIn = ({ outcome, differences = [] }: Verdict): string =>
  [outcome, ...differences.map(({ field }) => field)].join();

/** Finds the first set that goes wrong in a request, and the shortest part of the request that shows it. */
export async function pinpoint(whole: Execute, verdict: Verdict, inquiry: Inquiry): Promise<Pinpointed> {
  const wrongParts = new Map([[`0-${whole.steps}`, { start: 0, request: whole, verdict }]]);
  const goesWrong = async (start: number, end: number): Promise<boolean | undefined> => {
    const request = partOf(whole, start, end);
    const verdict = await inquiry.trial(request);
    if (inquiry.isWrong(verdict)) wrongParts.set(`${start}-${end}`, { start, request, verdict });
    return verdict.outcome === "skipped" ? undefined : inquiry.isWrong(verdict);
  };
  // Each probe past a hang costs a whole deadline.
  const { good, bad } = await firstGap(whole, (steps) => goesWrong(0, steps), verdict.outcome === "errored" ? 1 : WAVE);
  const span = new Span({ ...whole, steps: bad }, Math.max(good, bad - LONGEST_SPAN));
  let alone: Run | undefined;
  for (const run of span.runs.length > 1 ? span.runs : [])
    if (!alone && (await goesWrong(run.step - 1, run.step))) alone = run;
  const start = alone ? alone.step - 1 : await latestStart(whole, good, (from) => goesWrong(from, bad));
  const witness = await trimmed(wrongParts.get(`${start}-${alone?.step ?? bad}`)!, inquiry);
  const { differences = [] } = witness.verdict;
  const writers = differences.flatMap(({ field }) => span.writersOf(field));
  const culprit = alone ?? span.runs.find((run) => writers.includes(run)) ?? span.runs[0]!;
  const { print = printDecoded } = inquiry;
  const named = ({ step, set }: Run): NamedSet => ({ step, address: hex32(set.address), text: print(set) });
  const divergence = {
    set: named(culprit),
    span: alone || span.runs.length === 1 ? [] : span.runs.map(named),
    earlier: span.earlierThan(culprit.step).map((run) => ({ ...named(run), gives: run.gives })),
    differences,
    needs: Math.max(good - start, 0),
  };
  return { ...witness, divergence };
}

/** Without the memory that the reference does not touch, unless the failure needs it. A hang is not worth a retry. */
async function trimmed(witness: Witness, { trial }: Inquiry): Promise<Witness> {
  const memory = witness.verdict.outcome === "errored" ? undefined : rerun(witness.request)?.request.memory;
  if (!memory) return witness;
  const request = { ...witness.request, memory };
  const verdict = await trial(request);
  return fieldsIn(verdict) === fieldsIn(witness.verdict) ? { ...witness, request, verdict } : witness;
}
