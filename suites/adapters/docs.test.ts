import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { OPS } from "../../generator/contract/protocol.js";
import { dispatch } from "./adapter.js";
import { DEFAULT_LIMITS, FAMILY_LIMITS, HOPELESS } from "./breakdowns.js";
import { MAX_LINE_CHARACTERS } from "./child.js";
import { checkHello, DEFAULT_TIMEOUT } from "./connection.js";
import { referenceAdapter } from "./reference.js";
import { WINDOW } from "./supervisor.js";

const PAGE = readFileSync(new URL("../../docs/adapters.md", import.meta.url), "utf8");

test("the reference gives the replies that the page shows", () => {
  const [, hello, ...messages] = PAGE.match(/^\{"id".*/gm).map((line) => JSON.parse(line));
  expect(checkHello(hello).ops).toEqual(hello.ops);
  const requests = messages.filter(({ op }) => op);
  expect(new Set(requests.map(({ op }) => op))).toEqual(new Set(OPS));
  for (const request of requests) {
    const { id, rejected, ...shown } = messages[messages.indexOf(request) + 1];
    expect(id).toBe(request.id);
    expect(dispatch(referenceAdapter(), request)).toMatchObject(rejected ? { rejected: expect.any(String) } : shown);
  }
});

test("the page has the limits that the code has", () => {
  const shown = PAGE.split("## Limits")[1]
    .match(/\d[\d,]*/g)
    .map((digits) => Number(digits.replaceAll(",", "")));
  const limits = [DEFAULT_LIMITS, FAMILY_LIMITS, HOPELESS].flatMap(Object.values);
  expect(shown).toEqual(expect.arrayContaining([...limits, DEFAULT_TIMEOUT, WINDOW, MAX_LINE_CHARACTERS]));
});
