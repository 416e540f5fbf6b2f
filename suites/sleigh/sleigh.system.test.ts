import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sc140, scratch } from "../../cli/fixtures/sc140.js";
import { type Case, isOp } from "../../generator/contract/case.js";
import { predictRequest } from "../../generator/oracle/oracle.js";
import { selectGroups } from "../../generator/select.js";
import { assemble } from "../../reference/assembler/assemble.js";
import { splitCommand } from "../../support/command-words.js";
import { hex16 } from "../../support/hex.js";
import { connect } from "../adapters/connect.js";
import { runCases } from "../runner.js";
import { sleighTool } from "./tool.js";

const SOURCE = readFileSync(new URL("fixtures/small.sinc", import.meta.url), "utf8");

function moduleOf({ endian = "little", split = false, edits = [], files = {} } = {}): string {
  const folder = scratch();
  for (const [from] of edits) expect(SOURCE).toMatch(from);
  const all = {
    "small.sinc": edits.reduce((text, [from, to]) => text.replace(from, to), SOURCE),
    "small.slaspec": `@define ENDIAN "${endian}"\n${split ? '@define SPLIT ""\n' : ""}@include "small.sinc"\n`,
    ...files,
  };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  return join(folder, "small.slaspec");
}

const FORMS = ["ADD #u5,Dn", "TFR", "CMPEQ Da,Dn", "MOVE.W #s7,DR", "MOVE.L (EA),DR", "MOVE.L DR,(EA)", "MPY Da,Da,Dn"];
const BRANCHES = ["BRA", "BRAD", "BT", "BTD"].map((mnemonic) => `${mnemonic} <label`);
const groups = selectGroups({ suites: ["encoding", "semantics"], filter: [...FORMS, ...BRANCHES] });

/** The first cases of a form's words have no high bank, and no neighbouring form. */
const isKnown = (each: Case): boolean =>
  isOp(each, "execute") ||
  (isOp(each, "decode") && Number(/decode-(\d+)$/.exec(each.id)?.[1]) <= 40 && !/n[0-3]\b(?!$)|\+n/.test(each.source));
const SAMPLES = groups.flatMap((group) =>
  [...group.cases(1)].filter(isKnown).filter((_, at) => at < 40 || at % 8 === 0),
);

/** Each program has the same address, so context that one leaves behind would reach the next. */
function program(name: string, steps: number, source: string, registers = {}): Case[] {
  const { sets } = assemble(source.replace(/^(?!\w+:)/gm, " "), { address: 0x1000 });
  const words = sets.flatMap((set) => set.words.map(hex16));
  const prediction = predictRequest({
    op: "execute",
    endian: "big",
    steps,
    registers: { pc: "1000", d1: "ff80000001", d2: "2", ...registers },
    memory: [{ address: "1000", bytes: words.join("") }],
  });
  const head = { format: 1, suite: "programs", subject: name, page: "", source, features: [], bins: [] };
  const request = { op: "decode", address: "1000", words };
  const expected = { length: sets[0].words.length, text: source.split("\n")[0] };
  return [
    { ...head, id: `${name}/execute`, words, ...prediction },
    { ...head, id: `${name}/decode`, request, expected, standing: "firm" },
  ];
}

const LOOP = "doensh0 #3\nnop\nnop\nadd #1,d0  lpmarka\nadd #4,d2";
const PROGRAMS = [
  ...program("swap", 2, "tfr d1,d2  tfr d2,d1  move.w #-1,r0\nadd #1,d2"),
  ...program("condition", 3, "ift add #1,d0  tfr d1,d3\niff add #2,d0  tfr d1,d4\nnop"),
  ...program("slot", 4, "brad $1006\nadd #1,d0\nadd #2,d0\nadd #4,d0\nnop"),
  ...program("grouped slot", 3, "btd $1008\ntfr d1,d2  tfr d2,d1\nnop\nadd #4,d0", { sr: "2" }),
  ...program("late T", 3, "btd $1006\ncmpeq d1,d2\nadd #2,d0\nadd #4,d0", { sr: "2" }),
  ...program("loop", 7, LOOP),
  ...program("within a loop", 3, "add #1,d0  lpmarka\nadd #4,d2", { sr: "88000000", lc0: "2" }),
];

