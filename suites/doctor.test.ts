import picocolors from "picocolors";
import { describe, expect, test } from "vitest";
import { OPS } from "../generator/contract/protocol.js";
import { renderDiagnosis } from "../reports/commands/doctor.js";
import { MISTAKES } from "./adapters/fault.js";
import { fixture, PATIENT, SHORT } from "./adapters/fixtures/runs.js";
import { referenceAdapter } from "./adapters/reference.js";
import { diagnose } from "./doctor.js";
import { disassemblerTool } from "./tools/disassembler.js";
import { nopLister } from "./tools/fixtures/commands.js";

const rendered = (diagnosis) => renderDiagnosis(diagnosis, picocolors.createColors(false));

const PATIENTS = [
  ["never-starts", "start"],
  ["hangs", "hang", SHORT],
  ["stops-reading", "hang", SHORT],
  ["no-flush", "flush", SHORT],
  ["half-line", "halfLine", SHORT],
  ["lingers", "lingers", SHORT],
  ["crashes", "crash"],
  ["crashes-always", "crash"],
  ["logs-to-stdout", "noise"],
  ["banner-after-hello", "noise"],
  ["floods-stderr", "flood"],
  ["crlf", "crlf"],
  ["bom", "bom"],
  ["wrong-id", "id"],
  ["missing-id", "id"],
  ["endless-line", "endlessLine"],
  ["bad-json", "json"],
  ["number-value", "number"],
  ["prefixed-value", "hex"],
  ["unknown-register", "register"],
  ["too-wide", "width"],
  ["wrong-type", "shape"],
  ["no-operations", "shape"],
  ["answers-error", "error"],
  ["other-version", "version"],
  ["ignores-bad-lines", "badLine"],
  ["tool dies", "toolCrash"],
  ["tool hangs", "toolHang", { timeout: 3 }],
  ["tool is-silent", "toolOutput"],
  ["tool babbles", "unreadable"],
];

test("every mistake has a fixture", () => {
  expect(new Set(PATIENTS.map(([, mistake]) => mistake))).toEqual(new Set(Object.keys(MISTAKES)));
});

test.concurrent.for(PATIENTS)(
  "%s: it names %s and its fix, and nothing else",
  async ([name, mistake, options = PATIENT], { expect }) => {
    const diagnosis = await diagnose(
      name.startsWith("tool ") ? disassemblerTool(nopLister(name.slice(5))) : fixture(name),
      options,
    );
    expect(diagnosis.faults.map((fault) => fault.mistake)).toEqual([mistake]);
    const { title, fix } = MISTAKES[mistake];
    expect(rendered(diagnosis)).toContain(title);
    expect(rendered(diagnosis)).toContain(fix);
  },
);

describe("a clean bill goes to", () => {
  async function expectSound(target, ops = ["execute"]) {
    const diagnosis = await diagnose(target, PATIENT);
    expect(diagnosis.faults).toEqual([]);
    expect(rendered(diagnosis)).toContain("follows the protocol");
    const passed = diagnosis.outcomes.filter(({ outcome }) => outcome === "passed");
    expect(new Set(passed.map(({ op }) => op))).toEqual(new Set(ops));
  }

  test("the good fixture", () => expectSound(fixture("good")));
  test("an adapter whose results are wrong, as that is for a run to judge", () => expectSound(fixture("slow", "0")));
  test("the reference", () => expectSound(referenceAdapter(), OPS));
});

test("an adapter in this process is examined too", async () => {
  const adapter = { name: "module", version: "1", decode: () => ({ length: "1", text: "nop" }) };
  expect((await diagnose(adapter, PATIENT)).faults).toMatchObject([{ mistake: "shape" }]);
});
