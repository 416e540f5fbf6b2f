import { expect, test } from "vitest";
import { encodingGroups } from "../../generator/encoding/index.js";
import { judgeDecode } from "./encoding.js";

const cases = [
  ...encodingGroups()
    .find(({ subject }) => subject === "ISAP opcodes")
    .cases(1),
];
const OPCODE = /\{isap \$\w+\}/;
const statuses = (answer, among = cases) => [
  ...new Set(among.map((each) => judgeDecode(each, answer(each.expected)).outcome)),
];
const printing = (opcode) => (expected) => ({ ...expected, text: expected.text.replace(OPCODE, opcode) });
const some = cases.filter((_, index) => index % 8 === 0);

test("the cases hold one opcode each, at every position, and earn nothing that a refusal would not show", () => {
  expect(cases.filter(({ expected, bins }) => !OPCODE.test(expected.text) || bins.length > 0)).toEqual([]);
  const positions = cases.map(({ request: { words } }) =>
    words.findIndex((word, at) => at > 0 && /^3...[ab]/.test(word + words[at + 1])),
  );
  expect([...new Set(positions)].sort()).toEqual([1, 2, 3, 4, 5, 6]);
});

test("a tool may refuse the set", () => expect(statuses(() => ({ illegal: true }))).toEqual(["passed"]));

test.each(["{isap $5}", "isap 0x123", "<isap>", "{tsteq k0}", "{fir k0,k1}", ".word 0x3000, 0xa000", "???"])(
  "or print the opcode as %s",
  (opcode) => expect(statuses(printing(opcode), some)).toEqual(["passed"]),
);

test("but not as a core instruction, nor with a wrong length or a wrong neighbour", () => {
  const firm = some.filter(({ standing }) => standing === "firm");
  const shared = firm.filter(({ expected }) => expected.text.includes("  "));
  expect(statuses(printing("and #1,d0,d1"), firm)).toEqual(["failed"]);
  expect(statuses(printing("neg d0  isap 1"), firm)).toEqual(["failed"]);
  expect(statuses((expected) => ({ ...expected, length: expected.length - 1 }), firm)).toEqual(["failed"]);
  expect(statuses(({ length }) => ({ length, text: "isap 1" }), shared)).toEqual(["failed"]);
});
