import fc from "fast-check";
import { assemble } from "../reference/assembler/assemble.js";
import { LONG_BYTES } from "../reference/core/bits.js";
import type { Core } from "../reference/core/core.js";
import { T } from "../reference/core/flags.js";
import type { Elf } from "../reference/elf/read.js";
import { load } from "../reference/host/load.js";
import { MS_PER_SECOND } from "../suites/adapters/connection.js";
import { hex32 } from "../support/hex.js";
import { counted, formatCount } from "../support/text.js";
import type { Finding } from "./finding.js";

const SEED = 140;
const CALLS = 100_000;
/** Far from anything that the vendor's linker places. */
const [DRIVER, INPUTS, OUTPUTS] = [0x1000_0000, 0x2000_0000, 0x3000_0000];
const PAIR_BYTES = 2 * LONG_BYTES;
const MOST_SETS_A_CALL = 2000;
const MOST_START_UP_SETS = 10_000_000;

const single = new DataView(new ArrayBuffer(LONG_BYTES));
function toFloat(bits: number): number {
  single.setInt32(0, bits);
  return single.getFloat32(0);
}
function toBits(value: number): number {
  single.setFloat32(0, value);
  return single.getInt32(0);
}

/** Random bits alone would seldom give a small divisor, a denormal, an infinity or two floats of like size. */
const anyLong = fc.noBias(fc.integer());
const integers = fc.oneof(
  anyLong,
  fc.tuple(anyLong, fc.nat(31)).map(([bits, shift]) => bits >> shift),
  fc.constantFrom(0, 1, -1, 2 ** 31 - 1, -(2 ** 31)),
);
const singles = fc.oneof(
  anyLong,
  anyLong.map((bits) => toBits(bits / 2 ** 24)),
  anyLong.map((bits) => bits & ~toBits(Number.POSITIVE_INFINITY)),
  fc
    .constantFrom(
      0,
      -0,
      1,
      -1,
      2 ** -149,
      2 ** -126,
      2 ** 127,
      Number.POSITIVE_INFINITY,
      Number.NEGATIVE_INFINITY,
      Number.NaN,
    )
    .map(toBits),
);

/** Arguments and results are bit patterns. */
interface Routine {
  readonly values: fc.Arbitrary<number>;
  readonly isUnsigned?: boolean;
  /** Inputs for which C defines no result, or for which the library is known to be wrong. */
  readonly skips?: (a: number, b: number) => boolean;
  readonly isRight: (a: number, b: number, d0: number, t: boolean) => boolean;
}

const division = (isUnsigned: boolean, operate: (a: number, b: number) => number): Routine => ({
  values: integers,
  isUnsigned,
  skips: (a, b) => b === 0 || (!isUnsigned && a === -(2 ** 31) && b === -1),
  isRight: (a, b, d0) => d0 === ((isUnsigned ? operate(a >>> 0, b >>> 0) : operate(a, b)) | 0),
});

/** Any NaN will do for a NaN. A double holds enough bits for its rounding to a single to be the right one. */
const arithmetic = (operate: (a: number, b: number) => number): Routine => ({
  values: singles,
  isRight: (a, b, d0) => Object.is(toFloat(d0), Math.fround(operate(toFloat(a), toFloat(b)))),
});

const comparison = (compare: (a: number, b: number) => boolean): Routine => ({
  values: singles,
  isRight: (a, b, _, t) => t === compare(toFloat(a), toFloat(b)),
});

const ROUTINES: Readonly<Record<string, Routine>> = {
  ___div32: division(false, (a, b) => a / b),
  ___rem32: division(false, (a, b) => a % b),
  ___udiv32: division(true, (a, b) => a / b),
  ___urem32: division(true, (a, b) => a % b),
  ___QFAdd: arithmetic((a, b) => a + b),
  ___QFSub: arithmetic((a, b) => a - b),
  ___QFMul: arithmetic((a, b) => a * b),
  // The library gives minus infinity when that is divided by a finite negative number or by -0.
  ___QFDiv: {
    ...arithmetic((a, b) => a / b),
    skips: (a, b) => toFloat(a) === Number.NEGATIVE_INFINITY && b < 0 && Number.isFinite(toFloat(b)),
  },
  ___QFCmpeq: comparison((a, b) => a === b),
  ___QFCmpne: comparison((a, b) => a !== b),
  ___QFCmplt: comparison((a, b) => a < b),
  ___QFCmple: comparison((a, b) => a <= b),
  ___QFCmpgt: comparison((a, b) => a > b),
  ___QFCmpge: comparison((a, b) => a >= b),
};

