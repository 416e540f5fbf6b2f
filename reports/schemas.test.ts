import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { sc140, scratch } from "../cli/fixtures/sc140.js";
import { selectGroups } from "../generator/select.js";

/** By the name that users have for it, and with a validator that shares no code with zod. */
const validatorOf = (name: string) =>
  new Ajv2020().compile(createRequire(import.meta.url)(`sc140-conformance/schemas/${name}.json`));
const linesOf = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

const FILTER = ["pushn", "stop", "A.5"];

test("the schemas take what the harness sends and what the reference answers", () => {
  const cases = selectGroups({ filter: FILTER }).flatMap((group) => [...group.cases(1)]);
  const requests = [{ op: "hello", protocol: 1 }, ...cases.map(({ request }) => request)].map((request, id) => ({
    id,
    ...request,
  }));
  const replies = linesOf(
    sc140(["serve"], { input: `${requests.map((each) => JSON.stringify(each)).join("\n")}\n{\n` }).stdout,
  );
  const [request, reply] = [validatorOf("request"), validatorOf("reply")];
  expect(requests.filter((each) => !request(each))).toEqual([]);
  expect(replies.filter((each) => !reply(each))).toEqual([]);
  expect(replies.at(-1).id).toBeNull();
  for (const op of ["hello", "decode", "encode", "execute", "check"]) {
    const [asked, answered] = [validatorOf(`${op}-request`), validatorOf(`${op}-reply`)];
    const own = requests.filter((each) => each.op === op);
    expect(own.length, op).toBeGreaterThan(0);
    expect(requests.filter((each) => asked(each))).toEqual(own);
    expect(own.filter(({ id }) => !answered(replies[id]))).toEqual([]);
  }
});

test.each([
  ["request", { op: "hello", protocol: 1 }, false],
  ["request", { id: 1, op: "decode", address: "0x10", words: [] }, false],
  ["request", { id: 1, op: "decode", address: "10", words: [], later: true }, true],
  ["reply", { length: 1, text: "nop" }, false],
  ["decode-reply", { id: 1, length: 1 }, false],
  ["decode-reply", { id: 1, unsupported: "not yet" }, true],
  ["execute-reply", { id: 1, registers: { d0: 5 } }, false],
  ["execute-reply", { id: 1, memory: [{ address: "0", bytes: "123" }] }, false],
  ["result", { type: "end" }, false],
])("%s: %j is valid: %s", (name, value, valid) => {
  expect(validatorOf(name)(value)).toBe(valid);
});

test("the schemas take the results and the summary of a run that fails", () => {
  const out = scratch();
  const adapter = `"${process.execPath}" dist/cli/main.js serve --mutant pushn-on-active-stack`;
  expect(sc140(["run", "--adapter", adapter, "--filter", "pushn", "--out", out]).status).toBe(1);
  const lines = linesOf(readFileSync(join(out, "results.jsonl"), "utf8"));
  const valid = validatorOf("result");
  expect(lines.filter((line) => !valid(line))).toEqual([]);
  expect(new Set(lines.map(({ type }) => type))).toEqual(new Set(["run", "feature", "case", "inquiry", "end"]));
  const summary = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  expect([summary, { ...summary, failed: "some" }].map((each) => validatorOf("summary")(each))).toEqual([true, false]);
});

test("the schema takes a summary of the first release", () => {
  const stored = readFileSync(new URL("../suites/fixtures/format-1/run/summary.json.gz", import.meta.url));
  expect(validatorOf("summary")(JSON.parse(gunzipSync(stored).toString()))).toBe(true);
});
