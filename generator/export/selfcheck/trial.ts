import { DOVF } from "../../../reference/core/flags.js";
import { newRegisterValues } from "../../../reference/core/register-file.js";
import { Vector } from "../../../reference/core/sequencer.js";
import type { DecodedSet } from "../../../reference/encoding/decode.js";
import { checkSource, isError } from "../../../reference/rules/check.js";
import { registerIndex } from "../../../spec/spec.js";
import { parseHex } from "../../../support/hex.js";
import { type Case, isOp, type Mask } from "../../contract/case.js";
import { predictRequest, Unusable } from "../../oracle/oracle.js";
import { LONG_MASK } from "../../oracle/places.js";
import { movedCase } from "../../placement/relist.js";
import { Trace } from "../../placement/trace.js";
import { CodeMap, EXITS, type Line } from "./code.js";
import type { Reason } from "./omission.js";
import { type Relocated, relocate } from "./relocate.js";
import { blankMemory, EMR_PLACE, FIRM_EMR_FLAGS, type Machine, registerLongs, rowOf, withState } from "./state.js";

/** A long of state by its place in a row, and its value. */
export type Patch = readonly [place: number, value: number];

export interface Listing {
  labelAt(value: number): string | undefined;
  /** Only the labels that have been given out by then are in them. */
  lines(): Line[];
}

/** A case as a program holds it: its code at its address, and how its state differs from the machine's. */
export interface Trial {
  /** As it runs in the program. An adapter can be asked the same. */
  readonly testCase: Case<"execute">;
  readonly code: Pick<CodeMap, "name" | "base" | "end" | "handlers" | "astray">;
  readonly words: readonly number[];
  /** For its source. It keeps the whole trace alive, so a program that only runs has none. */
  readonly listing?: Listing;
  readonly inputs: readonly Patch[];
  readonly outputs: readonly Patch[];
  readonly masks: readonly Patch[];
  /** The start of the cases' memory, as the case finds it. */
  readonly memory: Buffer;
  /** Of the instructions that it runs, each once. */
  readonly mnemonics: readonly string[];
  /** Whether it returns in a way that could use the RAS of an earlier case. */
  readonly readsRas: boolean;
  /** The EMR flags that it must set, that it may set, and that it needs to find clear. */
  readonly flags: { readonly set: number; readonly unsure: number; readonly needed: number };
}

/** What a program is made for. */
export interface Purpose {
  /** The bits of a moved case that it does not compare. */
  blindsOf(testCase: Case<"execute">): readonly (Mask | undefined)[];
  /** Whether nobody reads it, so that only the sets that run must keep the programming rules. */
  readonly onlyRuns?: boolean;
}

export const EXPORT: Purpose = { blindsOf: ({ doubtful, open }) => [doubtful, open] };

const EMR = registerIndex("emr");

function trialOf(
  testCase: Case<"execute">,
  { values, memory, words }: Relocated,
  { trace, code, machine }: { trace: Trace; code: CodeMap; machine: Machine },
  blinds: readonly (Mask | undefined)[],
): Trial {
  const { expected } = testCase;
  const blank = rowOf(machine, { values: machine.values, memory: blankMemory(machine, memory.length) });
  const before = rowOf(machine, { values, memory });
  const after = rowOf(machine, withState(machine, { values, memory }, expected));
  const nothing = { values: newRegisterValues(), memory: Buffer.alloc(memory.length) };
  const blind = blinds.flatMap((mask) => (mask ? [rowOf(machine, withState(machine, nothing, mask))] : []));
  const visible = registerLongs(machine.visible);

  const [inputs, outputs, masks]: [Patch[], Patch[], Patch[]] = [[], [], []];
  for (const [place, value] of before.entries()) {
    const seen = visible[place] ?? LONG_MASK;
    const mask = blind.reduce((rest, row) => rest & ~row[place]!, seen) >>> 0;
    if (value !== blank[place]) inputs.push([place, value]);
    if ((value ^ after[place]!) & mask) outputs.push([place, (after[place]! & mask) >>> 0]);
    if (mask !== seen) masks.push([place, mask]);
  }
  const unsure = blind.reduce((all, row) => all | row[EMR_PLACE]!, 0) & FIRM_EMR_FLAGS;
  const set = (parseHex(expected.registers.emr ?? "0") ^ values[EMR]!) & FIRM_EMR_FLAGS & ~unsure;
  const needed = trace.exceptions.some(({ vector }) => vector === Vector.overflow) ? DOVF : 0;
  const forms = [...trace.sets.values()].flatMap(({ members }) => members.map(({ instruction }) => instruction.form));
  const mnemonics = [...new Set(forms.map(({ mnemonic }) => mnemonic))];
  const readsRas = forms.some(({ reads }) => reads.includes("RAS"));
  const { name, base, end, handlers, astray } = code;
  return {
    testCase,
    code: { name, base, end, handlers, astray },
    words,
    inputs,
    outputs,
    masks,
    memory,
    mnemonics,
    readsRas,
    flags: { set, unsure, needed },
  };
}

