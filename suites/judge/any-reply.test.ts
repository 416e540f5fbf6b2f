import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cases } from "../../index.js";
import { dispatch } from "../adapters/adapter.js";
import { referenceAdapter } from "../adapters/reference.js";
import { parseReply } from "../adapters/replies.js";
import { damaged, FUZZING } from "../fixtures/damage.js";
import { judge } from "./judge.js";
import { verdictSchema } from "./verdict.js";

const ID = 7;
const reference = referenceAdapter();
const ALL = [...cases({ filter: ["encoding/rol/dn", "semantics/push/*", "G.G.1"] })];

const numberIn = (digits) =>
  /^[\da-f]+$/i.test(digits) && typeof digits === "string" ? BigInt(`0x${digits}`) : digits;

/** The whole state after a reply, worked out apart from the judge. */
function stateAfter(request, { registers, memory, cycles }) {
  const state = new Map(
    Object.entries({ ...request.registers, ...registers }).map(([name, value]) => [name, numberIn(value)]),
  );
  for (const { address, bytes } of [...request.memory, ...(memory ?? [])])
    for (const [offset, byte] of (bytes.match(/../g) ?? []).entries())
      state.set(numberIn(address) + BigInt(offset), numberIn(byte));
  return { cycles, values: new Map([...state].filter(([, value]) => value !== 0n)) };
}

/** For each operation: which case to take, and what two replies that both pass it must have in common. */
const OPERATIONS = {
  decode: [({ expected }) => expected.text, (_, { length, text }) => ({ length, text })],
  encode: [({ expected }) => expected.words, (_, { words }) => words.map(numberIn)],
  execute: [({ expected, open }) => expected.memory.length > 0 && !open, stateAfter],
  check: [({ expected }) => expected.violated, (_, { violations }) => violations.some(({ rule }) => rule === "G.G.1")],
};

describe.each(Object.entries(OPERATIONS))("%s", (op, [isTelling, essenceOf]) => {
  const testCase = ALL.find((each) => each.request.op === op && isTelling(each));
  const right = { id: ID, ...dispatch(reference, testCase.request) };
  const verdictFor = (line) => verdictSchema.parse(judge(testCase, parseReply(line, ID), reference));

  test("any text or JSON gets a verdict, and no pass", () => {
    const withId = fc
      .dictionary(fc.constantFrom(...Object.keys(right), "error", "unsupported"), fc.jsonValue({ maxDepth: 2 }))
      .map((reply) => JSON.stringify({ ...reply, id: ID }));
    const line = fc.oneof(fc.string({ unit: "binary" }), fc.json({ maxDepth: 2 }), withId);
    fc.assert(
      fc.property(line, (text) => void expect(verdictFor(text).outcome).not.toBe("passed")),
      FUZZING,
    );
  });

  test("a damaged reply passes only if it still says the same", () => {
    expect(verdictFor(JSON.stringify(right)).outcome).toBe("passed");
    const property = fc.property(damaged(right), (reply) => {
      if (verdictFor(JSON.stringify(reply)).outcome !== "passed") return;
      expect(reply.id).toBe(ID);
      expect(essenceOf(testCase.request, reply)).toEqual(essenceOf(testCase.request, right));
    });
    fc.assert(property, FUZZING);
  });
});

test("any words, and any text made of pieces of assembly, get a verdict", () => {
  const [decoding, encoding] = ["decode", "encode"].map((op) => ALL.find(({ request }) => request.op === op));
  const piece = fc.constantFrom(
    ..."move.w bra ift ifa add lpmarka nop d0 r1 sp 1 1e9 ffffffffff".split(" "),
    ..." ,#$()[]+-*/<>;:'\"\n\0",
  );
  const word = fc.nat(0xffff).map((value) => value.toString(16));
  const property = fc.property(fc.array(piece), fc.array(word), (pieces, words) => {
    expect(judge(decoding, { ...decoding.expected, text: pieces.join("") }, {}).outcome).toBe("failed");
    expect(judge(encoding, { words }, {}).outcome).toBe("failed");
  });
  fc.assert(property, FUZZING);
});

test("a value that nests without end is quoted briefly", () => {
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;
  for (const line of [`{"id":${deep}}`, `{"id":${ID},"error":${deep}}`, `{"id":${ID},"text":${deep}}`])
    expect(judge(ALL[0], parseReply(line, ID), {})).toMatchObject({
      outcome: "errored",
      reason: expect.stringContaining("a list"),
    });
});
