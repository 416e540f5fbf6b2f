import { isDeepStrictEqual } from "node:util";
import { EMR_FLAGS } from "../../../reference/core/flags.js";
import { newRegisterValues } from "../../../reference/core/register-file.js";
import { Vector } from "../../../reference/core/sequencer.js";
import type { Instruction } from "../../../reference/encoding/instruction.js";
import { checkSource, isError } from "../../../reference/rules/check.js";
import { registerIndex } from "../../../spec/spec.js";
import { hex32, parseHex } from "../../../support/hex.js";
import { type Case, isOp, type Mask } from "../../contract/case.js";
import type { Block } from "../../contract/protocol.js";
import { LONG_MASK } from "../../oracle/places.js";
import { Exit, type Line } from "./code.js";
import type { Reason } from "./omission.js";
import { type Relocated, relocate } from "./relocate.js";
import { blankMemory, type Machine, memoryLongs, Offset, registerLongs, slotAt, VISIBLE } from "./state.js";
import { type Trace, traceOf, withRegisters } from "./trace.js";

/** A long of state and its value, as assembly text. */
interface Patch {
  readonly slot: string;
  readonly value: string;
}

/** A case as a program holds it: its code, and how its state differs from the machine's. */
export interface Trial {
  readonly lines: readonly Line[];
  readonly inputs: readonly Patch[];
  readonly outputs: readonly Patch[];
  readonly masks: readonly Patch[];
  readonly memoryBytes: number;
  readonly codeBytes: number;
  /** Whether it makes a call, and whether it returns in a way that could use the RAS of an earlier one. */
  readonly calls: boolean;
  readonly readsRas: boolean;
  /** The EMR flags that it must set, that it may set, and that it needs to find clear. */
  readonly flags: { readonly set: number; readonly unsure: number; readonly needed: number };
}

/** Stand-ins for the address of the code, which have nothing in common and look like no corner value. */
const [BASE, OTHER_BASE] = [0x5a3c7000, 0x25c38ea6];
const [PC, EMR] = [registerIndex("pc"), registerIndex("emr")];
/** Without it, a checker that reads the text would give the next case's loop marks to a loop that this case skipped. */
const END_OF_ROUTINE: Line = { label: undefined, text: "rts ; never reached" };
const VISIBLE_LONGS = registerLongs(VISIBLE);

export const vectorLabel = (vector: number): string =>
  `vector_${Object.entries(Vector).find(([, offset]) => offset === vector)![0]}`;
export const longText = (value: number): string => `$${hex32(value)}`;

const instructionsIn = ({ sets }: Trace): Instruction[] =>
  [...sets.values()].flatMap(({ members }) => members.map(({ instruction }) => instruction));

