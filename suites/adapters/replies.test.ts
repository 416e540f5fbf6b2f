import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fixture, runOn } from "./fixtures/runs.js";
import { messageIn } from "./replies.js";

test("a reply is found after whatever was printed without a newline", () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'{}"\\a: ') });
  fc.assert(
    fc.property(
      awkward,
      fc.dictionary(awkward, fc.oneof(awkward, fc.dictionary(awkward, awkward))),
      (before, fields) => {
        const text = JSON.stringify({ id: 1, ...fields });
        expect(messageIn(`>${before}${text}`)).toEqual({ message: JSON.parse(text), before: `>${before}` });
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

describe.concurrent("what a simulator prints is kept, and costs no case", () => {
  test.for([
    ["a line", "step 1\n"],
    ["no newline", "step 1: "],
    ["a number", "17\n"],
    ["an open brace", '{ "'],
    ["a JSON log", '{"level":"debug"}\n'],
    ["a JSON log with no newline", '{"id":$ID,"level":"debug"}'],
    ["a JSON log with the id", '{"id":$ID,"level":"debug"}\n'],
    ["a JSON log with another id", '{"id":1,"level":"debug"}\n'],
    ["its registers", '{"registers":{"d0":"5"}}\n'],
    ["a Python dictionary", "{'id': $ID}\n"],
    ["the request", "$REQUEST\n"],
    ["the request after a word", "got $REQUEST\n"],
  ])("%s", async ([, text], { expect }) => {
    const prints = [];
    const { marks } = await runOn(fixture("prints", text), "..x..", { onPrint: (line) => prints.push(line) });
    expect(marks).toBe(".....");
    expect(prints).toHaveLength(["hello", ...marks].length);
    expect(prints[1]).toContain(text.split("$")[0].trim());
  });
});

test.concurrent("its last words come with its crash", async ({ expect }) => {
  const { marks, errors } = await runOn(fixture("prints", "step\n", "crash"), ".x.");
  expect(marks).toBe(".E.");
  expect(errors).toMatchObject([{ mistake: "crash", log: expect.stringMatching(/step\nno such opcode$/) }]);
});

test.concurrent("a wrong reply is still one among prints", async ({ expect }) => {
  const { marks, errors } = await runOn(fixture("prints", "step ", "wrong-id"), ".x.");
  expect(marks).toBe(".E.");
  expect(errors).toMatchObject([{ mistake: "id" }]);
});
