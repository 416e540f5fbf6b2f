import { expect, test } from "vitest";
import { bytesOf } from "../../generator/contract/state.js";
import { selectGroups } from "../../generator/select.js";
import { ByteWriter } from "../../support/byte-writer.js";
import { hex8, hex32 } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import { Skimmer } from "../../support/skimmer.js";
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
  ...[
    { steps: 300 },
    { steps: 301 },
    { steps: 300, endian: "little" },
    { interrupts: [{ step: 1, nmi: true }] },
    { interrupts: [{ step: 2, nmi: true }] },
    {},
  ].map((fields) => ({ ...executed, request: { ...executed.request, ...fields } })),
  { ...executed, request: Object.fromEntries(Object.entries(executed.request).reverse()) },
];
const PACKED = [...casesIn(pack(CASES, backgrounds), backgrounds)];

test("a case comes out of a pack as it went in", () => {
  expect(new Set(CASES.map(({ request }) => request.op)).size).toBe(4);
  expect(PACKED.map((packed) => packed.unpack())).toEqual(CASES);
});

test("its request is sent as the same text", () => {
  for (const [index, packed] of PACKED.entries()) {
    const out = new ByteWriter().text("{");
    packed.writeTo(out);
    expect(String(out.take())).toBe(JSON.stringify(CASES[index].request));
  }
});

const reference = referenceAdapter();
const ID = 17;
const HELLO = { cycles: true };
const SAMPLES = [...GENERATED.entries()]
  .filter(([index, { request }]) => index % 5 === 0 && request.op !== "check")
  .map(([index, testCase]) => ({
    testCase,
    reply: { id: ID, ...(testCase.request.op === "execute" ? reference.execute(testCase.request) : testCase.expected) },
    // Other lines lie on both sides of it.
    expects: (line, hello = HELLO) =>
      PACKED[index].expects(new Skimmer(Buffer.from(`"${line}"}]}`), 1, Buffer.byteLength(line) + 1), ID, hello),
  }));
const EXECUTED = SAMPLES.filter(({ testCase }) => testCase.request.op === "execute");
const withValues = (registers, change) =>
  Object.fromEntries(Object.entries(registers).map(([name, value]) => [name, change(value)]));

const STYLES = {
  "as it is": (reply) => reply,
  "with its fields in another order": ({ id, registers, ...rest }) => ({
    ...rest,
    registers: Object.fromEntries(Object.entries(registers).reverse()),
    id,
  }),
  "with short values in capitals": (reply) => ({
    ...reply,
    registers: withValues(reply.registers, (value) => value.replace(/^0+\B/, "").toUpperCase()),
    memory: reply.memory.map((block) => withValues(block, (value) => value.toUpperCase())),
  }),
  "with a block for each byte": (reply) => ({
    ...reply,
    memory: [...bytesOf(reply.memory)].map(([address, byte]) => ({ address: hex32(address), bytes: hex8(byte) })),
  }),
  "with all registers": (reply, { registers }) => ({ ...reply, registers: { ...registers, ...reply.registers } }),
};
const spaced = (reply) => `${JSON.stringify(reply, undefined, 1).replaceAll("\n", "")}\r`;

test.for(Object.keys(STYLES))("the quick look accepts a right state %s", (style) => {
  expect(EXECUTED.filter(({ reply }) => reply.memory.length > 0).length).toBeGreaterThan(5);
  for (const { testCase, reply, expects } of EXECUTED) {
    const styled = STYLES[style](reply, testCase.request);
    expect([JSON.stringify(styled), spaced(styled)].filter((line) => !expects(line))).toEqual([]);
  }
});

test("and the expected words or text, however the JSON is spaced", () => {
  for (const { reply, expects } of SAMPLES)
    expect([JSON.stringify(reply), spaced(reply)].map((line) => expects(line))).toEqual([true, true]);
});

/** Gives how many of some lines it accepts. */
function holdToJudge({ testCase, expects }, lines, hello = HELLO) {
  const accepted = lines.filter((line) => expects(line, hello));
  for (const line of accepted) {
    const reply = JSON.parse(line);
    expect([line, reply.id, judge(testCase, reply, hello).outcome]).toEqual([line, ID, "passed"]);
  }
  return accepted.length;
}

test("it accepts no change of a field that the judge would not", () => {
  const changes = [
    ...[{ error: "why" }, { unsupported: "why" }, { illegal: true }, { rejected: "why" }],
    ...["id", "registers", "memory", "cycles", "text", "length", "words"].flatMap((name) =>
      [undefined, null, 0, "", [], {}, ["0"], { d0: "1" }].map((value) => ({ [name]: value })),
    ),
    ...["100000000", "", "x"].map((address) => ({ memory: [{ address, bytes: "" }] })),
  ];
  for (const sample of SAMPLES) {
    const { reply } = sample;
    const more = [{ lc2: "00000001" }, { pc: "00000001" }].map((each) => ({
      registers: { ...reply.registers, ...each },
    }));
    const line = JSON.stringify(reply);
    // The later of two equal keys counts.
    const twice = (change) => `${line.slice(0, -1)},${JSON.stringify(change).slice(1)}`;
    holdToJudge(
      sample,
      [...changes, ...more].flatMap((change) => [JSON.stringify({ ...reply, ...change }), twice(change)]),
    );
  }
});

test("it overlooks ignored state, and nothing else", () => {
  const hello = { ...HELLO, ignore: ["Ln", "EMR", "SR.C"] };
  for (const sample of EXECUTED) {
    const { reply, testCase } = sample;
    const lineWith = (registers) => JSON.stringify({ ...reply, registers });
    const after = { ...testCase.request.registers, ...reply.registers };
    const flipped = (name, bit) =>
      lineWith({ ...reply.registers, [name]: (BigInt(`0x${after[name]}`) ^ (1n << BigInt(bit))).toString(16) });
    const lacking = (name) => lineWith({ ...reply.registers, [name]: undefined });
    const right = [flipped("l3", 0), flipped("emr", 2), flipped("sr", 0), lacking("emr")];
    expect(holdToJudge(sample, right, hello)).toBe(right.length);
    expect(holdToJudge(sample, [flipped("l3", 1), flipped("emr", 32), flipped("sr", 1), flipped("d3", 0)], hello)).toBe(
      0,
    );
    holdToJudge(sample, Object.keys(reply.registers).map(lacking), hello);
  }
});

test("it accepts no slip of one character", () => {
  const slips = ["", ...' 01aFg-.\\":,{}[]é\t'];
  let accepted = 0;
  for (const sample of SAMPLES.filter(({ reply }, index) => index % 6 === 0 && JSON.stringify(reply).length < 400)) {
    const line = JSON.stringify(sample.reply);
    const edits = (at) =>
      slips.flatMap((slip) => [0, 1].map((lost) => line.slice(0, at) + slip + line.slice(at + lost)));
    accepted += holdToJudge(
      sample,
      range(line.length + 1).flatMap((at) => [line.slice(0, at), ...edits(at)]),
    );
  }
  expect(accepted).toBeGreaterThan(100);
});