/** Where a set goes that does nothing else. */
function plainTargetOf({ members: [first, ...others] }: DecodedSet): number | undefined {
  const isPlain = others.length === 0 && first?.condition === "always";
  const [target] =
    isPlain && ["BRA", "JMP"].includes(first.instruction.form.mnemonic) ? first.instruction.operands : [];
  return target?.kind === "target" ? target.address : undefined;
}

function obstacleIn({ inputs }: Case<"execute">, { halted, written, sets, path, end }: Trace): Reason | undefined {
  if (halted) return "halts";
  if (inputs.includes("emr") || written.has("emr")) return "uses-emr";
  const last = sets.get(end);
  return path.length === 0 || (last && (plainTargetOf(last) !== end || path[0] === end)) ? "ends-inside" : undefined;
}

/** The harness has two NOPs after a case. */
const breaksRule = (lines: readonly Line[]): boolean =>
  checkSource(
    [...lines.map(({ label = "", text }) => `${label} ${text}`), "now_r0 equ 0"]
      .concat(EXITS.flatMap((label) => [`${label} nop`, " nop", " stop"]))
      .join("\n"),
  ).some(isError);

/** Makes a case fit for a program, with its code at `base` under the label `name`, or says why that cannot be done. */
export function prepare(
  testCase: Case,
  machine: Machine,
  { name, base }: { name: string; base: number },
  { blindsOf, onlyRuns }: Purpose,
): Trial | Reason {
  if (!isOp(testCase, "execute")) return "not-executed";
  if (testCase.request.interrupts || testCase.request.eonce) return "needs-lines";
  if (testCase.doubtful?.everything) return "nothing-firm";
  const trace = new Trace();
  if (predictRequest(testCase.request, { watcher: trace }) instanceof Unusable) return "address-bound";
  const obstacle = obstacleIn(testCase, trace);
  if (obstacle) return obstacle;
  const code = new CodeMap(trace, machine, base, name);
  const relocated = relocate(testCase, trace, code, machine);
  if (!relocated) return "address-bound";
  const moved = movedCase(testCase, relocated.prediction, [...relocated.course.sets.values()]);
  const blinds = blindsOf(moved);
  if ([moved.doubtful, ...blinds].some((mask) => mask?.everything || mask?.registers?.pc)) return "nothing-firm";
  const trial = trialOf(moved, relocated, { trace, code, machine }, blinds);
  const leavesByJump = plainTargetOf(trace.sets.get(trace.path.at(-1)!)!) === trace.end;
  const listing: Listing = { labelAt: (value) => code.labelAt(value), lines: () => code.lines(relocated.move) };
  if (trace.sets.size > 1 && !(onlyRuns && leavesByJump) && breaksRule(listing.lines())) return "breaks-rule";
  return onlyRuns ? trial : { ...trial, listing };
}
