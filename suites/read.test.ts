import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratch } from "../cli/fixtures/sc140.js";
import { cases } from "../index.js";
import { mergeResults } from "../reports/analysis/merge.js";
import { InputError } from "../support/input.js";
import { dispatch, helloOf } from "./adapters/adapter.js";
import { MAX_LINE_CHARACTERS } from "./adapters/child.js";
import { referenceAdapter } from "./adapters/reference.js";
import { damaged, FUZZING } from "./fixtures/damage.js";
import { jsonLines, SAVED_WITH, saved } from "./fixtures/files.js";
import { judge } from "./judge/judge.js";
import { readCases, readResults } from "./read.js";
import { Recorder } from "./recorder.js";

const reference = referenceAdapter();
const ALL = [...cases({ filter: ["ASRA", "G.G.1"] })];
const CASES = ["decode", "encode", "execute", "check"].map((op) => ({
  ...ALL.find(({ request }) => request.op === op),
  page: "café",
}));
const [DECODE, ENCODE, EXECUTE] = CASES;

const RESULTS = [];
const facts = {
  command: "run",
  seed: 1,
  suites: [],
  filter: [],
  strict: false,
  adapterFlags: [],
  implementation: helloOf(reference),
};
const recorder = new Recorder((line) => RESULTS.push(line), facts);
for (const each of CASES) recorder.record(each, judge(each, { illegal: true }, {}));
recorder.end();

/** Each run writes a file. */
const ON_DISK = { ...FUZZING, numRuns: 300 };

const casesIn = (contents) => [...readCases(saved(contents))];
const resultsIn = (contents) => [...readResults(saved(contents))];

test.each(SAVED_WITH)("cases and results are the same with %s", (_, save) => {
  expect(casesIn(save(jsonLines(CASES)))).toEqual(CASES);
  expect(resultsIn(save(jsonLines(RESULTS)))).toEqual(RESULTS);
});

test("lines are counted rightly wherever a long file is cut into chunks", () => {
  for (const start of ["", " "])
    expect(() => casesIn(`${start}${"\r\n".repeat(100_000)}oops\r\n`)).toThrow(/:100001: not valid JSON/);
  const long = { ...DECODE, page: "€".repeat(100_000) };
  expect(casesIn(jsonLines([long]))).toEqual([long]);
});

describe("cases", () => {
  test("may be pretty-printed, have typeset minus signs, or have fields of their owner's", () => {
    expect(casesIn(JSON.stringify(EXECUTE, undefined, "\t"))).toEqual([EXECUTE]);
    expect(casesIn(JSON.stringify(CASES, undefined, 2))).toEqual(CASES);
    expect(casesIn(jsonLines(CASES).replaceAll("-", "\u2212"))).toEqual(CASES);
    expect(casesIn(jsonLines([{ ...DECODE, type: "regression" }]))).toEqual([DECODE]);
  });

  test("may have their values in upper case", () => {
    const read = casesIn(jsonLines(CASES).replace(/"[\da-f]{4,}"/g, (value) => value.toUpperCase()));
    const verdicts = read.map((each, index) => judge(each, dispatch(reference, CASES[index].request), reference));
    expect(verdicts.map(({ outcome }) => outcome)).toEqual(CASES.map(() => "passed"));
  });

  test("are taken from results, and from the files under a folder", () => {
    expect(casesIn(jsonLines(RESULTS))).toEqual(CASES);
    const folder = scratch();
    mkdirSync(join(folder, "b"));
    for (const [name, each] of Object.entries({ "b/c.jsonl": ENCODE, "a.jsonl": DECODE, "notes.txt": EXECUTE }))
      writeFileSync(join(folder, name), jsonLines([each]));
    expect([...readCases(folder)]).toEqual([DECODE, ENCODE]);
  });

  const expecting = (registers) => ({ ...EXECUTE, expected: { ...EXECUTE.expected, registers } });
  test.each([
    ["a slip on a last line with no newline", JSON.stringify(DECODE).slice(0, -1), /not valid JSON/],
    ["an unknown register", expecting({ D0: "1" }), /there is no register "D0"/],
    ["too wide a value", expecting({ r0: "123456789" }), /has only 32 bits/],
    ["a number for a value", expecting({ r0: 5 }), /expected\.registers\.r0: .*expected string/],
    ["a missing text", { ...DECODE, expected: { length: 1 } }, /expected\.text: /],
    ["text that is no code", { ...DECODE, expected: { length: 1, text: "asrq r0" } }, /asrq/i],
    ["a later format", { ...DECODE, format: 99 }, /needs a newer sc140/],
    ["something else", { name: "sim" }, /expected a case/],
    ["an endless line", "x".repeat(MAX_LINE_CHARACTERS + 1), /longer than the limit/],
  ])("%s is refused with its line", (_, second, message) => {
    const text = jsonLines([DECODE]) + (typeof second === "string" ? second : jsonLines([second]));
    expect(() => casesIn(text)).toThrow(new RegExp(`my file\\.jsonl:2: .*${message.source}`, message.flags));
  });
});

