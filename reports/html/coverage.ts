import { BIN_KINDS, type Bin } from "../../generator/coverage/bin.js";
import { allBins } from "../../generator/coverage/bins.js";
import { opOf } from "../../generator/coverage/offers.js";
import { spec } from "../../spec/spec.js";
import { SUITE_VERSION } from "../../support/package.js";
import { brief } from "../../support/text.js";
import { entry } from "../analysis/counts.js";
import { isWithin } from "../analysis/coverage.js";
import { countsIn, statusOf } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { coverageTextOf, coveredShareOf, LONGEST_LINE } from "../formats/phrases.js";
import { anchorOf } from "./anchor.js";
import { barOf } from "./verdict.js";

/** What is missing comes first. */
const TITLES = {
  hole: "holes",
  skipped: "holes, as their cases were skipped",
  passed: "passed",
  untested: "not tried",
  unoffered: "not offered",
  excluded: "excluded",
} as const;
type State = keyof typeof TITLES;
const STATES = Object.keys(TITLES) as State[];

export interface JudgedBin extends Bin {
  readonly state: State;
}

/** A hole counts as skipped when the implementation declined all the cases of its form or rule. */
export function judgedBins({ coverage, implementation, forms, subjects }: Summary): JudgedBin[] {
  const [unpassed, holes] = [new Set(coverage.holes), new Set(coverage.ofOffered.holes)];
  const stateOf = (bin: Bin): State => {
    if (bin.excluded) return "excluded";
    if (!isWithin(bin, implementation)) return "unoffered";
    if (!unpassed.has(bin.id)) return "passed";
    if (!holes.has(bin.id)) return "untested";
    const op = opOf(bin);
    const counts = forms[bin.owner]?.[op] ?? countsIn(op === "check" ? subjects[bin.owner] : undefined);
    return statusOf(counts) === "skipped" ? "skipped" : "hole";
  };
  return allBins().map((bin) => ({ state: stateOf(bin), ...bin }));
}

export function binsByOwner(bins: readonly JudgedBin[]): Map<string, JudgedBin[]> {
  const byOwner = new Map<string, JudgedBin[]>();
  for (const bin of bins) entry(byOwner, bin.owner, () => []).push(bin);
  return byOwner;
}

/** One list for each state. */
export const binsView = (bins: readonly JudgedBin[] = []) =>
  STATES.flatMap((state) => {
    const names = bins
      .filter((bin) => bin.state === state)
      .map(({ name, excluded }) => (excluded ? `${name}: ${excluded}` : name));
    return names.length > 0 ? [{ state, names, title: TITLES[state] }] : [];
  });

/** The owners whose bins can all be seen by opening an instruction or a rule. */
const HOMES = new Map([
  ...spec.forms.map(({ id, name, mnemonic }) => [id, { name, anchor: anchorOf(mnemonic) }] as const),
  ...spec.rules.map(({ id }) => [id, { name: id, anchor: anchorOf(id) }] as const),
]);

function kindView(kind: string, bins: readonly JudgedBin[]) {
  const count = (state: State): number => bins.filter((bin) => bin.state === state).length;
  const [passed, holes, skipped] = [count("passed"), count("hole"), count("skipped")];
  const total = passed + holes + skipped;
  const isMissing = (state: State): boolean => state === "hole" || state === "skipped" || state === "excluded";
  const listed = bins.filter(({ state, owner }) => isMissing(state) || !HOMES.has(owner));
  const rank = (own: readonly JudgedBin[]): number => Math.min(...own.map(({ state }) => STATES.indexOf(state)));
  return {
    kind,
    passed,
    holes,
    skipped,
    total,
    untested: count("untested"),
    unoffered: count("unoffered"),
    bar: barOf(Object.entries({ passed, hole: holes, skipped })),
    owners: [...binsByOwner(listed)]
      .sort(([, a], [, b]) => rank(a) - rank(b))
      .map(([owner, own]) => ({ name: owner, ...HOMES.get(owner), bins: binsView(own) })),
  };
}

export const coverageView = (summary: Summary, bins: readonly JudgedBin[]) => ({
  text: coverageTextOf(summary),
  percent: coveredShareOf(summary),
  excluded: summary.coverage.excluded,
  unoffered: summary.coverage.total - summary.coverage.ofOffered.total,
  binsVersion: summary.suiteVersion !== SUITE_VERSION && SUITE_VERSION,
  kinds: BIN_KINDS.filter((kind) => bins.some((bin) => bin.kind === kind)).map((kind) =>
    kindView(
      kind,
      bins.filter((bin) => bin.kind === kind),
    ),
  ),
  skips: summary.skips.map(({ name, count }) => ({ reason: brief(name, LONGEST_LINE), count })),
});
