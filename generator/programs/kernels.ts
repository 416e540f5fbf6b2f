import { fileURLToPath } from "node:url";
import { Modifier } from "../../reference/core/agu.js";
import { LONG_BYTES } from "../../reference/core/bits.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { readText } from "../../support/input.js";
import { cross, range } from "../../support/lists.js";
import type { Draft } from "../drafting/draft.js";
import type { Chooser } from "../drafting/random.js";
import { type Family, startPlain } from "./family.js";

/** Each buffer has a region of its own, aligned as reverse carry needs. */
const REGION_BYTES = 2 ** 16;
export const [INPUT, TABLE, STATE, OUTPUT] = [1, 2, 3, 4].map((region) => region * REGION_BYTES) as [
  number,
  number,
  number,
  number,
];

const ONE = 2 ** 15;
const fractions = (count: number, chooser: Chooser, limit = ONE): number[] =>
  range(count).map(() => chooser.below(2 * limit) - limit);
const longs = (count: number, chooser: Chooser): number[] => range(count).map(() => chooser.next() | 0);

/** What a kernel is given. Its source says what each register means. */
interface KernelInput {
  /** Bytes in each element of `input`. Those of `table` are words. */
  readonly width: number;
  readonly input: readonly number[];
  readonly table?: readonly number[];
  /** Words of state that start as 0. */
  readonly stateWords?: number;
  readonly registers: Readonly<Record<string, number>>;
  readonly modifiers?: Readonly<Record<string, number>>;
  readonly bits?: Readonly<Record<string, boolean>>;
}

export interface Kernel {
  /** Its source is kernels/NAME.asm. */
  readonly name: string;
  /** `size` counts samples, points or pairs, and is a power of two. */
  inputOf(size: number, chooser: Chooser): KernelInput;
}

const FIR_TAPS = 16;

export const KERNELS: readonly Kernel[] = [
  {
    name: "fir",
    inputOf: (size, chooser) => ({
      width: WORD_BYTES,
      input: fractions(size, chooser),
      table: fractions(FIR_TAPS, chooser),
      stateWords: FIR_TAPS,
      registers: {
        r0: STATE,
        r8: STATE,
        r3: TABLE,
        r11: TABLE,
        m0: FIR_TAPS * WORD_BYTES,
        r2: INPUT,
        r4: OUTPUT,
        r5: FIR_TAPS - 1,
        r7: size,
      },
      modifiers: { r0: Modifier.modulo, r3: Modifier.modulo },
    }),
  },
  {
    name: "biquad",
    inputOf: (size, chooser) => ({
      width: WORD_BYTES,
      input: fractions(size, chooser),
      table: fractions(5, chooser, ONE / 2),
      registers: { r0: INPUT, r1: TABLE, r2: OUTPUT, r7: size },
      bits: { SM: true, RM: true },
    }),
  },
  {
    name: "fft",
    inputOf: (size, chooser) => ({
      width: WORD_BYTES,
      input: fractions(2 * size, chooser, ONE / 2),
      table: range(size / 2).flatMap((k) =>
        [Math.cos, Math.sin].map((part) => Math.round((ONE - 1) * part((-2 * Math.PI * k) / size))),
      ),
      registers: { r0: INPUT, r1: OUTPUT, r2: TABLE, r6: Math.log2(size), r7: size, n0: size / 2 },
      modifiers: { r0: Modifier.reverseCarry },
      bits: { S0: true },
    }),
  },
  {
    name: "viterbi",
    inputOf: (size, chooser) => ({
      width: LONG_BYTES,
      input: longs(5 * size, chooser),
      registers: { r0: INPUT, r1: OUTPUT, r7: size, n0: 1 },
    }),
  },
  {
    name: "multiply",
    inputOf: (size, chooser) => ({
      width: LONG_BYTES,
      input: longs(2 * size, chooser),
      registers: { r0: INPUT, r1: OUTPUT, r7: size },
    }),
  },
  {
    name: "divide",
    inputOf: (size, chooser) => ({
      width: WORD_BYTES,
      input: range(size).flatMap(() => {
        const divisor = 1 + chooser.below(ONE - 1);
        return [chooser.below(divisor), divisor];
      }),
      registers: { r0: INPUT, r1: OUTPUT, r7: size },
    }),
  },
];

/** Without comments and indentation. */
const linesOf = ({ name }: Kernel): string[] =>
  readText(fileURLToPath(new URL(`./kernels/${name}.asm`, import.meta.url)))
    .split("\n")
    .map((line) => line.replace(/;.*/, "").replace(/: +/, ": ").trim())
    .filter(Boolean);

export function addKernel(draft: Draft, kernel: Kernel, given: KernelInput): void {
  const { width, input, table = [], stateWords = 0, registers, modifiers = {}, bits } = given;
  startPlain(draft);
  for (const [bit, on] of Object.entries({ SM: false, RM: false, S1: false, S0: false, ...bits }))
    draft.setBit(bit, on);
  for (const [name, value] of Object.entries(registers)) draft.set(name, value);
  for (const [pointer, code] of Object.entries(modifiers)) draft.setModifier(pointer, code);
  draft.addData(INPUT, width, input);
  draft.addData(TABLE, WORD_BYTES, table);
  draft.addData(STATE, WORD_BYTES, range(stateWords).fill(0));
  draft.addProgram(linesOf(kernel));
}

export const KERNEL_FAMILIES: readonly Family[] = KERNELS.map((kernel) => ({
  subject: `kernel ${kernel.name}`,
  page: "",
  builders: () =>
    cross([2, 4, 32], range(3)).map(
      ([size]) =>
        (draft, chooser) =>
          addKernel(draft, kernel, kernel.inputOf(size, chooser)),
    ),
}));
