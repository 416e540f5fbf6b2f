import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { runSession } from "../../session/run.js";
import { fuzzJob } from "../fuzz/fuzz.js";
import { casesOf, folderFor, PATIENT, runOn, SHORT } from "./fixtures/runs.js";
import { block } from "./fixtures/simulator.mjs";
import { loadAdapterModule } from "./module.js";
import { referenceAdapter } from "./reference.js";

const reference = referenceAdapter();
const never = () => new Promise(() => {});

/** Right on a NOP, and `other` on the rest. */
const adapterWith = (other) => ({
  name: "module",
  version: "1",
  execute: (request) => (request.memory[0].bytes === "90c0" ? reference.execute(request) : other(request)),
});

describe("a mistake on one case is blamed on that case", () => {
  const fail = (thrown) => () => {
    throw thrown;
  };
  const spin = () => {
    for (;;);
  };

  test.for([
    ["throws", fail(new Error("no such opcode")), "crash", /threw "no such opcode"/],
    ["throws nothing", fail(undefined), "crash", /threw "undefined"/],
    ["rejects", () => Promise.reject(new Error("later")), "crash", /threw "later"/],
    [
      "overflows its stack",
      function again() {
        return again() + 1;
      },
      "crash",
      /call stack/,
    ],
    ["never settles", never, "hang", /no reply in/, SHORT],
    ["never returns", spin, "hang", /did not return in/, SHORT],
    ["returns nothing", () => {}, "error", /execute returned nothing/],
    ["promises nothing", async () => {}, "shape", /undefined, not an object/],
    ["returns text", () => "ok", "shape", /"ok", not an object/],
    ["returns a list", () => [], "shape", /a list, not an object/],
    ["returns a BigInt for a value", () => ({ registers: { pc: 2n } }), "shape", /pc is 2, not a string/],
  ])("it %s", async ([, other, mistake, reason, options = PATIENT], { expect }) => {
    const { marks, errors } = await runOn(adapterWith(other), "..x..", options);
    expect(marks).toBe("..E..");
    expect(errors).toMatchObject([{ mistake, reason: expect.stringMatching(reason) }]);
  });
});

test("an adapter that works on its request cannot change what it is judged against", async ({ expect }) => {
  const scribble = (request) => {
    Object.assign(request.registers, reference.execute(request).registers, { d5: "bad" });
    return { registers: request.registers };
  };
  expect((await runOn(adapterWith(scribble), "x")).marks).toBe("F");
});

test("an instance of a class keeps its methods and its state", async ({ expect }) => {
  class Simulator {
    name = "class";
    version = "1";
    #core = reference;
    async execute(request) {
      return this.#core.execute(request);
    }
  }
  expect((await runOn(new Simulator(), "...")).marks).toBe("...");
});

test("missed deadlines are limited, and throws are not", async ({ expect }) => {
  const cases = ["a", "b", "c", "d"].flatMap((group) => casesOf("x", group));
  const options = { timeout: 0.05, maxRestarts: 1 };
  expect((await runOn(adapterWith(never), cases, options)).marks).toBe("EE--");
  expect((await runOn(adapterWith(JSON.parse), cases, options)).marks).toBe("EEEE");
});

test.for([
  ["returns", (reply) => block(200) && reply],
  ["promises", (reply) => new Promise((settle) => setTimeout(settle, 200, reply))],
])("the deadline grows with the steps of a case that it %s late", async ([, late], { expect }) => {
  const [short, long] = casesOf(".x");
  const adapter = adapterWith(() => late(long.expected));
  const cases = [short, { ...long, request: { ...long.request, steps: 1_000_000 } }];
  expect((await runOn(adapter, cases, { timeout: 0.05 })).marks).toBe("..");
});

test("a signal ends the wait for a promise", async ({ expect }) => {
  const stop = new AbortController();
  const adapter = adapterWith(() => {
    setImmediate(() => stop.abort("enough"));
    return never();
  });
  const { marks, summary } = await runOn(adapter, ".x.", { signal: stop.signal });
  expect(marks).toBe(".  ");
  expect(summary.stopped).toEqual(["enough"]);
});

test("a signal is heard while a slow adapter is fuzzed", async ({ expect }) => {
  const stop = new AbortController();
  const decode = (request) => {
    setImmediate(() => stop.abort("enough"));
    block(30);
    return reference.decode(request);
  };
  const adapter = { name: "slow", version: "1", decode };
  const summary = await runSession(fuzzJob({ seed: 1, cases: 40 }), { adapter, signal: stop.signal });
  expect(summary.stopped).toEqual(["enough"]);
});

test.for([
  ["export default {", /cannot load/],
  ['throw new Error("no licence")', /cannot load .*no licence/],
  ["export const adapter = {}", /must export an adapter object/],
  ["export default { execute() {} }", /hello\.name/],
])("a module is refused: %s", async ([text, message], context) => {
  const path = join(folderFor(context), "adapter.mjs");
  writeFileSync(path, text);
  await context.expect(loadAdapterModule(path).then((adapter) => runOn(adapter, "."))).rejects.toThrow(message);
});
