import { expect, test } from "vitest";
import { selectGroups } from "../../generator/select.js";
import { range } from "../../support/lists.js";
import { referenceAdapter } from "./reference.js";
import { parseRequest, RegisterText } from "./requests.js";

const [{ request }] = selectGroups({ suites: ["semantics"], filter: ["PUSH"] })[0].cases(1);
const LINE = JSON.stringify({ id: 7, ...request });

function outcomeOf(parse, line) {
  try {
    return JSON.stringify(parse(line));
  } catch ({ message }) {
    return message;
  }
}

test("a request is read as JSON.parse reads it, with any slip of one character, or its registers twice", () => {
  const slipsAt = (at) =>
    ["", ...'0x"\\,}'].flatMap((slip) => [0, 1].map((lost) => LINE.slice(0, at) + slip + LINE.slice(at + lost)));
  const again = ['"registers":{}', '"registers":null', '"r\\u0065gisters":1'].map((field) =>
    LINE.replace(/\}$/, `,${field}}`),
  );
  const lines = [LINE, ...again, ...range(LINE.length).flatMap(slipsAt)];
  for (const parse of [parseRequest, (line) => parseRequest(line, true)])
    expect(lines.filter((line) => outcomeOf(parse, line) !== outcomeOf(JSON.parse, line))).toEqual([]);
});

test("the reference answers alike whether it gets the registers as text or as an object", () => {
  const { execute } = referenceAdapter();
  expect(parseRequest(LINE, true).registers).toBeInstanceOf(RegisterText);
  const lines = [..."2fFg"].flatMap((digit) =>
    range(LINE.indexOf('"memory"')).map((at) => LINE.slice(0, at) + digit + LINE.slice(at + 1)),
  );
  const [asText, asObject] = [(line) => execute(parseRequest(line, true)), (line) => execute(JSON.parse(line))];
  expect(lines.filter((line) => outcomeOf(asText, line) !== outcomeOf(asObject, line))).toEqual([]);
});
