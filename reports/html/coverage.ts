import type { Op } from "../../generator/contract/protocol.js";
import { BIN_KINDS, type Bin } from "../../generator/coverage/bin.js";
import { allBins } from "../../generator/coverage/bins.js";
import { spec } from "../../spec/spec.js";
import { SUITE_VERSION } from "../../support/package.js";
import { brief, percentOf } from "../../support/text.js";
import { entry } from "../analysis/counts.js";
import { countsIn, statusOf } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { LONGEST_LINE, restrictionsOf } from "../formats/phrases.js";
import { anchorOf } from "./anchor.js";
import { barOf } from "./verdict.js";

/** What is missing comes first. */
const STATES = ["hole", "skipped", "passed", "excluded"] as const;
type State = (typeof STATES)[number];

export interface JudgedBin extends Bin {
  readonly state: State;
}

const opOf = ({ kind, name }: Bin): Op =>
  kind === "rule" ? "check" : name.endsWith("decoded") ? "decode" : name.endsWith("encoded") ? "encode" : "execute";

/** A bin that no passed case hit counts as skipped when the implementation declined all that could have hit it. */
export function judgedBins({ coverage, implementation, forms, subjects }: Summary): JudgedBin[] {
  const holes = new Set(coverage.holes);
  const stateOf = (bin: Bin): State => {
    if (bin.excluded) return "excluded";
    if (!holes.has(bin.id)) return "passed";
    const op = opOf(bin);
    const counts = forms[bin.owner]?.[op] ?? countsIn(op === "check" ? subjects[bin.owner] : undefined);
    return !implementation.ops.includes(op) || statusOf(counts) === "skipped" ? "skipped" : "hole";
  };
  return allBins().map((bin) => ({ ...bin, state: stateOf(bin) }));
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
    return names.length > 0 ? [{ state, names, title: state === "hole" ? "holes" : state }] : [];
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
  const listed = bins.filter(({ state, owner }) => state !== "passed" || !HOMES.has(owner));
  const rank = (own: readonly JudgedBin[]): number => Math.min(...own.map(({ state }) => STATES.indexOf(state)));
  return {
    kind,
    passed,
    holes,
    skipped,
    total,
    bar: barOf(Object.entries({ passed, hole: holes, skipped })),
    owners: [...binsByOwner(listed)]
      .sort(([, a], [, b]) => rank(a) - rank(b))
      .map(([owner, own]) => ({ name: owner, ...HOMES.get(owner), bins: binsView(own) })),
  };
}

export const coverageView = (summary: Summary, bins: readonly JudgedBin[]) => ({
  ...summary.coverage,
  percent: percentOf(summary.coverage.passed, summary.coverage.total),
  isPartial: summary.command !== "run" || !summary.complete || restrictionsOf(summary).length > 0,
  binsVersion: summary.suiteVersion !== SUITE_VERSION && SUITE_VERSION,
  kinds: BIN_KINDS.map((kind) =>
    kindView(
      kind,
      bins.filter((bin) => bin.kind === kind),
    ),
  ),
  skips: summary.skips.map(({ name, count }) => ({ reason: brief(name, LONGEST_LINE), count })),
});
