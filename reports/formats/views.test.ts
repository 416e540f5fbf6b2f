import { beforeAll, describe, expect, test } from "vitest";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { Baseline } from "../../suites/baseline.js";
import { noCounts } from "../analysis/counts.js";
import type { Summary } from "../analysis/summary.js";
import { columnsOf, flawed, flooded, hostile, runOf } from "../fixtures/runs.js";
import { renderComparisonPage } from "../html/comparison.js";
import { judgedBins } from "../html/coverage.js";
import { renderPage } from "../html/page.js";
import { renderBadge, renderComparisonBadge } from "./badge.js";
import { renderJunit } from "./junit.js";
import { renderComparisonMarkdown, renderMarkdown } from "./markdown.js";
import { nameOf } from "./phrases.js";

let good: Summary, bad: Summary, excused: Summary, nasty: Summary, cut: Summary;

beforeAll(async () => {
  good = await runOf(referenceAdapter());
  bad = await runOf(flawed);
  excused = await runOf(flawed, { baseline: new Baseline("encoding/rol/*\nencoding/stop/*") });
  nasty = await runOf(hostile);
  cut = { ...good, verdict: "incomplete", complete: false, stopped: ["shard 2/2 is missing"] };
});

describe("junit.xml", () => {
  const endingsOf = (summary: Summary) =>
    Object.fromEntries(
      [...renderJunit(columnsOf(summary)).matchAll(/<testcase classname="(.*?)" name="(.*?)".*?><([\w-]+)/g)].map(
        ([, suite, name, child]) => [`${suite} ${name}`, child === "system-out" ? "passed" : child],
      ),
    );

  test("has one test for each subject of a suite, which ends as its cases did", () => {
    expect(endingsOf(bad)).toEqual({
      "encoding ROL": "failure",
      "encoding ASRA": "passed",
      "encoding STOP": "error",
      "semantics ROL": "passed",
      "semantics ASRA": "passed",
      "semantics STOP": "passed",
      "rules G.G.1": "passed",
    });
    const xml = renderJunit(columnsOf(bad));
    expect(xml).toMatch(/<testsuites [^>]*tests="7" failures="1" errors="1"/);
    expect(xml.match(/sc140 replay \S+ --filter encoding\/rol/g)).toHaveLength(1);
  });

  test("skips known failures, and still fails on a regression beside them", async () => {
    expect(endingsOf(excused)).toMatchObject({ "encoding ROL": "skipped", "encoding STOP": "skipped" });
    const baseline = new Baseline(bad.findings[0]?.example.id ?? "");
    const partly = await runOf(flawed, { baseline });
    expect(partly.baseline?.known).toBe(1);
    expect(endingsOf(partly)["encoding ROL"]).toBe("failure");
  });

  test.each([
    [{ passed: 1, doubtful: 1 }, false, "passed"],
    [{ passed: 1, doubtful: 1 }, true, "failure"],
    [{ doubtful: 1 }, false, "skipped"],
    [{ skipped: 1 }, false, "skipped"],
  ])("ends %j with strict %s as %s", (counts, strict, ending) => {
    const subjects = { ROL: { encoding: { ...noCounts(), ...counts } } };
    expect(endingsOf({ ...good, strict, subjects })).toEqual({ "encoding ROL": ending });
  });

  test("is not green when the run is incomplete or judged nothing", async () => {
    expect(Object.values(endingsOf(good))).not.toContain("error");
    expect(endingsOf(cut)["run the whole run"]).toBe("error");
    expect(endingsOf(await runOf({ name: "idle", version: "0", encode: flawed.encode }))["run the whole run"]).toBe(
      "error",
    );
  });
});

