import { expect, test } from "vitest";
import { BASELINE_FORMAT, BASELINE_HEADER, Baseline, entryForFeatures } from "./baseline.js";
import { SAVED_WITH, saved } from "./fixtures/files.js";

const TEXT = `${BASELINE_HEADER}\n# Déjà vu\nsemantics/mpyr/*  # not built yet\nencoding/stop/none/decode-1\n`;
const IDS = [
  "semantics/mpyr/da_db_dn/corner-2",
  "encoding/stop/none/decode-1",
  "encoding/stop/none/decode-10",
  "semantics/mpy/a/1",
];

test.each([
  ...SAVED_WITH,
  ["upper case", (text) => text.toUpperCase()],
  ["typeset minus signs and spaces", (text) => text.replaceAll("-", "\u2212").replaceAll(" ", "\u00a0")],
])("it names the same cases with %s", (_, save) => {
  const baseline = Baseline.read(saved(save(TEXT), "known failures.txt"));
  expect(IDS.map((id) => baseline.entryFor(id) !== undefined)).toEqual([true, true, false, false]);
});

test.each([
  ["two ids on a line", "\na/1 a/2", /:2: expected one case id/],
  ["a bare instruction", "MPYR", /:1: expected one case id or glob, such as/],
  ["a results file", '{"type":"case","id":"a/1"}', /:1: expected one case id/],
  ["a later format", `# sc140 baseline, format ${BASELINE_FORMAT + 1}`, /needs a newer sc140/],
])("it refuses %s", (_, text, message) => {
  expect(() => Baseline.read(saved(text))).toThrow(message);
});

test("a random case is known by its features, or by a form that is listed for its operation", () => {
  const modulo = entryForFeatures("execute", ["modulo addressing", "(Rn)+ addressing"]);
  const baseline = new Baseline(`${TEXT}${modulo}`);
  const entries = [
    ["execute", ["(Rn)+ addressing", "loads", "modulo addressing"]],
    ["execute", ["(Rn)- addressing", "modulo addressing"]],
    ["execute", ["form MPYR Da,Db,Dn"]],
    ["decode", ["form MPYR Da,Db,Dn"]],
    ["decode", ["form STOP"]],
    ["encode", ["form STOP"]],
  ].map(([op, features]) => baseline.entryForRandom(op, features));
  expect(entries).toEqual([modulo, undefined, "semantics/mpyr/*", undefined, "encoding/stop/none/decode-1", undefined]);
});
