import { SUITES } from "../../generator/contract/case.js";
import { ROLES } from "../../generator/coverage/offers.js";
import { KIB } from "../../support/sizes.js";
import { brief, counted, firstOf, formatCount, percentOf } from "../../support/text.js";
import type { Summary } from "../analysis/summary.js";

// The sentences that the report files share. Each is printable and of bounded length, and is not yet escaped.

export const LONGEST_LINE = 600;
/** A whole run of the first release took these. */
const FIRST_SUITES = ["encoding", "semantics", "programs", "rules"];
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
export function restrictionsOf({ command, selected, suiteVersion, filter, shard }: Summary): string[] {
  const all = suiteVersion.startsWith("0.1.") ? FIRST_SUITES : SUITES;
  const isPart = command === "run" && all.some((suite) => !selected.includes(suite));
  return [
    ...(isPart ? [`only ${listOf(selected)}`] : []),
    ...(filter.length > 0 ? [`filter ${listOf(filter)}`] : []),
    ...(shard ? [`shard ${shard.index}/${shard.count}`] : []),
  ];
}

export const sizeOf = (bytes: number): string =>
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

/** Whether it passed with some state or memory left out. */
export const isPassInPart = ({ verdict, leftOut }: Summary): boolean => verdict === "passed" && leftOut.length > 0;

export const verdictTextOf = (summary: Summary): string => (isPassInPart(summary) ? "passed in part" : summary.verdict);

/** Such as `simulator`. Nothing for an implementation that has every role, or none. */
export function rolesOf({ implementation }: Summary): string {
  const roles = ROLES.filter((role) => role.isIn(implementation)).map(({ name }) => name);
  return roles.length === ROLES.length ? "" : new Intl.ListFormat("en-GB").format(roles);
}

export const notOfferedOf = ({ notOffered: { names, skipped } }: Summary): string =>
  names.join(", ") + (skipped > 0 ? ` (${counted(skipped, "case")})` : "");

/** The share of the offered bins that the run could have passed. */
export const coveredShareOf = ({ coverage: { ofOffered } }: Summary): string =>
  percentOf(ofOffered.passed, ofOffered.total - ofOffered.notRun);

export function coverageTextOf(summary: Summary): string {
  const { passed, total, notRun } = summary.coverage.ofOffered;
  const roles = rolesOf(summary);
  const bins = `${formatCount(passed)} of ${formatCount(total - notRun)} ${roles && `${roles} `}bins`;
  const rest = notRun > 0 ? ` that this run tried; it did not try ${formatCount(notRun)} more` : "";
  return `${bins} (${coveredShareOf(summary)})${rest}`;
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
export function meaningOf(summary: Summary): string {
  const { verdict, passed, failed, errored, doubtful, skipped, strict, baseline } = summary;
  if (verdict === "nothing judged") return "No case was judged, so this run says nothing about conformance.";
  if (verdict === "incomplete") return "Nothing new went wrong in the cases that ran, but not all of them ran.";
  const known = baseline?.known ? ` The baseline lists ${counted(baseline.known, "known failure")}.` : "";
  if (verdict === "failed") {
    const wrong = counted(failed + errored + (strict ? doubtful : 0), "case");
    return `${wrong} went wrong, out of ${formatCount(passed + failed + errored + doubtful)}.${known}`;
  }
  return [
    known ? `No regressions.${known}` : "No case failed or errored.",
    ...(isPassInPart(summary) ? ["Some of the core was left out, so this is no full pass."] : []),
    ...(doubtful > 0 && !strict ? [`${counted(doubtful, "case")} differed only where the evidence is doubtful.`] : []),
    ...(skipped > 0 ? [`The implementation skipped ${counted(skipped, "case")}.`] : []),
  ].join(" ");
}
