import type { Case } from "../../generator/contract/case.js";
import type { Op } from "../../generator/contract/protocol.js";
import { range } from "../../support/lists.js";
import type { Verdict } from "../judge/verdict.js";

/** A case that went wrong. */
export interface Failure<O extends Op = Op> {
  readonly testCase: Case<O>;
  readonly verdict: Verdict;
}

/** Gives the failure, if the case still goes wrong in the way that is being followed. */
export type Attempt<O extends Op = Op> = (testCase: Case<O> | undefined) => Promise<Failure<O> | undefined>;

/** What may be taken out of a case. The parts of one group are tried together first. */
export interface Parts<O extends Op, Part> {
  readonly groups: readonly (readonly Part[])[];
  /** Gives nothing if the rest is no case. */
  without(parts: ReadonlySet<Part>): Case<O> | undefined;
}

const PIECES = 4;

/** At most `count` pieces of nearly equal length. */
export function piecesOf<T>(items: readonly T[], count = PIECES): T[][] {
  const size = Math.ceil(items.length / count);
  return range(items.length && Math.ceil(items.length / size)).map((at) => items.slice(at * size, (at + 1) * size));
}

/** `count`, its half, its quarter and so on, while that is more than one. */
const halvings = (count: number): number[] => (count > 1 ? [count, ...halvings(count >> 1)] : []);

/**
 * Takes out all the parts that a failure does not need. It is delta debugging that asks about all groups at once, as
 * a round of questions may cost the launch of a process.
 */
export async function withoutNeedless<O extends Op, Part>(
  failure: Failure<O>,
  { groups: given, without }: Parts<O, Part>,
  attempt: Attempt<O>,
  mayAsk: () => boolean,
): Promise<Failure<O>> {
  let [best, gone] = [failure, [] as Part[]];
  const tryWithout = (parts: readonly Part[]) =>
    mayAsk() ? attempt(without(new Set([...gone, ...parts]))) : undefined;
  for (let groups = given.filter(({ length }) => length > 0); groups.length > 0 && mayAsk(); ) {
    const alone = await Promise.all(groups.map(tryWithout));
    const needless = groups.filter((_, index) => alone[index]);
    // Each can go, but perhaps not all: two instructions may each be enough to fail.
    const counts = halvings(needless.length);
    const together = await Promise.all(counts.map((count) => tryWithout(needless.slice(0, count).flat())));
    const taken = counts[together.findIndex(Boolean)] ?? 1;
    best = together.find(Boolean) ?? alone.find(Boolean) ?? best;
    gone = [...gone, ...needless.slice(0, taken).flat()];
    groups = [
      ...needless.slice(taken),
      ...groups.flatMap((group, index) => (alone[index] || group.length === 1 ? [] : piecesOf(group))),
    ];
  }
  return best;
}