describe("badge.svg", () => {
  const textOf = (svg: string) => /aria-label="(.*?)"/.exec(svg)?.[1];
  const GREEN = "#1a7f37";

  test("is green only for a plain pass, and owns up to a filter", () => {
    expect(textOf(renderBadge(good))).toMatch(/^SC140 conformance \(partial\): [\d,]+ passed$/);
    expect(textOf(renderBadge(bad))).toBe(`SC140 conformance (partial): ${bad.failed} failed, ${bad.errored} errored`);
    expect(textOf(renderBadge(excused))).toContain("no regressions");
    expect(textOf(renderBadge(cut))).toContain("incomplete");
    expect([good, bad, excused, cut].map((each) => renderBadge(each).includes(GREEN))).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(textOf(renderComparisonBadge(columnsOf(good, bad)))).toBe("SC140 conformance: 1 of 2 runs passed");
  });
});

describe("summary.md", () => {
  test("gives the verdict, the findings and the gaps", () => {
    expect(renderMarkdown(bad)).toMatch(
      /^## SC140 conformance: ❌ failed\n.*flawed 1\.0.*sc140 replay.*no assembler yet/s,
    );
    expect(renderMarkdown(cut)).toMatch(/incomplete.*shard 2\/2 is missing/s);
  });

  test("compares only the subjects on which runs differ", () => {
    const markdown = renderComparisonMarkdown(columnsOf(good, bad));
    expect(markdown).toMatch(/^\| <code>ROL<\/code> \| ✓ .* \| ✕ .* failed/m);
    expect(markdown).not.toContain("G.G.1</code> | ✓");
  });

  test("keeps the adapter's text inside code elements, with no markup in it", () => {
    for (const markdown of [
      renderMarkdown(nasty),
      renderComparisonMarkdown([{ label: nameOf(nasty), folder: "", summary: nasty }]),
    ]) {
      const inline = markdown.replace(/^<pre>[^<]*<\/pre>$/gm, "");
      expect(inline).toContain("onerror");
      expect(inline).not.toMatch(/[`[\]@\\]|www\./);
      expect(inline.replace(/<code>[^<|*\n]*<\/code>/g, "")).not.toMatch(/onerror|<(?!\/?(details|summary)>)/);
    }
  });
});

test("a bin is a hole when its cases went wrong or were skipped, and not when the run did not take them", () => {
  const states = Object.fromEntries(judgedBins(bad).map(({ id, state }) => [id, state]));
  expect(states).toMatchObject({
    "asra/rx: decoded": "passed",
    "rol/dn: decoded": "hole",
    "rol/dn: encoded": "skipped",
    "jmp/rn: decoded": "untested",
  });
});

test("the page shows an error with the adapter's standard error and the fix", () => {
  const findings = bad.findings.map((each) => ({ ...each, example: { ...each.example, log: "one\n<two>" } }));
  expect(renderPage({ ...bad, findings })).toMatch(/cannot stop.*<pre>one\n&lt;two&gt;<\/pre>.*Catch the failure/s);
});

test("no file holds the adapter's tags or control characters", () => {
  const columns = columnsOf(nasty, good);
  const one = [renderPage(nasty), renderMarkdown(nasty), renderBadge(nasty)];
  for (const text of [...one, renderJunit(columns), renderComparisonPage(columns), renderComparisonMarkdown(columns)]) {
    expect(text).toContain("onerror");
    expect(text).not.toMatch(/<img|\]\]>|(?!\n)[\p{Cc}\p{Cs}]/u);
  }
});

test("thousands of huge findings leave every file of a usable size, and are all counted", () => {
  const worst = flooded(bad);
  const columns = columnsOf(...Array(32).fill(worst));
  const page = renderPage(worst);
  for (const html of [page, renderComparisonPage(columns)]) expect(Buffer.byteLength(html)).toBeLessThan(5_000_000);
  for (const markdown of [renderMarkdown(worst), renderComparisonMarkdown(columns)])
    expect(Buffer.byteLength(markdown)).toBeLessThan(2 ** 20);
  expect(Buffer.byteLength(renderJunit(columnsOf(worst)))).toBeLessThan(100_000);
  const left = Number(/And ([\d,]+) more, in summary/.exec(page)?.[1]?.replace(",", ""));
  expect(page.match(/class="cause"/g)).toHaveLength(worst.findings.length - left);
  expect(page).toContain('id="finding-1"');
});
