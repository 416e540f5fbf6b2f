import { expect, test } from "vitest";
import { flagsOf, parseRange, spaceOf, withLimits } from "./limits.js";

const HELLO = { protocol: 1, name: "mine", version: "1", ops: ["execute"] };

test("the names of hello and of the flags join, as findings spell them", () => {
  const { ignore } = withLimits(
    { ...HELLO, ignore: ["ln", "dovf"] },
    { ignore: ["LN", " emr", "sr.s", "B2", "SAn", "D3"] },
  );
  expect(ignore).toEqual(["Ln", "EMR.DOVF", "EMR", "SR.S", "r10", "SAn", "d3"]);
  expect(withLimits(HELLO, { ignore: [], memory: [] })).toEqual(HELLO);
});

test.each([
  ["SR.DOVF", /cannot ignore "SR.DOVF".* Did you mean .*EMR.DOVF/],
  ["d16", /cannot ignore "d16"/],
  ["", /cannot ignore ""/],
  ["PC", /PC cannot be ignored/],
])("ignoring %j is refused", (name, message) => expect(() => withLimits(HELLO, { ignore: [name] })).toThrow(message));

test("the user's memory replaces that of hello, and ranges that touch are one", () => {
  const memory = ["0x1000:4096", "8192:0X10", "0xffffff00:256", "0:1"].map(parseRange);
  expect(withLimits({ ...HELLO, memory: [{ address: "8000", length: 1 }] }, { memory }).memory).toEqual(memory);
  const holds = (address: number, length: number) => spaceOf(memory).holds(address, length);
  expect([holds(0x1000, 0x1010), holds(0x1000, 0x1011), holds(2 ** 32 - 1, 2), holds(2 ** 32 - 1, 3)]).toEqual([
    true,
    false,
    true,
    false,
  ]);
  expect(
    flagsOf({ memory })
      .filter((word) => word !== "--memory")
      .map(parseRange),
  ).toEqual(memory);
});

test.each([
  ["0x1000", /expected START:LENGTH/],
  ["$1000:16", /expected START:LENGTH/],
  ["0:0", /holds no byte/],
  ["0xfff80000:0x80001", /past the top/],
])("the range %s is refused", (text, message) => expect(() => parseRange(text)).toThrow(message));
