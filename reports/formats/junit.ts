import { countsAgainst } from "../../suites/judge/verdict.js";
import { sumBy } from "../../support/lists.js";
import { brief, clip, counted, firstOf } from "../../support/text.js";
import { type Column, suitesIn } from "../analysis/comparison.js";
import { type Counts, entry, noCounts } from "../analysis/counts.js";
import type { Finding } from "../analysis/findings.js";
import { countsText, WRONG } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { exampleText, headlineOf } from "./finding-text.js";
import { gapsOf, meaningOf } from "./phrases.js";
import { element, escapeXml } from "./xml.js";

// One test stands for all the cases of an instruction, rule or feature in a suite: CI servers choke on one a case.

const MOST_HEADLINES = 5;
const LONGEST_DETAIL = 3000;

interface Test {
  readonly name: string;
  /** The element that says how it ended, unless it passed. */
  readonly ending?: "failure" | "error" | "skipped";
  readonly message: string;
  readonly detail?: string;
}

/** An instruction is a subject of both the encoding and the semantics suite, and a finding names only its operation. */
const mayComeFrom = (suite: string, { op }: Finding): boolean =>
  suite === "fuzz" || (suite === "encoding") === (op === "decode" || op === "encode");

function findingsBySubject({ findings }: Summary): Map<string, Finding[]> {
  const bySubject = new Map<string, Finding[]>();
  for (const finding of findings)
    for (const { name } of finding.subjects) entry(bySubject, name, () => []).push(finding);
  return bySubject;
}

function endingOf(counts: Counts, known: Counts, strict: boolean): Pick<Test, "ending" | "message"> {
  const message = countsText(counts);
  const against = WRONG.filter((outcome) => countsAgainst(outcome, strict) && counts[outcome] > 0);
  const fresh = against.find((outcome) => counts[outcome] > known[outcome]);
  if (fresh) return { ending: fresh === "errored" ? "error" : "failure", message };
  // JUnit has no word for an expected failure. It is no pass, and it must not fail the job.
  if (against.length > 0) return { ending: "skipped", message: `known failure: ${message}` };
  return { ending: counts.passed === 0 ? "skipped" : undefined, message };
}

function detailOf(findings: readonly Finding[]): string | undefined {
  const [first, ...others] = findings;
  if (!first) return undefined;
  const lines = [headlineOf(first), exampleText(first), ...firstOf(others.map(headlineOf), MOST_HEADLINES)];
  return clip(lines.join("\n"), LONGEST_DETAIL);
}

function testsBySuite(summary: Summary): [string, Test[]][] {
  const bySubject = findingsBySubject(summary);
  const suites = suitesIn([summary]).map((suite): [string, Test[]] => [
    brief(suite),
    Object.entries(summary.subjects).flatMap(([subject, { [suite]: counts }]) => {
      if (!counts) return [];
      const known = summary.baseline?.subjects[subject]?.[suite] ?? noCounts();
      const findings = bySubject.get(subject)?.filter((finding) => mayComeFrom(suite, finding)) ?? [];
      return [{ name: brief(subject), ...endingOf(counts, known, summary.strict), detail: detailOf(findings) }];
    }),
  ]);
  // JUnit has no word for a pass in part either.
  const leftOut = summary.leftOut.map(
    (words): Test => ({ name: `left out: ${words}`, ending: "skipped", message: "not judged" }),
  );
  if (summary.complete && summary.verdict !== "nothing judged")
    return leftOut.length > 0 ? [["run", leftOut], ...suites] : suites;
  const message = summary.complete ? meaningOf(summary) : `incomplete: ${gapsOf(summary).join("; ")}`;
  return [["run", [{ name: "the whole run", ending: "error", message }, ...leftOut]], ...suites];
}

const lines = (parts: readonly string[]): string => `\n${parts.join("\n")}\n`;

function testXml(classname: string, { name, ending, message, detail }: Test): string {
  const text = escapeXml(detail ?? "");
  const output = element("system-out", {}, escapeXml([message, ...(detail ? [detail] : [])].join("\n")));
  return element("testcase", { classname, name, time: 0 }, ending ? element(ending, { message }, text) : output);
}

function totalsOf(tests: readonly Test[]): Record<string, number> {
  const ended = (ending: Test["ending"]): number => tests.filter((test) => test.ending === ending).length;
  return { tests: tests.length, failures: ended("failure"), errors: ended("error"), skipped: ended("skipped") };
}

export function renderJunit(columns: readonly Pick<Column, "label" | "summary">[]): string {
  const suites = columns.flatMap(({ label, summary }) =>
    testsBySuite(summary).map(([suite, tests]) => ({ name: columns.length > 1 ? `${label}: ${suite}` : suite, tests })),
  );
  const written = suites.map(({ name, tests }) =>
    element("testsuite", { name, ...totalsOf(tests), time: 0 }, lines(tests.map((test) => testXml(name, test)))),
  );
  const { skipped: _, ...totals } = totalsOf(suites.flatMap(({ tests }) => tests));
  const name = `SC140 conformance: ${columns.length > 1 ? counted(columns.length, "run") : columns[0]?.label}`;
  const time = sumBy(columns, ({ summary }) => summary.seconds).toFixed(3);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", { name, ...totals, time }, lines(written))}\n`;
}
