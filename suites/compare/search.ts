import type { DecodedSet } from "../../reference/encoding/decode.js";
import { range } from "../../support/lists.js";
import { type Execute, type Picker, stopsOf, walk } from "./rerun.js";

/** Whether the implementation is wrong after so many steps. Nothing, if that cannot be told. */
export type Probe = (steps: number) => Promise<boolean | undefined>;

/** It is right after `good` steps and wrong after `bad`, and cannot be asked in between. */
export interface Gap {
  readonly good: number;
  readonly bad: number;
}

/** Up to this step every stop is tried, so the gap is the first beyond doubt. */
const EXHAUSTIVE_STEPS = 512;
/** Into how many parts a round cuts what is left. */
const FAN = 8;

/** At most `count` items, evenly apart. */
const spread = (items: readonly number[], count: number): number[] =>
  items.length <= count
    ? [...items]
    : range(count).map((k) => items[Math.floor(((k + 1) * items.length) / (count + 1))]!);

class Search {
  private readonly answers = new Map<number, boolean | undefined>();
  bad: number;

  constructor(
    private readonly request: Execute,
    private readonly probe: Probe,
    private readonly wave: number,
  ) {
    this.bad = request.steps;
  }

  get good(): number {
    const right = [...this.answers].filter(([steps, isWrong]) => isWrong === false && steps < this.bad);
    return Math.max(0, ...right.map(([steps]) => steps));
  }

  /** Tries some stops in ascending order, up to the first wrong one. */
  async scan(stops: readonly number[]): Promise<void> {
    const untried = stops.filter((steps) => !this.answers.has(steps));
    for (let at = 0; at < untried.length && untried[at]! < this.bad; at += this.wave) {
      const asked = untried.slice(at, at + this.wave).map(async (steps) => {
        const isWrong = await this.probe(steps);
        this.answers.set(steps, isWrong);
        if (isWrong && steps < this.bad) this.bad = steps;
      });
      await Promise.all(asked);
    }
  }

  /** Closes in on a wrong stop that follows a right one, among all stops or those after some sets. */
  async narrow(picks?: Picker): Promise<void> {
    for (let silent = 0; silent < FAN; ) {
      const stops = this.nextRound(picks);
      if (stops.length === 0) return;
      await this.scan(stops);
      if (stops.every((steps) => this.answers.get(steps) === undefined)) silent++;
    }
  }

  private nextRound(picks?: Picker): number[] {
    const stops = stopsOf(this.request, this.bad - 1, picks);
    const left = stops.slice(stops.findLastIndex((steps) => this.answers.get(steps) === false) + 1);
    return spread(
      left.filter((steps) => !this.answers.has(steps)),
      FAN - 1,
    );
  }

  /** What picks the sets in the gap, and what picks others with the same instructions. */
  likeGap(): Picker[] {
    const [good, sets] = [this.good, new Set<DecodedSet>()];
    walk({ ...this.request, steps: this.bad }, (set, step) => step > good && sets.add(set));
    const addresses = new Set([...sets].map(({ address }) => address));
    const forms = new Set([...sets].flatMap(({ members }) => members.map(({ instruction }) => instruction.form)));
    return [
      ({ address }) => addresses.has(address),
      ({ members }) => members.some(({ instruction }) => forms.has(instruction.form)),
    ];
  }
}

/**
 * Finds where a request that fails as a whole first goes wrong, with `wave` probes at a time. A wrong value may be
 * overwritten, so a right stop does not clear those before it. Past the stops that are all tried, the search therefore
 * looks back at earlier runs of the sets and instructions that it has found, until none of those is wrong.
 */
export async function firstGap(request: Execute, probe: Probe, wave: number): Promise<Gap> {
  const search = new Search(request, probe, wave);
  await search.scan(stopsOf(request, Math.min(EXHAUSTIVE_STEPS, request.steps - 1)));
  for (let found = Number.POSITIVE_INFINITY; search.bad < found && search.bad > EXHAUSTIVE_STEPS; ) {
    await search.narrow();
    found = search.bad;
    for (const picks of search.likeGap()) {
      await search.scan(stopsOf(request, search.bad - 1, picks).slice(0, FAN));
      await search.narrow(picks);
    }
  }
  return { good: search.good, bad: search.bad };
}

/** The latest stop up to `good` from which a fresh request still goes wrong. From 0 it is known to. */
export async function latestStart(request: Execute, good: number, probe: Probe): Promise<number> {
  const starts = [0, ...stopsOf(request, good)].reverse();
  let [right, wrong] = [-1, 0];
  while (wrong < starts.length - 1 && !(await probe(starts[wrong]!)))
    [right, wrong] = [wrong, Math.min(2 * wrong + 1, starts.length - 1)];
  while (wrong - right > 1) {
    const middle = (right + wrong) >> 1;
    if (await probe(starts[middle]!)) wrong = middle;
    else right = middle;
  }
  return starts[wrong]!;
}
