import type { Case } from "../../generator/contract/case.js";
import { Draft } from "../../generator/drafting/draft.js";
import { replyOf } from "../../generator/export/selfcheck/outcome.js";
import { addressOfPlace, REGISTER_SLOTS } from "../../generator/export/selfcheck/state.js";
import { Stock } from "../../generator/export/selfcheck/stock.js";
import type { Trial } from "../../generator/export/selfcheck/trial.js";
import { type Mismatch, reportsIn } from "../../generator/export/selfcheck/verdict.js";
import { NOP, unconditional } from "../../reference/encoding/instruction.js";
import { registerIndex } from "../../spec/spec.js";
import { InputError } from "../../support/input.js";
import { judgeExecute } from "../judge/execute.js";
import { fieldKindOf } from "../judge/verdict.js";
import { unusable } from "../tools/launch.js";
import { type Bench, printedBy } from "./bench.js";
import { FIRST_STATUS, type Signal } from "./narrow.js";

/** How a simulator lets a program be heard. */
export type Channel = "write" | Signal;

/** With every digit, so that a line which has it right shows that the harness can spell on this core. */
const WRONG = [0x01234567, 0x89abcdef];
const SPOILED = ["r1", "r2"];
const MOST_FIELDS = 4;

/** A NOP, and the same with results that no core gives. */
function samplesOf({ machine }: Bench): { good: Trial; bad: Trial; mismatches: Mismatch[] } {
  const draft = new Draft(machine.background, machine.endian);
  draft.add(unconditional(NOP));
  const label = { id: "nop", suite: "semantics", subject: "NOP", page: "" } as const;
  const good = new Stock(machine).add(draft.toCase(label) as Case) as Trial;
  const outputs = SPOILED.map((name, index) => [REGISTER_SLOTS.indexOf(name), WRONG[index] ?? 0] as const);
  const mismatches = outputs.map(([place, expected], index) => ({
    address: addressOfPlace(machine, place),
    expected,
    actual: machine.values[registerIndex(SPOILED[index] ?? "")] ?? 0,
  }));
  return { good, bad: { ...good, outputs }, mismatches };
}

function brokenHarness({ machine }: Bench, good: Trial, mismatches: readonly Mismatch[]): InputError | undefined {
  const { differences } = judgeExecute(good.testCase, { ...replyOf(machine, good, mismatches) }, false);
  if (!differences || differences.some(({ field }) => field === "pc")) return undefined;
  const shown = differences
    .slice(0, MOST_FIELDS)
    .map(({ field, expected, actual }) => `  ${field}  expected ${expected}  actual ${actual}\n`);
  const kinds = new Set(differences.map(({ field }) => fieldKindOf(field)));
  return new InputError(
    `the simulator does not give back the state that a program loads, so every case would fail:\n${shown.join("")}` +
      `Mend MOVE.L, TFRA and AND for this state first. If it is not modelled, say --ignore ${[...kinds].join(",")}`,
  );
}

/** Runs programs that must pass and must fail, to see how the simulator tells them apart. Gives the error if it does not. */
export async function channelOf(bench: Bench): Promise<Channel | InputError> {
  const { good, bad, mismatches } = samplesOf(bench);
  const checks = [good, bad].map((trial) => ({ trial, status: FIRST_STATUS }));
  const written = await bench.run(checks, "all");
  const reports = reportsIn(printedBy(written));
  const [first, second] = [reports.get(1), reports.get(2)];
  if (
    first?.mismatches.length === 0 &&
    second?.hasEnded &&
    JSON.stringify(second.mismatches) === JSON.stringify(mismatches)
  )
    return "write";

  const passing = await bench.run(checks.slice(0, 1), "none");
  if (passing.status !== 0)
    return (
      brokenHarness(bench, good, first?.mismatches ?? []) ??
      unusable("the simulator does not pass a program whose only case is a NOP", passing)
    );
  const failing = await bench.run(checks, "none");
  if (failing.status) return failing.status === FIRST_STATUS ? {} : { fixed: failing.status };
  return (
    brokenHarness(bench, good, first?.mismatches ?? []) ??
    unusable(
      "a program that fails looks like one that passes. The simulator must serve the write call at ___syscall, or exit with the value of D0 at _exit",
      failing,
    )
  );
}
