import { expect, test } from "vitest";
import { selectGroups } from "../../generator/select.js";
import { casesOf } from "../adapters/fixtures/runs.js";
import { referenceAdapter } from "../adapters/reference.js";
import { judge } from "../judge/judge.js";
import { pack } from "./layout.js";
import { casesIn } from "./pack.js";
import { Backgrounds } from "./registers.js";

const backgrounds = new Backgrounds(1);
const GENERATED = selectGroups({ filter: ["ASRA", "PUSH", "kernel fir", "G.G.4"] }).flatMap((group) =>
  [...group.cases(1)].filter((_, index) => index % 7 === 0),
);
const executed = GENERATED.find(({ request }) => request.op === "execute");
const withRegisters = (change) => ({
  ...executed,
  request: { ...executed.request, registers: change({ ...executed.request.registers }) },
});
const CASES = [
  ...GENERATED,
  ...casesOf("x"),
  { ...executed, expected: { registers: { d0: "5" }, memory: [], cycles: 2 ** 40 } },
  { ...executed, source: " nop ; é – 💥\n" },
  withRegisters((registers) => ({ ...registers, d0: "5" })),
  withRegisters(({ d0, ...others }) => ({ ...others, d0 })),
  withRegisters(({ lc3, ...others }) => others),
];
const PACKED = [...casesIn(pack(CASES, backgrounds), backgrounds)];

test("a case comes out of a pack as it went in", () => {
  expect(new Set(CASES.map(({ request }) => request.op)).size).toBe(4);
  expect(PACKED.map((packed) => packed.unpack())).toEqual(CASES);
});

test("its request is sent as the same text", () => {
  for (const [index, packed] of PACKED.entries()) {
    const bytes = Buffer.alloc(1 + packed.byteLength, "{");
    packed.writeTo(bytes, 1);
    expect(String(bytes)).toBe(JSON.stringify(CASES[index].request));
  }
});

test("the quick look passes the reference's replies, and none that the judge would not", () => {
  const reference = referenceAdapter();
  const changes = [
    { error: "why" },
    { unsupported: "why" },
    { illegal: true },
    { rejected: "why" },
    ...["registers", "memory", "cycles", "text", "length", "words"].flatMap((name) =>
      [undefined, null, 0, "", [], {}, ["0"], { d0: "1" }].map((value) => ({ [name]: value })),
    ),
  ];
  for (const [index, testCase] of [...GENERATED.entries()].filter(([index]) => index % 5 === 0)) {
    const { request } = testCase;
    const expects = (reply) => PACKED[index].expects(reply, { cycles: true });
    const reply = { id: 1, ...reference[request.op](request) };
    if (request.op === "execute") expect(expects(reply)).toBe(true);
    const wrong = [
      ...changes,
      ...[{ lc2: "00000001" }, { pc: "00000001" }].map((more) => ({ registers: { ...reply.registers, ...more } })),
    ].map((change) => ({
      ...reply,
      ...change,
    }));
    for (const each of wrong.filter(expects)) expect(judge(testCase, each, { cycles: true }).outcome).toBe("passed");
  }
});
