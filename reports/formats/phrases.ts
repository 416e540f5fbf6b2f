import { SUITES } from "../../generator/contract/case.js";
import { KIB } from "../../support/sizes.js";
import { brief, counted, firstOf, formatCount } from "../../support/text.js";
import type { Summary } from "../analysis/summary.js";

// The sentences that the report files share. Each is printable and of bounded length, and is not yet escaped.

export const LONGEST_LINE = 600;
const MOST_NAMES = 8;
const MOST_IGNORED = 100;
const MOST_NOTES = 12;

export const nameOf = ({ implementation }: Pick<Summary, "implementation">): string =>
  `${brief(implementation.name)} ${brief(implementation.version)}`.trim();

export const listOf = (names: readonly string[]): string =>
  firstOf(names, MOST_NAMES)
    .map((name) => brief(name))
    .join(", ");

/** The ways in which a run took less than all the suites. */
export function restrictionsOf({ command, suites, filter, shard }: Summary): string[] {
  const isPart = command === "run" && filter.length === 0 && SUITES.some((suite) => !suites[suite]);
  return [
    ...(isPart ? [`only ${listOf(Object.keys(suites)) || "the start"}`] : []),
    ...(filter.length > 0 ? [`filter ${listOf(filter)}`] : []),
    ...(shard ? [`shard ${shard.index}/${shard.count}`] : []),
  ];
}

const sizeOf = (bytes: number): string =>
  bytes % KIB === 0 ? `${formatCount(bytes / KIB)} KiB` : counted(bytes, "byte");

/** What the implementation lacks, so that no case could judge it. */
export function leftOutOf({ implementation: { ignore = [], memory = [] } }: Pick<Summary, "implementation">): string[] {
  const ranges = memory.map(({ address, length }) => `${sizeOf(length)} at $${address}`);
  const state = firstOf(ignore, MOST_IGNORED).map((name) => brief(name));
  return [
    ...(ignore.length > 0
      ? [`${state.join(", ")}, and all that is computed from ${ignore.length > 1 ? "them" : "it"}`]
      : []),
    ...(memory.length > 0 ? [`all memory but ${listOf(ranges)}`] : []),
  ];
}

export const factsOf = (summary: Summary): string[] => [
  `suite ${brief(summary.suiteVersion)}`,
  `seed ${summary.seed}`,
  ...(summary.command === "run" ? [] : [summary.command]),
  ...restrictionsOf(summary),
  ...(summary.strict ? ["strict"] : []),
];

/** Why the run is incomplete. */
export const gapsOf = ({ stopped }: Summary): string[] =>
  firstOf(stopped, MOST_NOTES).map((reason) => brief(reason, LONGEST_LINE));

/** The entries that can leave the baseline. */
export const fixedOf = ({ baseline }: Summary): string[] =>
  firstOf(baseline?.fixed ?? [], MOST_NOTES).map((entry) => brief(entry));

/** What the verdict means. It quotes nobody. */
export function meaningOf({ verdict, passed, failed, errored, doubtful, skipped, strict, baseline }: Summary): string {
  if (verdict === "nothing judged") return "No case was judged, so this run says nothing about conformance.";
  if (verdict === "incomplete") return "Nothing new went wrong in the cases that ran, but not all of them ran.";
  const known = baseline?.known ? ` The baseline lists ${counted(baseline.known, "known failure")}.` : "";
  if (verdict === "failed") {
    const wrong = counted(failed + errored + (strict ? doubtful : 0), "case");
    return `${wrong} went wrong, out of ${formatCount(passed + failed + errored + doubtful)}.${known}`;
  }
  return [
    known ? `No regressions.${known}` : "No case failed or errored.",
    ...(doubtful > 0 && !strict ? [`${counted(doubtful, "case")} differed only where the evidence is doubtful.`] : []),
    ...(skipped > 0 ? [`The implementation skipped ${counted(skipped, "case")}.`] : []),
  ].join(" ");
}
