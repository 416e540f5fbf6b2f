import { DOVF, INTERRUPT_LEVEL, OVE } from "../../../reference/core/flags.js";
import type { RegisterValues } from "../../../reference/core/register-file.js";
import { Vector } from "../../../reference/core/sequencer.js";
import { LOOPS } from "../../../reference/encoding/effects.js";
import { isDataRegister, tagOf } from "../../../reference/encoding/names.js";
import { registerIndex, registersByName } from "../../../spec/spec.js";
import type { Case } from "../../contract/case.js";
import { type Prediction, predict, Unusable } from "../../oracle/oracle.js";
import type { Scenario } from "../../oracle/scenario.js";
import { type Layout, Regions } from "../../placement/layout.js";
import { bestOf, Move } from "../../placement/move.js";
import { Space } from "../../placement/space.js";
import { Course, dataOf, type Trace } from "../../placement/trace.js";
import { type CodeMap, jumpWords } from "./code.js";
import { blankMemory, type Machine, MOST_MEMORY_BYTES, makeLoadable, Offset } from "./state.js";

/** A case in a program's memory. */
export interface Relocated {
  readonly values: RegisterValues;
  /** The start of the cases' memory, as far as this one uses it. */
  readonly memory: Buffer;
  readonly words: readonly number[];
  readonly move: Move;
  readonly course: Course;
  readonly prediction: Prediction;
}

const SR = registerIndex("sr");
const CHUNK_BYTES = 16;
/** The harness compares all the memory that a case has, so data is packed as tightly as its buffers allow. */
const UNITS = [CHUNK_BYTES, 2 ** 8, 2 ** 11];

/** The case's own values for what it uses, and the machine's for the rest. */
function registersOf({ inputs }: Case<"execute">, trace: Trace, move: Move, machine: Machine): RegisterValues {
  const values = machine.values.slice();
  const counters = [...trace.sets.values()].some(({ markA, markB }) => markA || markB) ? LOOPS : [];
  const used = [...inputs, ...trace.written, ...trace.origins.registers.keys(), ...counters.map((n) => `lc${n}`)];
  for (const name of ["pc", "mctl", ...used.filter((each) => registersByName.has(each))])
    for (const each of isDataRegister(name) ? [name, tagOf(name)] : [name])
      values[registerIndex(each)] = move.register(each);
  // DOVF starts as 0 here, so an overflow that the flag kept quiet would raise an exception.
  const quiet = move.register("emr") & DOVF ? OVE : 0;
  // Real interrupts are masked, unless the case shows that an exception does that.
  values[SR] = (move.register("sr") & ~quiet) | (trace.exceptions.length > 0 ? 0 : INTERRUPT_LEVEL);
  return makeLoadable(values, machine.origin);
}

/** Gives nothing if the case does not survive the move. */
export function relocate(
  testCase: Case<"execute">,
  trace: Trace,
  code: CodeMap,
  machine: Machine,
): Relocated | undefined {
  const { origin, endian, background } = machine;
  const start = origin + Offset.memory;
  const regions = new Regions(dataOf(trace, CHUNK_BYTES), 0, trace);
  const space = new Space([{ start, end: start + MOST_MEMORY_BYTES }]);
  const idle = { address: start, shared: new Space([{ start: origin, end: machine.end }]) };
  const ownPath = trace.path.filter((address) => address !== trace.end);
  // The harness takes a few sets to get from a vector to the handler. For the oracle, a jump does as well.
  const vectors = trace.exceptions.map(({ vector, address }) => [origin + vector, code.moved(address)!] as const);
  const stubs = new Map(vectors);
  if (vectors.some(([vector, handler]) => stubs.get(vector) !== handler)) return undefined;
  // An exception may come late, so the oracle must find the case waiting at its end.
  const parks = trace.exceptions.some(({ vector }) => vector !== Vector.trap);
  if (parks) stubs.set(origin + Offset.arrived, origin + Offset.arrived);

  return bestOf(UNITS, (unit) => {
    const data = regions.layOut(space, unit);
    if (!data) return undefined;
    const size = Math.max(data.end - start, CHUNK_BYTES);
    const moved: Layout = (address) => code.moved(address) ?? data.moved(address);
    const move = new Move(testCase.request, trace, moved, { vectorBase: origin, idle });
    const words = code.words(move);
    if (!words) return undefined;
    const [values, memory] = [registersOf(testCase, trace, move, machine), blankMemory(machine, size)];
    for (const { address, bytes } of move.loads(endian))
      if (space.holds(address, bytes.length)) bytes.copy(memory, address - start);
    const scenario: Scenario = {
      endian,
      values,
      background,
      ...(parks ? { parks } : { until: code.moved(trace.end) }),
      steps: testCase.request.steps + vectors.length + (parks ? words.length : 0),
      code: [{ address: code.base, words }, ...[...stubs].map(([address, to]) => ({ address, words: jumpWords(to) }))],
      data: [{ address: start, bytes: memory }],
    };
    const course = new Course();
    const prediction = predict(scenario, { watcher: course });
    if (prediction instanceof Unusable || course.accesses.some((at) => at < start || at >= start + size))
      return undefined;
    const arrives = !parks || course.path.at(-1) === origin + Offset.arrived;
    const path = course.path.filter((address) => code.isOwn(address));
    return arrives && move.keepsPath(path, ownPath) ? { values, memory, words, move, course, prediction } : undefined;
  });
}
