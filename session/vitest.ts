import picocolors from "picocolors";
import type { Case, CaseGroup } from "../generator/contract/case.js";
import { kindOf } from "../generator/export/vitest.js";
import { type Selection, selectGroups } from "../generator/select.js";
import { noCounts } from "../reports/analysis/counts.js";
import { complexityOf, inputsOf, wordsOf } from "../reports/analysis/example.js";
import { exampleLines } from "../reports/formats/finding-text.js";
import type { Adapter } from "../suites/adapters/adapter.js";
import { connect, referenceCommand, type Target } from "../suites/adapters/connect.js";
import type { Connection, ConnectionOptions } from "../suites/adapters/connection.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { flagsOf, type Limits } from "../suites/fit/limits.js";
import { countsAgainst, OUTCOMES, type Verdict } from "../suites/judge/verdict.js";
import { runCases } from "../suites/runner.js";
import { joinCommand } from "../support/command-words.js";
import { InputError } from "../support/input.js";
import { PACKAGE_NAME, SUITE_VERSION } from "../support/package.js";
import { formatCount, printable } from "../support/text.js";

// What the exported vitest files run on. It does not import vitest, so the user's own copy is the only one.

export interface Config extends ConnectionOptions, Limits {
  /** A command to start, or an adapter in this process. By default the reference. */
  readonly adapter?: string | Adapter;
  /** Fail on a doubtful mismatch too. */
  readonly strict?: boolean;
}

/** The part of vitest's test context that is used. */
export interface TestContext {
  skip(note?: string): void;
  annotate?(message: string, type?: string): unknown;
}

export interface Conformance {
  /** The body of a test that runs the cases of one form or rule that are of one kind, such as `decode`. */
  passes(group: string, kind: string): (context: TestContext) => Promise<void>;
  /** Ends the adapter's process. */
  close(): Promise<void>;
}

interface Judged extends Verdict {
  readonly case: Case;
}

function targetOf({ adapter }: Config): Target {
  const { SC140_ADAPTER: command, SC140_ADAPTER_MODULE: file } = process.env;
  if (command && file) throw new InputError("set SC140_ADAPTER or SC140_ADAPTER_MODULE, not both");
  return command || (file ? referenceCommand("--module", file) : (adapter ?? referenceAdapter()));
}

function explain(judged: readonly Judged[], seed: number, strict: boolean, { adapter, ...limits }: Config): string {
  const { case: testCase, ...verdict } = judged.reduce((best, each) =>
    complexityOf(each) < complexityOf(best) ? each : best,
  );
  const { id, source, page } = testCase;
  const {
    SC140_ADAPTER: command = typeof adapter === "string" ? adapter : "",
    SC140_ADAPTER_MODULE: file = "YOUR_MODULE",
  } = process.env;
  const target = command ? ["--adapter", command] : ["--adapter-module", file];
  const replay = joinCommand([
    "sc140",
    "run",
    "--seed",
    String(seed),
    "--filter",
    id,
    ...(strict ? ["--strict"] : []),
    ...target,
    ...flagsOf(limits),
  ]);
  const example = {
    ...verdict,
    id,
    source,
    page,
    replay,
    words: wordsOf(testCase),
    inputs: inputsOf(testCase, verdict.differences),
  };
  return exampleLines(example, picocolors.createColors(false)).join("\n");
}

function countsOf(judged: readonly Judged[]): string {
  const counts = noCounts();
  for (const { outcome } of judged) counts[outcome]++;
  return OUTCOMES.flatMap((outcome) => (counts[outcome] ? [`${formatCount(counts[outcome])} ${outcome}`] : [])).join(
    ", ",
  );
}

/** The tests of one exported file. The adapter starts with the first test that runs. */
export function conformance(config: Config, selection: Selection & { readonly seed: number }): Conformance {
  const { seed } = selection;
  const { strict = false } = config;
  let groups: CaseGroup[] | undefined;
  let connecting: Promise<Connection> | undefined;
  /** The tests of a group follow each other, and share its cases. */
  let last: { id: string; cases: Case[] } | undefined;

  function casesOf(id: string, kind: string): Case[] {
    groups ??= selectGroups(selection);
    if (last?.id !== id) last = { id, cases: [...(groups.find((group) => group.id === id)?.cases(seed) ?? [])] };
    const cases = last.cases.filter((testCase) => kindOf(testCase) === kind);
    if (cases.length > 0) return cases;
    throw new InputError(`${PACKAGE_NAME} ${SUITE_VERSION} has no cases "${kind}" in ${id}. Export the tests again`);
  }

  async function run(cases: readonly Case[], context: TestContext): Promise<void> {
    connecting ??= connect(targetOf(config), config);
    const judged: Judged[] = [];
    const stopped = await runCases([await connecting], cases, (each, verdict) =>
      judged.push({ ...verdict, case: each }),
    );
    const counts = countsOf(judged);
    const wrong = judged.filter(({ outcome }) => countsAgainst(outcome, strict));
    if (wrong.length > 0) throw new Error(`${counts}. The plainest:\n${explain(wrong, seed, strict, config)}`);
    if (stopped) throw new Error(printable(stopped));
    const skipped = judged.find(({ outcome }) => outcome === "skipped");
    if (skipped) return context.skip(`${counts}: ${printable(skipped.reason ?? "")}`);
    const doubtful = judged.filter(({ outcome }) => outcome === "doubtful");
    if (doubtful.length === judged.length) return context.skip(counts);
    if (doubtful.length > 0)
      await context.annotate?.(`${counts}:\n${explain(doubtful, seed, true, config)}`, "warning");
  }

  return {
    passes: (group, kind) => async (context) => run(casesOf(group, kind), context),
    async close() {
      // The tests have already reported an adapter that did not start.
      await (await connecting?.catch(() => undefined))?.close();
    },
  };
}