/** Calls a routine on each pair of inputs, and stores D0 and SR. R6, R7 and D7 survive a call. */
const DRIVER_SOURCE = `
        move.l #INPUTS,r6
        move.l #OUTPUTS,r7
        move.l #COUNT,d7
next    move.2l (r6)+,d0:d1
        if UNSIGNED
        zxt.l d0  zxt.l d1
        endif
        jsr ROUTINE
        nop
        move.l sr,d1
        move.2l d0:d1,(r7)+
        deceq d7
        bf next
        stop`;

/** A core that has run the start-up code, which sets the stack and SR as C code needs them. */
function started(elf: Elf): Core {
  const core = load(elf);
  const main = elf.symbols.get("_main");
  while (core.registers.pc !== main && core.sets < MOST_START_UP_SETS && !core.halted) core.run(1);
  return core;
}

function exercise(
  core: Core,
  elf: Elf,
  name: string,
  address: number,
  { values, isUnsigned, skips, isRight }: Routine,
): Exercise {
  const drawn = fc.sample(fc.tuple(values, values), { seed: SEED, numRuns: CALLS });
  const inputs = drawn.filter(([a, b]) => !skips?.(a, b));
  const defines = new Map(
    Object.entries({ INPUTS, OUTPUTS, COUNT: inputs.length, UNSIGNED: isUnsigned ? 1 : 0, ROUTINE: address }),
  );
  const { memory } = core;
  for (const { address, bytes } of assemble(DRIVER_SOURCE, { address: DRIVER, endian: elf.endian, defines }).segments)
    memory.writeBytes(address, bytes);
  for (const [index, value] of inputs.flat().entries()) memory.write(INPUTS + index * LONG_BYTES, LONG_BYTES, value);
  core.registers.jumpTo(DRIVER);
  core.halted = false;
  const before = { sets: core.sets, instructions: core.instructions, time: performance.now() };
  core.run(inputs.length * MOST_SETS_A_CALL);
  const seconds = (performance.now() - before.time) / MS_PER_SECOND;
  const problems = inputs.flatMap(([a, b], index) => {
    const [d0, sr] = [0, LONG_BYTES].map((offset) =>
      memory.read(OUTPUTS + index * PAIR_BYTES + offset, LONG_BYTES),
    ) as [number, number];
    return isRight(a, b, d0, (sr & T) !== 0)
      ? []
      : `${name}($${hex32(a)}, $${hex32(b)}) gave D0 = $${hex32(d0)}, SR = $${hex32(sr)}`;
  });
  if (!core.halted) problems.unshift(`${name} did not return`);
  const [sets, instructions] = [core.sets - before.sets, core.instructions - before.instructions];
  return { name, calls: inputs.length, sets, instructions, seconds, problems };
}

export interface Exercise {
  readonly name: string;
  readonly calls: number;
  readonly sets: number;
  readonly instructions: number;
  readonly seconds: number;
  readonly problems: string[];
}

/** Calls the library's arithmetic on seeded random inputs, and compares it with the host's. */
export function exerciseRoutines(elf: Elf): Exercise[] {
  const core = started(elf);
  return Object.entries(ROUTINES).flatMap(([name, routine]) => {
    const address = elf.symbols.get(name);
    return address === undefined ? [] : exercise(core, elf, name, address, routine);
  });
}

export const checkRoutines = (elf: Elf): Finding[] =>
  exerciseRoutines(elf).map(({ name, calls, problems }) => ({
    summary: `${name}: ${formatCount(calls - problems.length)} of ${counted(calls, "result")} right`,
    problems,
  }));
