import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { selectGroups } from "../../generator/select.js";
import { findingsOn } from "../../session/mutants.js";
import { runSession } from "../../session/run.js";
import { referenceAdapter } from "../../suites/adapters/reference.js";
import { planted } from "../../suites/fixtures/planted.js";
import { replayJob, suitesJob } from "../../suites/jobs.js";
import { mutantAdapter } from "../../suites/mutants/catalog.js";
import { judgeFor } from "../../suites/mutants/hunt.js";
import { shrunkJob } from "../../suites/shrink/replay.js";
import { mergeResults } from "./merge.js";

const causesIn = ({ findings }) =>
  findings.flatMap(({ outcome, cause }) => (outcome === "failed" ? [cause] : [])).sort();

describe("one fault is one finding", () => {
  test("in all the forms of an instruction, though it shows most on some values", async () => {
    const job = suitesJob({ suites: ["semantics"], filter: ["ADD"] });
    expect(causesIn(await runSession(job, { adapter: mutantAdapter("carry-from-bit-31") }))).toHaveLength(1);
  });

  test("under whichever instruction PC steps across a page", async () => {
    const cases = selectGroups({ filter: ["code across a boundary"] }).flatMap((group) => [...group.cases(1)]);
    const groups = await findingsOn(cases, judgeFor(planted("pc-wraps-in-page")));
    expect(groups.map(({ cause }) => cause.title)).toEqual(["PC across 2^12"]);
  });

  test("and several faults keep theirs, in a replay too", async () => {
    const out = scratch();
    const adapter = planted("modulo-only-upward", "moveu-signed", "cmphia-signed", "asra-logical");
    const filter = ["MOVEU.*", "MOVE.B", "MOVE.2W", "SUBA", "CMP*A", "ASRA", "ASLA", "TFRA"];
    const causes = ["instruction ASRA", "instruction CMPHIA", "instruction MOVEU.W", "modulo addressing"];
    expect(causesIn(await runSession(suitesJob({ suites: ["semantics"], filter }), { adapter, out }))).toEqual(causes);
    expect(causesIn(await runSession(replayJob(join(out, "results.jsonl")), { adapter }))).toEqual(causes);
  });
});

test("the instructions that fill programs are not blamed for them", async () => {
  const adapter = planted("call-without-sr", "long-loop-ends-early", "slot-skipped-when-not-taken");
  const causes = causesIn(await runSession(suitesJob({ suites: ["programs"] }), { adapter }));
  expect(causes).toEqual(expect.arrayContaining(["calls", "long loops"]));
  expect(causes.filter((cause) => /ADDA|NOP|BRA\b/.test(cause))).toEqual([]);
});

test("a bug in one instruction takes the failures of programs, which report finds again", async () => {
  const [out, adapter] = [scratch(), planted("sub-operands-swapped")];
  const summary = await runSession(suitesJob({ filter: ["dependent sets"] }), { adapter, out });
  const [{ example }] = summary.findings;
  expect(summary.findings).toMatchObject([
    { cause: "instruction SUB", count: summary.failed + summary.doubtful, instructions: ["SUB"] },
  ]);
  expect(example).toMatchObject({
    shrunk: true,
    page: "A-389",
    divergence: { set: { text: expect.stringContaining("sub ") } },
  });
  expect(example.source.trim()).toMatch(/^sub \S+$/);
  expect(readFileSync(join(out, "index.html"), "utf8")).toMatch(/first at.*Shrunk to/s);
  expect(mergeResults([out])[0].summary.findings).toEqual(summary.findings);
  const replayed = await runSession(shrunkJob(join(out, "results.jsonl"), [example.id]), { adapter });
  expect(replayed.findings[0].example.differences).toEqual(example.differences);
});

test("a wrong carry and a bug under a mode each get an example of their own", async () => {
  const adapter = planted("carry-from-bit-31", "moves-limits-by-value", "rounding-ignores-scaling");
  const job = suitesJob({
    suites: ["semantics"],
    filter: ["ADD", "INC.F", "RND", "ADR", "MOVES.L", "MOVES.2F", "TFR"],
  });
  const { findings } = await runSession(job, { adapter });
  const shown = findings.map(
    ({ example }) => `${example.source.trim().split(/[ .]/)[0]} ${example.differences[0].field}`,
  );
  expect(shown).toHaveLength(3);
  for (const each of [/^(add|inc|asl) SR.C/, /^(adr|rnd) d/, /^moves \[/])
    expect(shown).toContainEqual(expect.stringMatching(each));
});

test("bugs of interrupts are told apart, and from a bug that their handlers run into", async () => {
  const adapter = { ...planted("interrupt-ignores-di", "nmi-nests", "long-stores-big-endian"), interrupts: true };
  const job = suitesJob({ filter: ["interrupts/*", "semantics/move.l/*", "semantics/push*", "semantics/jsr/*"] });
  expect(causesIn(await runSession(job, { adapter }))).toEqual([
    "little-endian memory",
    "requests held by DI",
    "requests held by NMID",
  ]);
});

test("a flag that is never written is one finding, with the way to leave it out", async () => {
  const { execute, ...rest } = planted("asra-logical");
  const withoutTags = (request) => {
    const { registers, ...reply } = execute(request);
    return {
      ...reply,
      registers: Object.fromEntries(Object.entries(registers).filter(([name]) => !/^l\d/.test(name))),
    };
  };
  const job = suitesJob({ suites: ["semantics"], filter: ["ABS", "NEG", "TFR", "ASR", "NOT", "ASRA"] });
  const { findings } = await runSession(job, { adapter: { ...rest, execute: withoutTags } });
  expect(findings).toMatchObject([
    { cause: "Ln is never written", hint: expect.stringContaining("--ignore Ln") },
    { cause: "instruction ASRA" },
  ]);
});

test("a finding has the first value of what differs, and the page of the behaviour", async () => {
  const job = suitesJob({ suites: ["semantics"], filter: ["MOVE.B", "MOVEU.B"] });
  const [{ example, others }] = (await runSession(job, { adapter: mutantAdapter("modulo-only-upward") })).findings;
  const fields = [example, ...others].map(({ differences }) => differences[0].field[0]);
  expect(fields).toEqual(expect.arrayContaining(["r", "d"]));
  expect(example.inputs.map(({ name }) => name)).toContain(example.differences[0].field);
  expect(example.page).toMatch(/^2-45 2-46 A-(264|307)$/);
});

test("a doubtful finding rests on its points, and only on those that show", async () => {
  const reference = referenceAdapter();
  const decode = (request) => ({ length: 1, text: "nop", ...reference.decode(request), illegal: undefined });
  const [illegal] = (
    await runSession(suitesJob({ suites: ["encoding"], filter: ["encoding/illegal*"] }), {
      adapter: { ...reference, decode },
    })
  ).findings;
  expect(illegal).toMatchObject({ outcome: "doubtful", example: { points: [expect.any(String)] } });
  const [carry] = (await runSession(suitesJob({ filter: ["INC.F"] }), { adapter: planted("carry-from-bit-31") }))
    .findings;
  expect(carry.example.points).toEqual(["carry-written"]);
});
