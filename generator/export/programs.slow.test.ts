import { describe, expect, test } from "vitest";
import { Core } from "../../reference/core/core.js";
import { C, T } from "../../reference/core/flags.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { serveCall } from "../../reference/host/calls.js";
import { load } from "../../reference/host/load.js";
import { attachChecker, checkImage } from "../../reference/rules/check.js";
import { spec } from "../../spec/spec.js";
import { allMutants } from "../../suites/mutants/catalog.js";
import { around } from "../../suites/mutants/mutant.js";
import { selectGroups } from "../select.js";
import { type Chapter, casesIn, chaptersOf } from "./chapters.js";
import { exported, run, type Written, written } from "./fixtures/programs.js";
import { machineOf, PROGRAM_BYTES } from "./selfcheck/state.js";
import { reportsIn, verdictOf } from "./selfcheck/verdict.js";

const PASSED = { passed: true, text: "PASSED", halted: true };
/** Of every form and feature, a few cases of each sort. */
const SAMPLE = /\/(corner-1|register-2|access-3|buffer-4|loop-5|random-6)$|^(programs|sequences)\/.*1$/;
/** The sequences cost more to make than all other cases, and each of their groups makes its cases alike. */
const FIRST_SEQUENCES = 40;
const ORIGIN = 0x3000;
const [BIG, LITTLE] = [machineOf(1, "big", 0), machineOf(7, "little", ORIGIN)];

function casesOf(chapter: Chapter) {
  const cases = [];
  for (const testCase of casesIn(chapter))
    if (cases.push(testCase) === FIRST_SEQUENCES && testCase.suite === "sequences") break;
  return cases;
}

function checkElf({ path, image }: Written) {
  const program = image();
  expect(run(program), path).toEqual(PASSED);
  if (path.startsWith("programs/")) expect(checkImage(program), path).toEqual([]);
  for (const { address, size } of program.segments) expect(address + size, path).toBeLessThanOrEqual(PROGRAM_BYTES);
}

/** It lies as its binary does, uses only firm encodings, and keeps the rules. */
function checkSource({ path, image }: Written, binary: Written) {
  const program = image();
  expect(program.endian).toBe("little");
  expect(Math.min(...program.segments.map(({ address }) => address))).toBe(ORIGIN);
  expect(checkImage(program), path).toEqual([]);
  const unsure = program.sets.filter(({ words, address }) => decodeSet(words, address).standing !== "firm");
  expect(
    unsure.map(({ source }) => source),
    path,
  ).toEqual([]);
  const { symbols } = binary.image();
  expect(
    [...symbols].filter(([name, value]) => program.symbols.get(name) >>> 0 !== value),
    path,
  ).toEqual([]);
  const core = new Core();
  const checker = attachChecker(core);
  expect(run(program, core), path).toEqual(PASSED);
  expect(checker.violations(), path).toEqual([]);
}

// Making the cases is much of the work, so one pass serves both the binaries and the sources.
describe.each([
  { suite: "semantics", share: 0.9, leastSources: 140 },
  { suite: "programs", share: 0.9, leastSources: 10 },
  { suite: "sequences", share: 0.75, leastSources: 30 },
])("the programs of $suite", ({ suite, share, leastSources }) => {
  const counts = { all: 0, held: 0, sources: 0 };

  test.each(chaptersOf(selectGroups({ suites: [suite] }), 1))(
    "$path passes, and names what it leaves out",
    (chapter) => {
      const cases = casesOf(chapter);
      const { programs, omitted } = written("elf", BIG, chapter, cases);
      programs.forEach(checkElf);
      const ids = programs.flatMap((program) => program.ids);
      expect([...ids, ...omitted].sort()).toEqual(cases.map(({ id }) => id).sort());

      const sample = cases.filter(({ id }) => SAMPLE.test(id));
      const [texts, binaries] = ["asm", "elf"].map((format) => written(format, LITTLE, chapter, sample).programs);
      for (const [index, text] of texts.entries()) checkSource(text, binaries[index]);
      counts.all += cases.length;
      counts.held += ids.length;
      counts.sources += texts.length;
    },
  );

  test("hold most of its cases", () => {
    expect(counts.held / counts.all).toBeGreaterThan(share);
    expect(counts.sources).toBeGreaterThanOrEqual(leastSources);
  });
});

test.each([
  ["carry-from-bit-31", "add"],
  ["rounding-never-convergent", "rnd"],
  ["limit-tag-copied", "tfr"],
  ["saturation-not-flagged", "abs"],
  ["moves-limits-by-value", "moves.l"],
  ["modulo-wraps-late", "move.2f"],
  ["reverse-carry-is-linear", "move.2f"],
  ["byte-store-writes-word", "move.b"],
  ["push-halves-swapped", "push"],
  ["pushn-on-active-stack", "pushn"],
  ["set-runs-in-sequence", "read-before-write"],
  ["subgroups-swapped", "conditional-subgroups"],
])("the mutant %s fails a case of %s", (name, subject) => {
  const { programs } = exported({ format: "elf", filter: [subject] });
  const { change } = allMutants().find((mutant) => mutant.name === name);
  const caught = programs.some(({ image }) => {
    const core = new Core();
    core.fusesHotSets = false;
    change(core);
    return /^FAILED at case \d+: .*now_/.test(run(image(), core).text);
  });
  expect(caught).toBe(true);
});

