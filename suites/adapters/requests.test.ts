import { expect, test } from "vitest";
import { selectGroups } from "../../generator/select.js";
import { range } from "../../support/lists.js";
import { parseRequest } from "./requests.js";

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
  expect(lines.filter((line) => outcomeOf(parseRequest, line) !== outcomeOf(JSON.parse, line))).toEqual([]);
});