async function verdictsOf(path: string, cases = [...SAMPLES, ...PROGRAMS], map?: string) {
  const connection = await connect(sleighTool(path, map));
  const verdicts = [];
  await runCases([connection], cases, ({ id, subject, request }, verdict) =>
    verdicts.push({ id, subject, op: request.op, ...verdict }),
  );
  await connection.close();
  const wrong = verdicts.filter(({ outcome }) => outcome !== "passed" && outcome !== "skipped");
  const passed = verdicts.filter(({ outcome }) => outcome === "passed");
  return { hello: connection.hello, verdicts, wrong, passed };
}

describe("a right module", () => {
  test.each([
    { endian: "little", split: false },
    { endian: "big", split: false },
    { endian: "little", split: true },
    { endian: "big", split: true },
  ])("passes: %o", async (shape) => {
    const cases = [...SAMPLES, ...PROGRAMS.filter(({ subject }) => !shape.split || !/loop|grouped/.test(subject))];
    const { hello, verdicts, wrong, passed } = await verdictsOf(moduleOf(shape), cases);
    expect(wrong).toEqual([]);
    expect(hello.endian).toEqual([shape.endian]);
    expect(hello.ignore).toEqual(expect.arrayContaining(["Ln", "EMR", "SR.S", "mctl"]));
    expect(hello.ignore).not.toContain("SR.T");
    const subjects = [...new Set(cases.map(({ subject }) => subject))];
    const passing = (op) => new Set(passed.filter((each) => each.op === op).map(({ subject }) => subject));
    expect(passing("decode")).toEqual(new Set(subjects));
    expect(passing("execute")).toEqual(new Set(subjects.filter((subject) => subject !== "MPY")));
    expect(verdicts.map(({ reason }) => reason)).toContain("opaque pcodeop multiply");
  });

  test("may keep zeros above bit 39", async () => {
    const edits = [
      [/Dn = \(sum << 24\) s>> 24/, "Dn = sum & 0xffffffffff"],
      [/Dh = sext\(EA\)/, "Dh = sext(EA) & 0xffffffffff"],
      [/sext\(oDa:1\)/, "$& & 0xffffffffff"],
      [/Dh = s7/, "Dh = s7 & 0xffffffffff"],
      [/T = oDa == oDn/, "T = oDa == (oDn & 0xffffffffff)"],
    ];
    expect((await verdictsOf(moduleOf({ edits }))).wrong).toEqual([]);
  });

  test("does not keep the context of an earlier case", async () => {
    const edits = [[/all=0x90c0/, "$& & slf=0"]];
    const cases = [program("sets SLF", 1, "doensh0 #3")[0], program("needs it clear", 2, "nop\nnop")[0]];
    expect((await verdictsOf(moduleOf({ edits }), cases)).passed).toHaveLength(2);
  });

  test("fails nothing where pypcode 3 runs out of room for operands", async () => {
    const levels = [1, 2, 3].map(
      (n) => `Wide${n}: is Wide${n - 1} & Deep${n - 1} { }\nDeep${n}: is Wide${n - 1} & Deep${n - 1} { }`,
    );
    const edits = [
      [/^# Those with/m, `Wide0: is u5 & u6 & s7 & s8 { }\nDeep0: is u5 & u6 & s7 & s8 { }\n${levels.join("\n")}\n$&`],
      [/b3_6=0xa & Da/, "$& & Wide3 & Deep3"],
    ];
    const { wrong, passed } = await verdictsOf(moduleOf({ edits }), PROGRAMS);
    expect(wrong).toEqual([]);
    expect(passed.map(({ id }) => id)).toContain("loop/execute");
  });

  test("takes other names from a map, and its starting context from its .pspec", async () => {
    const edits = [
      [/\bT\b/g, "cond"],
      [/\bLC0\b/g, "counter0"],
      [/ {2}slf = \(6,6\)/, "$&\n  mode2 = (8,8)"],
      [/all=0x90c0/, "$& & mode2=1"],
    ];
    const pspec =
      '<processor_spec><context_data><context_set space="ram"><set name="mode2" val="1"/></context_set></context_data></processor_spec>';
    const path = moduleOf({ edits, files: { "small.pspec": pspec, map: '{ "SR.T": "cond", "lc0": "counter0" }' } });
    expect((await verdictsOf(path, [])).hello.ignore).toEqual(expect.arrayContaining(["SR.T", "LCn"]));
    const { passed } = await verdictsOf(path, PROGRAMS, join(path, "../map"));
    expect(passed).toHaveLength(PROGRAMS.length);
  });
});

test.each([
  ["the carry from bit 32", /sum\[40,1\]/, "sum[32,1]", "execute ADD,execute swap"],
  ["a load that does not extend the sign", /sext\(EA\)/, "zext(EA)", "execute MOVE.L"],
  ["a pointer that steps by 2", /oRn \+ 4/, "oRn + 2", "execute MOVE.L"],
  ["T tested after the slot", /if \(taken\)/, "if (T)", "execute late T"],
  ["no delay slot", /delayslot\(1\); goto Far/, "goto Far", "execute BRAD,execute slot"],
  ["a set that runs in order", /Dn = oDa/, "Dn = Da", "execute grouped slot,execute swap"],
  ["one pass too many", /LC0 <= 1/, "LC0 == 0", "execute loop,execute within a loop"],
  ["operands that trade places", /"TFR" Da,Dn/, '"TFR" Dn,Da', "decode TFR,decode condition"],
  ["a condition that is not printed", /"IFT"/, '""', "decode condition"],
])("a planted bug fails where it is, and nowhere else: %s", async (_, from, to, where) => {
  const { wrong } = await verdictsOf(moduleOf({ edits: [[from, to]] }));
  expect([...new Set(wrong.map(({ op, subject }) => `${op} ${subject}`))].sort().join()).toBe(where);
});

describe("the command", () => {
  test("gives a finding whose replay command fails again", () => {
    const [path, out] = [moduleOf({ edits: [[/oDa == oDn/, "oDa != oDn"]] }), scratch()];
    const run = sc140(["run", "--sleigh", path, "--suite", "semantics", "--filter", "CMPEQ", "--out", out]);
    expect(run.status).toBe(1);
    expect(run.stdout).toContain("SR.T");
    const [{ example }] = JSON.parse(readFileSync(join(out, "summary.json"), "utf8")).findings;
    expect(sc140(splitCommand(example.replay).slice(1)).status).toBe(1);
  });

  test.each([
    [{ edits: [[/Dn = oDa;/, "Dn = nowhere;"]] }, "{}", /does not compile:\nsmall.sinc:\d+ .*nowhere/],
    [{}, '{ "SR.Q": "T" }', /"SR.Q", which is no register or status bit of the SC140/],
    [{}, '{ "SR.T": "TT" }', /"TT", which is no register of the module/],
    [{}, '{ "context": { "nothing": 1 } }', /no context variable/],
    [{}, "[", /map.*JSON/],
  ])("names what is wrong with its input: %j %s", (shape, map, message) => {
    const path = moduleOf({ ...shape, files: { map } });
    const { status, stderr } = sc140(["doctor", "--sleigh", path, "--sleigh-map", join(path, "../map")]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test("says how to install what it needs", () => {
    const { status, stderr } = sc140(["run", "--sleigh", moduleOf(), "--out", scratch()], { env: { PATH: scratch() } });
    expect([status, stderr]).toEqual([2, expect.stringContaining("-m pip install")]);
  });
});
