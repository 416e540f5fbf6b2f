import { expect, test } from "vitest";
import { backgroundsOf } from "../../generator/drafting/backgrounds.js";
import { Draft } from "../../generator/drafting/draft.js";
import { EncodingCases } from "../../generator/encoding/cases.js";
import { startPlain } from "../../generator/programs/family.js";
import { assemble } from "../../reference/assembler/assemble.js";
import { dispatch } from "../adapters/adapter.js";
import { planted } from "../fixtures/planted.js";
import { judge } from "../judge/judge.js";
import { mutantAdapter } from "../mutants/catalog.js";
import { around, mutatedCore } from "../mutants/mutant.js";
import { shrink } from "./shrink.js";

const LABEL = { id: "programs/test/1", suite: "programs", subject: "test", page: "" };

function program(lines, registers = {}) {
  const draft = new Draft(backgroundsOf(1)[3], "little");
  startPlain(draft);
  for (const name in registers) draft.set(name, registers[name]);
  draft.addProgram([...lines, "done: nop"]);
  return draft.toCase(LABEL);
}

async function shrunk(testCase, adapter) {
  const trial = async (each) => judge(each, dispatch(adapter, each.request), {});
  const verdict = await trial(testCase);
  expect(verdict.outcome).toBe("failed");
  const result = await shrink({ testCase, verdict }, trial);
  expect(await trial(result.testCase)).toEqual(result.verdict);
  return { ...result, lines: result.testCase.source.split("\n").map((line) => line.trim()) };
}

test("bystanders go, in the set and around it, and so do the modes and the byte order", async () => {
  const whole = program(["inc d7", "tfr d7,d4", "bmset #1,d0.h  sub d4,d5,d6", "adda #2,n1"]);
  const { lines, testCase, divergence } = await shrunk(whole, planted("sub-operands-swapped"));
  expect(lines).toEqual(["sub d4,d5,d6"]);
  expect(testCase.request.endian).toBe("big");
  expect(Object.keys(testCase.request.registers).filter((name) => !/^(pc|emr|d4|d5)$/.test(name))).toEqual([]);
  expect(divergence).toMatchObject({ set: { step: 3 } });
  expect(divergence.earlier.map(({ text }) => text)).toContain("tfr d7,d4");
});

test("two instructions stay when it takes two", async () => {
  const whole = program(["inc d0  tfr d0,d1  asr d5,d6  adda #2,n1"]);
  expect((await shrunk(whole, planted("set-runs-in-sequence"))).lines[0].split("  ").sort()).toEqual([
    "inc d0",
    "tfr d0,d1",
  ]);
});

test("of two that are each enough, one stays", async () => {
  const { lines } = await shrunk(program(["sub d0,d1,d2  sub d4,d5,d6"]), planted("sub-operands-swapped"));
  expect(lines).toEqual([expect.stringMatching(/^sub \S+$/)]);
});

test("values that must be equal become zeros together", async () => {
  const { testCase } = await shrunk(
    program(["cmpgt d0,d1"], { d0: 0x12345678, d1: 0x12345678 }),
    planted("cmpgt-or-equal"),
  );
  expect(Object.keys(testCase.request.registers).sort()).toEqual(["emr", "pc"]);
});

test("state that the code should not read is named among the inputs", async () => {
  const adapter = mutatedCore((core) =>
    around(core, "INCA ADDA", (run) => {
      if (core.registers.n[3].value === 0) run();
    }),
  );
  expect((await shrunk(program(["adda #2,r1"], { n3: 4 }), adapter)).testCase.inputs).toContain("n3");
});

test("a set to decode loses its other instructions", async () => {
  const cases = new EncodingCases({ ...LABEL, suite: "encoding" });
  cases.decode(assemble(" ift mac -d0,d1,d2  inc d5  move.w (r0)+,d7").sets[0].words, 0);
  expect((await shrunk(cases.made[0], mutantAdapter("decode-sign-dropped"))).lines).toEqual(["mac -d0,d1,d2"]);
});
