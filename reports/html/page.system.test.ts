import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { spec } from "../../spec/spec.js";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { printable } from "../../support/text.js";
import { mergeResults } from "../analysis/merge.js";
import { launchChromium } from "../fixtures/chromium.js";
import { flawed, flooded, HOSTILE, hostile, runOf } from "../fixtures/runs.js";
import { writeMergedReports } from "../write.js";
import { renderPage } from "./page.js";

const root = mkdtempSync(join(tmpdir(), "sc140-page-"));
const NARROW = { viewport: { width: 360, height: 740 } };
const PATIENCE_MS = 60_000;
let browser: Browser;

beforeAll(async () => {
  browser = await launchChromium();
  const bad = await runOf(flawed, { out: join(root, "bad") });
  await runOf(referenceAdapter(), { out: join(root, "good") });
  await runOf(hostile, { out: join(root, "hostile") });
  writeMergedReports(mergeResults(["good", "bad", "hostile"].map((name) => join(root, name))), join(root, "all"));
  writeFileSync(join(root, "index.html"), renderPage(flooded(bad)));
});

afterAll(async () => {
  await browser?.close();
  rmSync(root, { recursive: true });
});

/** The test fails if the page logs anything, which a breach of its policy does, or asks for anything but a report. */
async function open(folder: string, options: BrowserContextOptions = {}, hash = ""): Promise<Page> {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(PATIENCE_MS);
  const trouble: string[] = [];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => /^file:.*index\.html/.test(request.url()) || trouble.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(pathToFileURL(join(root, folder, "index.html")).href + hash);
  return page;
}

const shown = (page: Page, selector: string) => page.locator(`${selector}:visible`).allTextContents();
const focused = (page: Page) => page.evaluate(() => document.activeElement?.ariaLabel);

test("leads with the verdict, and shows a finding's case, difference and replay command", async () => {
  const page = await open("bad");
  expect(await page.innerText(".hero")).toMatch(/FAILED\s+flawed 1\.0.*suite \d.*seed 1/s);
  expect(await page.innerText("#finding-1")).toMatch(/ROL.*rol d\d.*ror d\d.*sc140 replay/s);
  expect(await shown(page, "#finding-1 mark")).toEqual(["l", "r"]);
  await page.click("#finding-1 [data-copy]");
  await page.getByText(/^(Copied|Selected)$/).waitFor();
});

test("searches instructions by name, by form and by result, and rules by their words", async () => {
  const page = await open("bad");
  await page.fill("#instructions input", "asra");
  expect(await shown(page, ".tiles a")).toEqual(["◐ASRA"]);
  await page.fill("#instructions input", "zxta.b rx");
  expect(await shown(page, ".tiles a")).toEqual(["·ZXTA.B"]);
  await page.fill("#instructions input", "");
  await page.click('#instructions button[value="failed"]');
  expect(await shown(page, ".tiles a")).toEqual(["✕ROL"]);
  await page.fill("#rules input", "at most six instructions, not counting");
  expect(await shown(page, "#rules tbody th")).toContain("G.G.1");
  await page.fill("#rules input", "xyzzy");
  expect(await page.innerText("#rules output")).toBe("Nothing matches.");
});

test("opens an instruction by keyboard, and gives the focus back", async () => {
  const page = await open("bad");
  await page.focus('.tiles [href="#on-ROL"]');
  await page.keyboard.press("Enter");
  const rol = spec.forms.find(({ name }) => name === "ROL Dn");
  expect(await page.innerText("dialog[open]")).toContain(
    `Manual page ${rol?.behaviourPage}, its opcode on ${rol?.page}`,
  );
  expect(await shown(page, ".bits")).toEqual([rol?.pattern.text]);
  expect(await shown(page, "dialog .bins.hole li")).toContain("decoded");
  await page.keyboard.press("Escape");
  expect(await shown(page, "dialog")).toEqual([]);
  expect(await focused(page)).toBe("ROL: failed");
});

test("an address opens a rule, and an instruction leads to its finding", async () => {
  expect(await (await open("bad", {}, "#on-G.G.1")).innerText("dialog[open]")).toMatch(/six instructions.*broken/s);
  const page = await open("bad", {}, "#on-STOP");
  await page.click('dialog[open] a[href^="#finding"]');
  await page.waitForSelector("dialog[open]", { state: "detached" });
  expect(await page.innerText(".finding:target")).toContain("cannot stop");
});

