import { type Basis, FIRM, restingOn } from "../../reference/encoding/basis.js";
import { answerCheck } from "../../reference/rules/check.js";
import type { Clause, ClauseOf, Rule } from "../../spec/rules.js";
import { Trust, trustOf } from "../../spec/rules-classes.js";
import type { RuleExample } from "../../spec/rules-examples.js";
import { spec } from "../../spec/spec.js";
import { CASE_FORMAT, type Case, type CaseGroup } from "../contract/case.js";
import { type Bin, binId, binOf } from "../coverage/bin.js";
import { pairTrials } from "./pairs.js";
import { positionTrials } from "./positions.js";
import { samplesOf } from "./samples.js";
import { requestOf, suspectLines, type Trial } from "./trial.js";

/** Full sets of a class's members, and the same with one more. */
function* limitTrials({ second, count, unit, scope }: ClauseOf<"limit">): Iterable<Trial> {
  const texts = unit === "instructions" && scope === "set" ? samplesOf(second).members.map(({ text }) => text) : [];
  for (const start of texts.keys()) {
    for (const size of [count, count + 1]) {
      const set = [...texts, ...texts].slice(start, start + size).join("  ");
      yield { name: set, code: [set], broken: size > count };
    }
  }
}

function trialsOf(rule: Rule, clause: Clause): Iterable<Trial> {
  if (clause.shape === "limit") return limitTrials(clause);
  if ("first" in clause) return pairTrials(rule, clause);
  return "at" in clause ? positionTrials(rule, clause) : [];
}

const slugOf = (text: string): string =>
  text
    .toLowerCase()
    .replaceAll("?", "x")
    .replace(/(?<= )-(?=\d)/g, "minus-")
    .replace(/[^a-z\d.]+/g, "-")
    .replace(/^-|-$/g, "");

/** The ids that a checker may use. The LPMARK form of a rule is accepted for it, and never held against it. */
function idsOf({ id, also, restates }: Rule, broken: boolean): string[] {
  const restating = broken ? spec.rules.filter((other) => other.restates.includes(id)).map((other) => other.id) : [];
  return [id, ...also, ...restates, ...restating];
}

function basisOf({ doubtful }: Trial, source: string): Basis {
  const basis = doubtful ? restingOn(FIRM, "inferred-rule") : FIRM;
  return source.includes("lpmark") ? restingOn(basis, "written-marks") : basis;
}

function caseOf(rule: Rule, id: string, trial: Trial, page: string): Case<"check"> {
  const request = requestOf(trial);
  const { source } = request;
  const found = answerCheck(request).violations.some((violation) => violation.rule === rule.id);
  const { standing, points } = basisOf(trial, source);
  return {
    format: CASE_FORMAT,
    id,
    suite: "rules",
    subject: rule.id,
    page,
    source,
    request,
    features: [
      `rule ${rule.id}`,
      ...(trial.feature ? [trial.feature] : []),
      ...(trial.run ? ["rules at run time"] : []),
    ],
    bins: [binId(rule.id, found ? "broken" : "kept")],
    expected: {
      rules: idsOf(rule, trial.broken),
      violated: trial.broken,
      lines: trial.broken ? suspectLines(source) : [],
    },
    standing: standing === "firm" ? standing : "doubtful",
    ...(points.length > 0 && { points: [...points] }),
  };
}

function* casesOf(rule: Rule, group: string, examples: readonly RuleExample[]): Iterable<Case<"check">> {
  const written = examples.map((example) => ({
    page: example.page,
    trial: { ...example, broken: example.verdict === "broken", doubtful: trustOf(example.evidence) !== Trust.read },
  }));
  const built = rule.clauses
    .toSorted((a, b) => b.trust - a.trust)
    .flatMap((clause) =>
      [...trialsOf(rule, clause)].map((trial) => ({
        page: rule.page,
        trial: { ...trial, doubtful: trial.doubtful || clause.trust !== Trust.read },
      })),
    );
  const sources = new Set<string>();
  const names = new Map<string, number>();
  for (const { trial, page } of [...written, ...built]) {
    const key = `${trial.run ?? false} ${trial.code}`;
    if (sources.has(key)) continue;
    sources.add(key);
    const name = slugOf(trial.name);
    const count = (names.get(name) ?? 0) + 1;
    names.set(name, count);
    yield caseOf(rule, `${group}/${name}${count > 1 ? `_${count}` : ""}`, trial, page);
  }
}

/** One group for each rule that has cases. They do not depend on the seed. */
export function ruleGroups(): CaseGroup[] {
  return spec.rules.flatMap((rule): CaseGroup[] => {
    const own = spec.ruleExamples.filter((example) => example.rule === rule.id);
    if (rule.clauses.length + own.length === 0) return [];
    const id = `rules/${slugOf(rule.id)}`;
    const title = `Rule ${rule.id}`;
    return [{ suite: "rules", id, subject: rule.id, title, page: rule.page, cases: () => casesOf(rule, id, own) }];
  });
}

/** A rule that only exempts something can be kept, and cannot be broken. */
export const ruleBins = (): Bin[] =>
  spec.rules.flatMap(({ id, unchecked, restates }) => [
    binOf("rule", id, "broken", unchecked),
    binOf("rule", id, "kept", restates.length > 0 ? undefined : unchecked),
  ]);