describe("a wrong core", () => {
  const programOf = (...filter: string[]) => exported({ format: "asm", filter }).programs[0];
  const wrong = (mnemonics: string, wrapper: (core: Core, go: () => void) => void): Core => {
    const core = new Core();
    around(core, mnemonics, (go) => wrapper(core, go));
    return core;
  };
  const extended = (mnemonics: string, step: (core: Core) => void) =>
    wrong(mnemonics, (core, go) => {
      go();
      step(core);
    });

  test("is caught at any register that it should have left alone", () => {
    const image = programOf("semantics/mark/*/random-1").image();
    const flips = spec.registers.flatMap(({ name }) => {
      const [, letter, number] = /^([dl])(\d+)$/.exec(name) ?? [];
      const data = (core: Core) => core.registers.d[Number(number)];
      if (letter === "d")
        return [1, 2 ** 32].map((step) => [name, (core) => data(core).load(data(core).value + step, data(core).limit)]);
      if (letter === "l")
        return Number(number) < 8
          ? [[`d${number}`, (core) => data(core).load(data(core).value, 1 - data(core).limit)]]
          : [];
      const bit = { sr: C, emr: 1, vba: 0x1000 }[name] ?? 8;
      const of = (core: Core) => core.registers.named(name) ?? core.registers[name];
      return name === "pc" ? [] : [[name, (core) => of(core).load(of(core).value ^ bit)]];
    });
    expect(flips.length).toBeGreaterThan(70);
    for (const [name, flip] of flips)
      expect(run(image, extended("MARK", flip)).text).toMatch(
        new RegExp(`^FAILED at case 1: .*\\(now_(\\w+_)?${name}[e)]`),
      );
  });

  test("is caught when it branches the wrong way", () => {
    const core = wrong("BTD", (_, go) => {
      core.registers.sr.value ^= T;
      go();
      core.registers.sr.value ^= T;
    });
    expect(run(programOf("semantics/btd/*/random-*").image(), core).text).toMatch(/^FAILED at case 1: .*now_exit/);
  });

  test("is caught when it takes an exception that it should not", () => {
    const core = extended("MARK", ({ sequencer }) => sequencer.raise(0, 0));
    expect(run(programOf("mark").image(), core).text).toMatch(/^FAILED at case 1: .*now_exit/);
  });

  test("passes if it differs only in doubtful and open bits", () => {
    // ADD2 keeps C only by the SC3400, and leaves the extension undefined.
    const core = new Core();
    around(core, "ADD2", (go, [, destination]) => {
      go();
      destination.next = destination.next | 0;
      core.registers.sr.next ^= C;
    });
    expect(run(programOf("add2").image(), core)).toEqual(PASSED);
  });

  test("writes each difference, and goes on to the other cases", () => {
    const { image, ids } = programOf("semantics/mark/*/random-?");
    const core = extended("MARK", ({ registers }) => registers.r[3].load(registers.r[3].value ^ 1));
    const printed: Uint8Array[] = [];
    const program = image();
    load(program, core);
    const files = { write: (_, bytes) => printed.push(bytes) && bytes.length };
    core.onReach(program.symbols.get("___syscall"), () => serveCall(core, files, () => {}));
    core.run(1e6);
    const reports = reportsIn(Buffer.concat(printed).toString());
    expect([...reports.keys()]).toEqual(ids.map((_, index) => index + 1));
    for (const { mismatches } of reports.values()) {
      expect(mismatches.map(({ address, expected, actual }) => [address, expected ^ actual])).toEqual([
        [program.symbols.get("now_r3"), 1],
      ]);
    }
    expect(verdictOf(program, core).text).toMatch(/^FAILED at case 1: /);
  });

  test("that sets DOVF only once fails, as the harness clears the flag between cases", () => {
    const core = new Core();
    let overflows = 0;
    around(core, "ABS", (go) => {
      const { emr } = core.registers;
      go();
      if (emr.next !== emr.value && overflows++ > 0) emr.next = emr.value;
    });
    expect(run(programOf("abs").image(), core).text).toMatch(/^FAILED at case \d+: .*now_emr/);
  });

  test("passes if no write clears a flag of EMR", () => {
    const core = new Core();
    core.registers.emr.write = () => {};
    for (const subject of ["abs", "exceptions"]) expect(run(programOf(subject).image(), core)).toEqual(PASSED);
  });

  test("that hangs leaves the number of its case", () => {
    const { image, ids } = programOf("mark");
    let marks = 0;
    const core = extended(
      "MARK",
      ({ sequencer, registers }) => ++marks >= 5 && sequencer.schedule(registers.pc, 0, true),
    );
    expect(run(image(), core, 1e5)).toEqual({ passed: false, text: "FAILED at case 5", halted: false });
    expect(ids[4]).toMatch(/^semantics\/mark\//);
  });

  test.each([
    ["finds all values equal", () => wrong("CMPEQA", ({ registers }) => registers.sr.assign(T, true))],
    ["never takes JF", () => wrong("JF", () => {})],
    ["stops at its first jump", () => extended("JMP", (core) => Object.assign(core, { halted: true }))],
  ])("that %s does not pass", (_, make) => {
    expect(run(programOf("mark").image(), make()).text).toMatch(/^FAILED (in the harness|before the first)/);
  });
});