function trialOf({ values, memory, prediction, code, lines }: Relocated, trace: Trace, machine: Machine): Trial {
  const { expected, doubtful, open } = prediction;
  const withBlocks = (bytes: Buffer, blocks: readonly Block[] = []): Buffer => {
    for (const block of blocks)
      bytes.write(block.bytes, parseHex(block.address) - machine.origin - Offset.memory, "hex");
    return bytes;
  };
  const row = (registers: number[], bytes: Buffer): number[] => [
    ...registerLongs(registers),
    ...memoryLongs(bytes, machine.endian),
  ];
  // The harness keeps track of EMR from case to case, so here it is left out.
  const rowOf = ({ registers, memory: blocks }: Partial<Mask> = {}, start = newRegisterValues(), bytes?: Buffer) =>
    row(
      withRegisters(start, registers).with(EMR, 0),
      withBlocks(bytes ? Buffer.from(bytes) : Buffer.alloc(memory.length), blocks),
    );
  const [blank, before] = [row(machine.values, blankMemory(machine, memory.length)), row(values, memory)];
  const after = rowOf({ registers: expected.registers, memory: expected.memory }, values.slice(), memory);
  const [doubtfulBits, openBits] = [rowOf(doubtful), rowOf(open)];

  const [inputs, outputs, masks]: [Patch[], Patch[], Patch[]] = [[], [], []];
  const patch = (place: number, value: number): Patch => ({
    slot: slotAt(place),
    value: code.labelAt(value >>> 0) ?? longText(value),
  });
  for (const [place, value] of before.entries()) {
    const visible = VISIBLE_LONGS[place] ?? LONG_MASK;
    const mask = (visible & ~doubtfulBits[place]! & ~openBits[place]!) >>> 0;
    if (value !== blank[place]) inputs.push(patch(place, value));
    if ((value ^ after[place]!) & mask) outputs.push(patch(place, after[place]! & mask));
    if (mask !== visible) masks.push({ slot: slotAt(place), value: longText(mask) });
  }
  const [vector] = trace.vectors;
  if (vector !== undefined) outputs.push({ slot: "exit", value: vectorLabel(vector) });

  const flagsIn = (part: Pick<Mask, "registers"> | undefined): number =>
    parseHex(part?.registers?.emr ?? "0") & EMR_FLAGS;
  const [set, unsure] = [flagsIn(expected), flagsIn(doubtful) | flagsIn(open)];
  const entry = values[PC] === code.base ? [] : [{ label: undefined, text: `jmp ${code.labelAt(values[PC]!)}` }];
  const mayLeaveLoop = trace.sets.size > 1 && instructionsIn(trace).some(({ form }) => form.group === "loop");
  return {
    inputs,
    outputs,
    masks,
    lines: [...entry, ...lines(), ...(mayLeaveLoop ? [END_OF_ROUTINE] : [])],
    memoryBytes: memory.length,
    codeBytes: code.end - code.base,
    calls: instructionsIn(trace).some(({ form }) => form.traits.has("call")),
    readsRas: instructionsIn(trace).some(({ form }) => form.reads.includes("RAS")),
    flags: { set: set & ~unsure, unsure, needed: vector === undefined || vector === Vector.trap ? 0 : set },
  };
}

function obstacleIn({ halted, read, written, vectors, handler, sets, end, start }: Trace): Reason | undefined {
  if (halted) return "halts";
  if (read.has("emr") || written.has("emr")) return "uses-emr";
  if (vectors.length === 0) return sets.has(end) ? "ends-inside" : undefined;
  // A handler that only waits for the case to end can give way to the harness.
  const entry = start[registerIndex("vba")]! + vectors[0]!;
  return vectors.length === 1 && [end, ...handler.keys()].every((address) => address === entry) ? undefined : "handler";
}

const seesItsAddress = (trace: Trace): boolean =>
  trace.sets.size > 1 ||
  instructionsIn(trace).some(
    ({ form, operands }) =>
      form.reads.includes("PC") || operands.some((operand) => operand.kind === "register" && operand.name === "pc"),
  );

/** The harness has two NOPs on each side of a case. */
const breaksRule = ({ lines }: Trial): boolean =>
  checkSource(
    [" nop", " nop", ...lines.map(({ label = "", text }) => `${label} ${text}`)]
      .concat(Object.values(Exit).flatMap((label) => [`${label} nop`, " nop", " stop"]))
      .join("\n"),
  ).some(isError);

/** Makes a case fit for a program, where its labels start with `name`, or says why that cannot be done. */
export function prepare(testCase: Case, machine: Machine, name: string): Trial | Reason {
  if (!isOp(testCase, "execute")) return "not-executed";
  if (testCase.doubtful?.everything) return "nothing-firm";
  const trace = traceOf(testCase.request);
  const obstacle = obstacleIn(trace);
  if (obstacle) return obstacle;
  const at = (base: number): Trial | Reason => {
    const moved = relocate(testCase, trace, machine, { name, base });
    if (!moved) return "address-bound";
    const { doubtful } = moved.prediction;
    return doubtful?.everything || doubtful?.registers?.pc ? "nothing-firm" : trialOf(moved, trace, machine);
  };
  const trial = at(BASE);
  if (typeof trial === "string") return trial;
  // A result that comes from an address in any way but as a label shows by being different elsewhere.
  if (seesItsAddress(trace) && !isDeepStrictEqual(trial, at(OTHER_BASE))) return "address-bound";
  return trace.sets.size > 1 && breaksRule(trial) ? "breaks-rule" : trial;
}
