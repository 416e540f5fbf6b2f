import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "./index.js";

const { assemble, Core, cases, check, disassemble, InputError, referenceAdapter, run, spec } = library;

test("the library exports what its page lists, and nothing else", () => {
  const page = readFileSync(new URL("docs/library.md", import.meta.url), "utf8");
  const listed = [...page.matchAll(/^\| `(?:new )?(\w+)/gm)].map(([, name]) => name);
  expect(Object.keys(library).sort()).toEqual(listed.sort());
});

test("a program is assembled, run and disassembled", () => {
  const program = assemble(" mpy d0,d1,d2\n move.l d2,(r0)\n stop", { address: 0x1000 });
  const core = new Core().load(program).set("d0", 0x40000000).set("d1", -0x40000000).set("r0", 0x2000).run(100);
  expect([core.get("d2"), core.halted, core.stats.sets]).toEqual([0xffe0000000, true, 3]);
  expect([...core.read(0x2000, 4)]).toEqual([0xe0, 0, 0, 0]);
  const words = [...program.sets.flatMap((set) => set.words), 0xe400];
  expect(disassemble(words, 0x1000).map(({ text }) => text)).toEqual([
    "mpy d0,d1,d2",
    "move.l d2,(r0)",
    "stop",
    undefined,
  ]);
});

test("bad input is an InputError", () => {
  expect(() => assemble(" mpx d0")).toThrow(InputError);
  expect(() => new Core().get("d16")).toThrow(/no register "d16"/);
  expect(() => new Core().set("d0", 0.5)).toThrow(/whole number/);
  expect(() => new Core().run(1)).toThrow(/no valid execution set/);
});

test("check, spec, cases and run", async () => {
  expect(check(" move.l d0,r8  move.l d1,b0")).toMatchObject([{ rule: "G.G.4", line: 1, severity: "error" }]);
  expect(spec.forms.find(({ name }) => name === "ABS Dn")).toMatchObject({ page: "A-21", cycles: [1] });
  const selection = { suites: ["semantics"], filter: ["ASRA"] };
  const summary = await run({ ...selection, adapter: referenceAdapter() });
  expect(summary).toMatchObject({ verdict: "passed", passed: [...cases(selection)].length, failed: 0 });
});

test.each([
  [() => new Core("LE"), `endian is 'LE': expected "big" or "little"`],
  [() => new Core("big", { eonce: { base: 2 } }), "base is a multiple of 4"],
  [() => new Core().load({ ...assemble(" nop"), endian: "Little" }), "program.endian is 'Little'"],
  [() => new Core().load(" nop"), "program is ' nop'"],
  [() => new Core().get(0), "register is 0"],
  [() => new Core().read("1000", 1), "address is '1000'"],
  [() => new Core().read(0, -1), "length is -1"],
  [() => new Core().write(0, [1, "ff"]), "bytes[1] is 'ff'"],
  [() => new Core().write(0, "90c0"), "bytes is '90c0'"],
  [() => new Core().run(), "sets is undefined"],
  [() => new Core().run(Number.NaN), "sets is NaN"],
  [() => new Core().raise({ level: 0 }), "level from 1 to 7"],
  [() => new Core().raise({ nmi: true, vector: "240" }), "a vector is a multiple"],
  [() => assemble(" nop", { endian: "le" }), "options.endian is 'le'"],
  [() => assemble(Buffer.from(" nop")), "source is <Buffer"],
  [() => check(" nop", { address: "1000" }), "options.address is '1000'"],
  [() => disassemble(["90c0"]), "words[0] is '90c0'"],
  [() => cases({ suites: "rules" }).next(), "selection.suites is 'rules'"],
  [() => library.generate({ out: "x", format: "elf", endian: "LE" }), "options.endian is 'LE'"],
  [() => run({}), "options.adapter is undefined"],
  [() => run({ adapter: "sim", jobs: 0 }), "options.jobs is 0"],
  [() => run({ adapter: "sim", shard: { index: 3, count: 2 } }), "options.shard is"],
  [() => library.serve({ ...referenceAdapter(), endian: ["LE"] }), "adapter.endian[0] is 'LE'"],
])("%s is refused", async (call, message) => {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test("the loose arguments that the first release took still work", async () => {
  const word = 0x9f79;
  expect([...new Core().write(2 ** 32 + 2, [word >> 8, word]).read(2, 2)]).toEqual([0x9f, 0x79]);
  expect([" nop", " nop\n stop"].map(assemble).map(({ sets }) => sets.length)).toEqual([1, 2]);
  expect([" nop"].flatMap(check)).toEqual([]);
  const setsIn = (limit) => new Core().load(assemble(" nop\n nop\n nop\n stop")).run(limit).stats.sets;
  expect([2.5, -1].map(setsIn)).toEqual([3, 0]);
  const selection = { suites: ["semantics"], filter: ["ABS"] };
  for (const seed of [Math.PI, 2 ** 60]) expect(cases({ ...selection, seed }).next().value.subject).toBe("ABS");
  expect(await run({ ...selection, adapter: referenceAdapter(), jobs: 0, timeout: 0 })).toMatchObject({
    verdict: "passed",
  });
});

test("cases that need an offer come only when they are named", () => {
  // With a space, it would be looked for as a feature in every case.
  const filter = ["core?identity"];
  expect(() => cases({ filter }).next()).toThrow(/matches nothing/);
  for (const selection of [{ suites: ["eonce"], filter }, { filter: ["eonce/core-identity"] }])
    expect(cases(selection).next().value.request.eonce).toBeDefined();
});
