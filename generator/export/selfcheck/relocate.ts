import { TWO_32 } from "../../../reference/core/bits.js";
import { DOVF, INTERRUPT_LEVEL, OVE } from "../../../reference/core/flags.js";
import type { RegisterValues } from "../../../reference/core/register-file.js";
import type { Operand } from "../../../reference/encoding/instruction.js";
import { BANK_SIZE, isDataRegister, modifiedPointer, tagOf } from "../../../reference/encoding/names.js";
import { registerIndex, registersByName } from "../../../spec/spec.js";
import { parseHex } from "../../../support/hex.js";
import { InputError } from "../../../support/input.js";
import { BYTE_BITS } from "../../../support/sizes.js";
import type { Case } from "../../contract/case.js";
import { type Prediction, predict, Unusable } from "../../oracle/oracle.js";
import type { Scenario } from "../../oracle/scenario.js";
import { CodeMap, type Line } from "./code.js";
import { DataMap } from "./data.js";
import { blankMemory, type Machine, MOST_MEMORY_BYTES, makeLoadable, Offset } from "./state.js";
import type { Trace } from "./trace.js";

// Moves a case into a program's memory. Which numbers are addresses is partly a guess, but no verdict rests on it:
// the oracle runs the moved case afresh, and one that no longer keeps to its path and its memory is refused.

export interface Relocated {
  readonly values: RegisterValues;
  readonly memory: Buffer;
  readonly prediction: Prediction;
  readonly code: CodeMap;
  /** Ask last: only the labels that `code` has given out by then are in it. */
  lines(): Line[];
}

const [PC, SR, EMR] = [registerIndex("pc"), registerIndex("sr"), registerIndex("emr")];
const STACK_POINTERS = ["esp", "nsp"];
const CODE_MARGIN = 48;

type Stretch = readonly [start: number, end: number];

class Mover {
  constructor(
    private readonly code: CodeMap,
    private readonly data: DataMap,
  ) {}

  value(value: number): number {
    const shift = this.data.shiftOfValue(value);
    return this.code.moved(value) ?? (shift === undefined ? value : (value + shift) >>> 0);
  }

  operand(operand: Operand): Operand {
    if (operand.kind === "target") return { ...operand, address: this.code.moved(operand.address)! };
    if (operand.kind === "immediate") {
      const value = this.value(operand.value >>> 0);
      return value === operand.value >>> 0 ? operand : { ...operand, value };
    }
    if (operand.kind !== "memory" || operand.base) return operand;
    const address = (operand.offset ?? 0) >>> 0;
    return { ...operand, offset: address + (this.data.shiftAt(address) ?? 0) };
  }

  /** The case's own values for what it uses, and the machine's for the rest. */
  registers({ inputs }: Case<"execute">, trace: Trace, machine: Machine): RegisterValues {
    const { start } = trace;
    const values = machine.values.slice();
    const shift = (name: string, by: number | undefined): void => {
      if (by !== undefined) values[registerIndex(name)] = (start[registerIndex(name)]! + by) >>> 0;
    };
    const used = [...inputs, ...trace.written, "pc", "mctl"].filter((name) => registersByName.has(name));
    for (const name of [...used, ...used.filter(isDataRegister).map(tagOf)]) {
      const value = start[registerIndex(name)]!;
      values[registerIndex(name)] = value < TWO_32 && name !== "mctl" ? this.value(value) : value;
    }
    for (const name of STACK_POINTERS) shift(name, this.data.shiftOfStack(start[registerIndex(name)]!));
    for (const [name, { address, isModulo }] of trace.pointers) {
      shift(name, this.data.shiftAt(address));
      if (isModulo) shift(`r${modifiedPointer(name) + BANK_SIZE}`, this.data.shiftAt(address));
    }
    // DOVF starts as 0 here, so an overflow that the flag kept quiet would raise an exception.
    const quiet = start[EMR]! & DOVF ? OVE : 0;
    // Real interrupts are masked, unless the case shows that an exception does that.
    values[SR] = (start[SR]! & ~quiet) | (trace.vectors.length > 0 ? 0 : INTERRUPT_LEVEL);
    return makeLoadable(values, machine.origin);
  }

  /** Each load finds the same value as before, whatever the byte order. */
  memory({ loads }: Trace, machine: Machine): Buffer {
    const memory = blankMemory(machine, this.data.size);
    for (const { address, width, value } of loads.toReversed()) {
      const at = address + this.data.shiftAt(address)! - machine.origin - Offset.memory;
      const moved = this.value(value >>> 0);
      for (let byte = 0; byte < width; byte++)
        memory[at + (machine.endian === "little" ? byte : width - 1 - byte)] = moved >> (BYTE_BITS * byte);
    }
    return memory;
  }
}

/** Whether all the memory that the oracle made lies in the data, or among the NOPs that it puts around code. */
function staysWithin({ request }: Prediction, data: Stretch, code: readonly Stretch[]): boolean {
  const stretches = [data, ...code.map(([start, end]): Stretch => [start - CODE_MARGIN, end + CODE_MARGIN])];
  return request.memory.every(({ address, bytes }) =>
    stretches.some(([start, end]) => parseHex(address) >= start && parseHex(address) + bytes.length / 2 <= end),
  );
}

/** Gives nothing if the case does not survive the move. `name` starts its labels, and `base` stands for its address. */
export function relocate(
  testCase: Case<"execute">,
  trace: Trace,
  machine: Machine,
  { name, base }: { name: string; base: number },
): Relocated | undefined {
  const { origin, endian, bytes } = machine;
  const [vector] = trace.vectors;
  const start = origin + Offset.memory;
  const wraps = testCase.inputs.includes("mctl") && [...trace.pointers.values()].some(({ isModulo }) => !isModulo);
  const data = new DataMap(trace.touched, start, wraps);
  if (data.size > MOST_MEMORY_BYTES) return undefined;
  const code = new CodeMap(trace.sets, vector === undefined ? trace.end : undefined, base, name);
  const mover = new Mover(code, data);
  let rewritten: ReturnType<CodeMap["rewrite"]>;
  try {
    rewritten = code.rewrite((operand) => mover.operand(operand));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const end = vector === undefined ? code.moved(trace.end)! : origin + vector;
  const [values, memory] = [mover.registers(testCase, trace, machine), mover.memory(trace, machine)];
  const spins = [...trace.handler.values()].map(({ words }) => ({ address: end, words: [...words] }));
  const scenario: Scenario = {
    endian,
    values,
    steps: testCase.request.steps,
    background: { values, bytes, registers: {} },
    code: [{ address: base, words: rewritten.words }, ...spins],
    data: [{ address: start, bytes: memory }],
  };
  const prediction = predict(scenario);
  if (prediction instanceof Unusable) return undefined;
  const { pc } = prediction.expected.registers;
  const arrives = (pc === undefined ? values[PC] : parseHex(pc)) === end;
  const codeStretches = [[base, code.end] as const, [end, end] as const];
  if (!arrives || !staysWithin(prediction, [start, start + data.size], codeStretches)) return undefined;
  return { values, memory, prediction, code, lines: rewritten.lines };
}
