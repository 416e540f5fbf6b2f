import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadSpec } from "./load.js";
import { spec } from "./spec.js";
import { TABLES } from "./table.js";

test.each([
  ["rule-clauses.csv", "D.8,slot,contd", "D.8,slot,cotnd", /row \d+, column first: expected a class/],
  ["rule-clauses.csv", "D.8,slot", "D.7,slot", /column rule: expected a rule/],
  ["rule-clauses.csv", "D.8,slot", "D.8,slit", /column shape/],
  ["rule-clauses.csv", "D.8,slot", "D.3,slot", /column text: a rule whose text is missing/],
  ["rule-clauses.csv", "sr-control,,1,", "sr-control,,,", /column count: expected a whole number/],
  ["rule-classes.csv", "contd,CONTD", "contd,CONTT", /column instructions: CONTT names no form/],
  ["rule-classes.csv", "writes,mctl", "writes,mtcl", /column state: mtcl names no register/],
  ["rule-classes.csv", "writes,mctl", ",mctl", /column state: a role and its state/],
  ["rules.csv", "D.9,static", "D.8,static", /D.8 has a row already/],
])("a slip in %s is named: %s as %s", (file, right, wrong, message) => {
  const folder = mkdtempSync(join(tmpdir(), "sc140-rules-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(TABLES, folder, { recursive: true });
  writeFileSync(join(folder, file), readFileSync(join(TABLES, file), "utf8").replace(right, wrong));
  expect(() => loadSpec(folder)).toThrow(message);
});

test("docs/rules.md names each rule by how much of its text is known", () => {
  const page = readFileSync(new URL("../docs/rules.md", import.meta.url), "utf8");
  for (const text of ["whole", "partial", "inferred", "missing"]) {
    const listed = new RegExp(`^- \`${text}\`[^:]*: (.*)$`, "m").exec(page.replaceAll("\n  ", " "))[1].split(", ");
    expect(listed).toEqual(spec.rules.filter((rule) => rule.text === text).map(({ id }) => id));
  }
});
