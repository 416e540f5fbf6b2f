import { beforeAll, describe, expect, test } from "vitest";
import { C } from "../../reference/core/flags.js";
import type { Adapter } from "../../suites/adapters/adapter.js";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { mutantAdapter } from "../../suites/mutants/catalog.js";
import { around, mutatedCore } from "../../suites/mutants/mutant.js";
import { columnsOf, runOf } from "../fixtures/runs.js";
import { renderBadge, renderComparisonBadge } from "../formats/badge.js";
import { renderJunit } from "../formats/junit.js";
import { renderComparisonMarkdown, renderMarkdown } from "../formats/markdown.js";
import { colorsFor, renderSummary } from "../formats/terminal.js";
import { renderComparisonPage } from "../html/comparison.js";
import { renderPage } from "../html/page.js";
import { statusesOf } from "./blame.js";
import { withinOffer } from "./offered.js";
import type { Summary } from "./summary.js";

const simulator: Adapter = { name: "sim", version: "1", execute: referenceAdapter().execute };
const selection = { suites: ["encoding", "semantics"], filter: ["ZXT.W"] };
const terminal = (summary: Summary) => renderSummary(summary, colorsFor({} as NodeJS.WriteStream));
const badge = (summary: Summary) => /aria-label="(.*?)"/.exec(renderBadge(summary))?.[1];
const GREEN = "#1a7f37";

let plain: Summary;
beforeAll(async () => {
  plain = await runOf(simulator, selection);
});

describe("a simulator", () => {
  test("has no hole and no skip for what it does not offer, or for what the run did not take", () => {
    expect(plain.notOffered).toMatchObject({ skipped: plain.skipped, names: expect.arrayContaining(["assembler"]) });
    const { passed, total, notRun, holes } = plain.coverage.ofOffered;
    expect([holes, passed + notRun, total < plain.coverage.total]).toEqual([[], total, true]);
    expect(terminal(plain)).toMatch(/Not offered, so skipped: disassembler, assembler.*\n.* simulator bins \(100%\)/);
    expect(badge(plain)).toMatch(/^SC140 conformance \(simulator, partial\): \d+ passed$/);
    expect(statusesOf(withinOffer(plain)).get("ZXT.W")).toBe("passed");
  });

  test("has holes where it skips within its role", async () => {
    const idle = await runOf({ ...simulator, execute: () => ({ unsupported: "not yet" }) }, selection);
    expect(idle.coverage.ofOffered.holes).toContain("zxt.w/da_dn: executed");
    expect(idle.coverage.ofOffered.holes).toHaveLength(plain.coverage.ofOffered.passed);
    expect(withinOffer(idle).skips).toEqual([{ name: "not yet", count: plain.passed }]);
  });
});

test.each([
  [{ ignore: ["Ln", "SR.S"] }, "Ln, SR.S"],
  [{ memory: [{ address: "20000000", length: 0x80000 }] }, "512 KiB"],
])("every report says that %j left something out", async (limits, words) => {
  const part = await runOf(simulator, { ...selection, ...limits });
  const columns = columnsOf(part, plain);
  expect(part.verdict).toBe("passed");
  const views = [terminal, renderPage, renderMarkdown, renderBadge].map((render) => render(part));
  for (const text of [...views, renderComparisonPage(columns), renderComparisonMarkdown(columns)]) {
    expect(text).toContain(words);
    expect(text).toMatch(/passed in part/i);
  }
  expect(badge(part)).toContain(words);
  expect(renderJunit(columnsOf(part))).toMatch(new RegExp(`left out: [^>]*${words}[^>]*><skipped`));
  expect(
    [renderBadge(plain), renderBadge(part), renderComparisonBadge(columns)].map((svg) => svg.includes(GREEN)),
  ).toEqual([true, false, false]);
});

test("a doubtful point is charged only with the cases that differ in what it affects", async () => {
  const setsCarry = mutatedCore((core) =>
    around(core, "ZXT.W", (run) => {
      run();
      core.registers.sr.assign(C, true);
    }),
  );
  const { points = [], passed, doubtful } = await runOf({ ...simulator, ...setsCarry }, selection);
  expect(doubtful).toBeGreaterThan(0);
  expect(points.filter(({ differed, unclear }) => differed + unclear > 0)).toMatchObject([
    { id: "carry-kept", agreed: passed, differed: doubtful, unclear: 0 },
  ]);
  const broken = await runOf(mutantAdapter("mpyr-truncates"), { suites: ["semantics"], filter: ["MPYR Da,Da,Dn"] });
  expect([broken.doubtful > 0, broken.points?.filter(({ differed }) => differed > 0)]).toEqual([true, []]);
  // It counts no cycles, so it cannot agree on them.
  expect(plain.points?.map(({ id }) => id)).not.toContain("inferred-cycles");
  const blind = await runOf(simulator, { ...selection, ignore: ["SR.C"] });
  expect(blind.points?.map(({ id }) => id)).not.toContain("carry-kept");
});

test("an instruction is no greener than a finding that blames it, and an alias is as its form", () => {
  const counts = { passed: 1, failed: 0, doubtful: 0, skipped: 0, errored: 0 };
  const summary = {
    subjects: { BFD: { semantics: counts }, BTD: { semantics: counts } },
    forms: { "add/u5_dn": { execute: { ...counts, failed: 1 } } },
    findings: [{ outcome: "failed", subjects: [{ name: "delay slots" }], instructions: ["BFD"] }],
  } as unknown as Summary;
  expect(Object.fromEntries(statusesOf(summary))).toMatchObject({ BFD: "failed", BTD: "passed", INC: "failed" });
});
