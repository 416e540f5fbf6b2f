import fc from "fast-check";
import { DATA_BITS, join, pack, TWO_16, TWO_31, TWO_32, TWO_39 } from "../../reference/core/bits.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import { DATA_CORNERS, SCALING_BIT_EDGES } from "../drafting/corners.js";
import { Chooser } from "../drafting/random.js";

// What fast-check generates. A gene is plain numbers, and any gene stands for a legal case or for none.
// Zero always means the simplest choice.

const word = fc.integer({ min: -TWO_16 / 2, max: TWO_16 / 2 - 1 });
const WORD_CORNERS = [0, 1, -1, -0x8000, 0x7fff, 0x4000, 0x2000, 3, -3];
const cornerWord = fc.constantFrom(...WORD_CORNERS);

/** Uniform integers almost never hit a rounding tie or a most-negative factor, so most values here are built to. */
export const dataValue: fc.Arbitrary<number> = fc.oneof(
  { weight: 2, arbitrary: fc.integer({ min: -DATA_BITS, max: DATA_BITS }) },
  { weight: 4, arbitrary: fc.constantFrom(...DATA_CORNERS, ...SCALING_BIT_EDGES) },
  { weight: 2, arbitrary: fc.constantFrom(-TWO_31, -TWO_16 / 2, pack(-0x8000, -0x8000)) },
  { weight: 2, arbitrary: fc.tuple(cornerWord, cornerWord).map(([high, low]) => pack(high, low)) },
  // A tie, in one of the three scaling modes.
  {
    weight: 2,
    arbitrary: fc.tuple(word, fc.constantFrom(1, 2, 1 / 2)).map(([high, scale]) => (high + 1 / 2) * TWO_16 * scale),
  },
  { weight: 3, arbitrary: fc.integer() },
  {
    weight: 1,
    arbitrary: fc
      .tuple(fc.integer({ min: -TWO_39 / TWO_32, max: TWO_39 / TWO_32 - 1 }), fc.integer())
      .map((parts) => join(...parts)),
  },
);

/** The form, its registers and modes as digits, and the values of up to two immediates. */
export type InstructionGene = readonly [form: number, operands: number, a: number, b: number];
/** The subgroups as digits, and the instructions. */
export type SetGene = readonly [conditions: number, instructions: readonly InstructionGene[]];
/** How the sets are run, as digits: straight, skipped by a branch, in a loop or in a subroutine. */
export type BlockGene = readonly [shape: number, sets: readonly SetGene[]];
/** The background, where 0 is all zeros; the status bits, byte order and other choices as digits; and operand values. */
export type StateGene = readonly [background: number, modes: number, choices: number, values: readonly number[]];

export const digits = fc.nat();
export const instructionGene: fc.Arbitrary<InstructionGene> = fc.tuple(digits, digits, dataValue, dataValue);
const setOf = (maxLength: number): fc.Arbitrary<SetGene> =>
  fc.tuple(digits, fc.array(instructionGene, { minLength: 1, maxLength }));
export const setGene = setOf(DALU_UNITS + AGU_UNITS);
export const blockGenes: fc.Arbitrary<readonly BlockGene[]> = fc.array(
  fc.tuple(digits, fc.array(setOf(2), { minLength: 1, maxLength: 4 })),
  { minLength: 1, maxLength: 3 },
);
export const stateWith = (values: number): fc.Arbitrary<StateGene> =>
  fc.tuple(digits, digits, digits, fc.tuple(...Array<fc.Arbitrary<number>>(values).fill(dataValue)));
export const wordGenes = fc.array(fc.nat(TWO_16 - 1), { minLength: 1, maxLength: 4 });

/** Reads choices off a number, as digits of whatever base each needs. Once it is used up, all choices are the first. */
export class Digits extends Chooser {
  constructor(private rest: number) {
    super();
  }

  next(): number {
    return this.below(TWO_32);
  }

  override below(count: number): number {
    const digit = this.rest % count;
    this.rest = Math.floor(this.rest / count);
    return digit;
  }
}

const MOST_REPEATS = 64;
/** Values after which the repeats double. A short run thus still meets every form several times. */
const VALUES_A_STAGE = 1024;

/** Gives each value of another arbitrary more and more often in a row. */
export class Repeated<T> extends fc.Arbitrary<T> {
  /** By stream, so that runs do not affect each other. */
  private readonly current = new WeakMap<fc.Random, { value: fc.Value<T>; number: number; left: number }>();

  constructor(
    private readonly source: fc.Arbitrary<T>,
    private readonly least: number,
  ) {
    super();
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<T> {
    const current = this.current.get(random);
    if (current && --current.left > 0) return current.value;
    const value = this.source.generate(random, bias);
    const number = (current?.number ?? 0) + 1;
    this.current.set(random, {
      value,
      number,
      left: Math.min(this.least * 2 ** Math.floor(number / VALUES_A_STAGE), MOST_REPEATS),
    });
    return value;
  }

  canShrinkWithoutContext(value: unknown): value is T {
    return this.source.canShrinkWithoutContext(value);
  }

  shrink(value: T, context: unknown): fc.Stream<fc.Value<T>> {
    return this.source.shrink(value, context);
  }
}
