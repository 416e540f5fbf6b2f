import { expect, test } from "vitest";
import { helloOf } from "./adapter.js";
import { isReference, referenceAdapter } from "./reference.js";

const encode = (source) => referenceAdapter().encode({ op: "encode", address: "1000", source });

test.each([
  [" nop\n dc $1234\n stop", ["90c0", "1234", "9f79"]],
  [" opt le\n nop\n dc $1234", ["90c0", "1234"]],
  ["* a comment\n nop", ["90c0"]],
])("encode gives all the words of %j", (source, words) => {
  expect(encode(source)).toEqual({ words });
});

test.each([
  [" nop\n org p:$2000\n stop", /not one run of words/],
  [" move.w #70000,d0", /outside -32768..32767 in MOVE.W #s16,C4/],
  [" jsr sub\nsub rts", /needs a colon/],
])("encode rejects %j", (source, reason) => {
  expect(encode(source).rejected).toMatch(reason);
});

test("only the unchanged reference goes without guards", () => {
  const adapters = [referenceAdapter(), { ...referenceAdapter() }, Object.assign(referenceAdapter(), { encode })];
  expect(adapters.map(isReference)).toEqual([true, false, false]);
});

test("interrupts and the debug unit are offered only with the reference's own execute", () => {
  const execute = () => ({});
  const offers = [
    referenceAdapter(),
    { ...referenceAdapter(), execute },
    Object.assign(referenceAdapter(), { execute }),
    Object.assign(Object.create(referenceAdapter()), { execute }),
    Object.assign(referenceAdapter(), { execute, interrupts: true }),
  ].map((adapter) => ["interrupts", "eonce"].filter((name) => helloOf(adapter)[name]).join());
  expect(offers).toEqual(["interrupts,eonce", "", "", "", "interrupts"]);
});

const request = (bytes, more) => ({
  op: "execute",
  endian: "big",
  steps: 1,
  registers: { r0: "effe00" },
  memory: [{ address: "0", bytes }],
  ...more,
});

test("the debug unit is where hello says, unless the request has memory there", () => {
  const load = request("5190");
  expect(referenceAdapter().execute(load).registers.d1).toBe("0000420000");
  load.memory.push({ address: "effe00", bytes: "00000007" });
  expect(referenceAdapter().execute(load).registers.d1).toBe("0000000007");
});

test.each([
  [{ interrupts: {} }, /not a list/],
  [{ interrupts: [{ level: 1 }] }, /step is missing/],
  [{ interrupts: [{ step: 0, level: 8 }] }, /level from 1 to 7/],
  [{ interrupts: [{ step: 0, nmi: true, vector: "210" }] }, /multiple of \$40 from \$200 to \$fc0/],
  [{ eonce: { base: "2", scid: "21" } }, /multiple of 4/],
  [{ eonce: { base: "400", scid: "80" } }, /seven bits/],
])("execute refuses %j", (more, reason) => {
  expect(() => referenceAdapter().execute(request("90c0", more))).toThrow(reason);
});

test("a simulator's own state under the name of an offer is none", () => {
  const own = { interrupts: [], eonce: { base: 0 }, memory: new Uint8Array(4), ignore: false };
  expect(helloOf({ ...referenceAdapter(), ...own })).toEqual(helloOf({ ...referenceAdapter() }));
});