test("every link inside the page has one target", async () => {
  const page = await open("hostile");
  const broken = await page.$$eval('a[href^="#"]:not(.close, .brand)', (links) =>
    links.map(({ hash }) => hash).filter((hash) => document.querySelectorAll(`[id="${hash.slice(1)}"]`).length !== 1),
  );
  expect(broken).toEqual([]);
});

test.each(["light", "dark"] as const)("the %s opcode map paints, marks and looks up words", async (colorScheme) => {
  const page = await open("bad", { colorScheme });
  // $2462 is ROL D0, and $8600 is nothing.
  const pixels = await page.$eval("canvas", (canvas) => canvas.getContext("2d")?.getImageData(0, 0, 256, 256).data);
  const pixelAt = (x: number, y: number) => [0, 1, 2, 3].map((channel) => pixels?.[4 * (256 * y + x) + channel]);
  const failed = await page.$eval(".pill.failed", (pill) => getComputedStyle(pill).color.match(/\d+/g)?.map(Number));
  expect(pixelAt(0x42, 0x26)).toEqual([...(failed ?? []), 255]);
  expect(pixelAt(0x60, 0x80)).toEqual([0, 0, 0, 0]);
  await page.focus('.cells [tabindex="0"]');
  expect(await focused(page)).toBe("24: failed");
  await page.keyboard.press("ArrowDown");
  expect(await page.inputValue(".lookup input")).toBe("34");
  await page.fill(".lookup input", "6462");
  expect(await shown(page, ".lookup li a")).toEqual(["✕ ROL Dn"]);
});

test("follows the reader's colour scheme", async () => {
  const brightness = async (colorScheme: "light" | "dark") =>
    (await open("good", { colorScheme })).$eval("body", (body) =>
      Number(getComputedStyle(body).backgroundColor.match(/\d+/)),
    );
  expect(await brightness("light")).toBeGreaterThan(200);
  expect(await brightness("dark")).toBeLessThan(50);
});

test.each(["good", "bad", "hostile", "all", "."])(
  "the page in %s fits a narrow screen, all unfolded",
  async (folder) => {
    const page = await open(folder, NARROW);
    await page.$$eval("details", (folds) => {
      for (const fold of folds) fold.open = true;
    });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(NARROW.viewport.width);
  },
);

test("with thousands of findings, the page stays small and still searches", async () => {
  const page = await open(".");
  expect(await page.evaluate(() => document.querySelectorAll("*").length)).toBeLessThan(150_000);
  await page.fill("#instructions input", "stop");
  expect(await shown(page, ".tiles a")).toEqual(["!STOP"]);
});

test("opens an instruction without the script too", async () => {
  const page = await open("bad", { javaScriptEnabled: false }, "#on-ROL");
  expect(await shown(page, "dialog h2")).toEqual(["ROL"]);
});

test("a comparison has a column for each run, whose cells open in its own report", async () => {
  const page = await open("all");
  await page.fill("#subjects input", "rol");
  expect((await shown(page, "#subjects td")).map((cell) => cell[0])).toEqual(["✓", "✕", "✕"]);
  await page.locator("#subjects td a:visible").nth(1).click();
  await page.waitForSelector("dialog[open]");
  expect(await page.innerText("dialog[open] h2")).toBe("ROL");
  expect(await page.textContent("h1")).toContain("flawed");
});

test("the adapter's text stays text, in the page and in well-formed XML", async () => {
  const page = await open("hostile");
  expect(await page.textContent("h1")).toContain(printable(HOSTILE));
  expect(await page.locator("img").count()).toBe(0);
  const blank = await browser.newPage();
  for (const file of ["hostile/junit.xml", "hostile/badge.svg", "all/junit.xml", "all/badge.svg"]) {
    const tags = await blank.evaluate(
      (xml) =>
        [...new DOMParser().parseFromString(xml, "text/xml").querySelectorAll("*")].map(({ tagName }) => tagName),
      readFileSync(join(root, file), "utf8"),
    );
    expect(tags[0], file).toMatch(/^(testsuites|svg)$/);
    expect(
      tags.filter((tag) => /parsererror|img/.test(tag)),
      file,
    ).toEqual([]);
  }
});