describe("results", () => {
  test("that are cut anywhere after their first line give the whole lines", () => {
    const bytes = Buffer.from(jsonLines(RESULTS));
    const path = saved("");
    const cut = fc.integer({ min: bytes.indexOf("\n"), max: bytes.length });
    const property = fc.property(cut, (length) => {
      writeFileSync(path, bytes.subarray(0, length));
      const wholeLines =
        bytes
          .subarray(0, length + 1)
          .toString()
          .split("\n").length - 1;
      expect([...readResults(path)]).toEqual(RESULTS.slice(0, wholeLines));
    });
    fc.assert(property, ON_DISK);
  });

  test("may hold a type of line that a later release adds", () => {
    expect(resultsIn(jsonLines(RESULTS.toSpliced(1, 0, { type: "note" })))).toEqual(RESULTS);
  });

  test.each([
    ["nothing", [], /is empty/],
    ["cases", CASES, /:1: a results file has one line of type "run"/],
    ["two runs", [...RESULTS, ...RESULTS], /one line of type "run"/],
    ["a damaged type", [RESULTS[0], { ...RESULTS.at(-2), type: "Case" }], /:2: type: expected one of/],
    ["no type", [RESULTS[0], EXECUTE], /:2: type: expected one of/],
  ])("are refused with %s", (_, lines, message) => {
    expect(() => resultsIn(jsonLines(lines))).toThrow(message);
  });
});

describe("any file gives its contents, or a message that names it", () => {
  const withOneDamaged = (values) =>
    fc.oneof(...values.map((value, index) => damaged(value).map((each) => jsonLines(values.with(index, each)))));
  const filesLike = (values) =>
    fc.oneof(
      { arbitrary: withOneDamaged(values), weight: 8 },
      fc.uint8Array(),
      fc.json(),
      fc.string({ unit: "binary" }),
    );

  function expectNoOtherEnd(values, use) {
    const path = saved("");
    const ends = new Set();
    const property = fc.property(filesLike(values), (contents) => {
      writeFileSync(path, contents);
      try {
        use(path);
        ends.add("read");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toContain(path);
        ends.add("refused");
      }
    });
    fc.assert(property, ON_DISK);
    expect(ends).toEqual(new Set(["read", "refused"]));
  }

  test("and a case that is read can be judged", () => {
    const reply = { length: 1, text: "nop", words: ["90c0"], violations: [], memory: [{ address: "0", bytes: "01" }] };
    expectNoOtherEnd(CASES, (path) => [...readCases(path)].map((each) => judge(each, reply, {})));
  });

  test("and results that are read can be added up", () => expectNoOtherEnd(RESULTS, (path) => mergeResults([path])));
});
