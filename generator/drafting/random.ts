import { createHash } from "node:crypto";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { RandomGenerator } from "pure-rand/types/RandomGenerator";

import { LONG_BITS, powerOfTwo, TWO_32 } from "../../reference/core/bits.js";

export const DEFAULT_SEED = 1;

/** A source of choices. The directed suites draw from a seeded generator, and the fuzzer from the digits of its genes. */
export abstract class Chooser {
  /** 32 bits, unsigned. */
  abstract next(): number;

  /** 0 to `count` - 1, for a count of at most 2^32. */
  below(count: number): number {
    return this.next() % count;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(this.below(left.length), 1)[0]!);
  }

  /** True once in `times`, and false for the simplest choice. */
  oneIn(times: number): boolean {
    return this.below(times) === times - 1;
  }

  /** An unsigned number of up to 53 bits. */
  bits(count: number): number {
    return count <= LONG_BITS
      ? this.below(powerOfTwo(count))
      : this.below(powerOfTwo(count - LONG_BITS)) * TWO_32 + this.next();
  }
}

/** A stream of its own for each name, so that one group's cases do not depend on which others are made. */
export function generatorOf(seed: number, name: string): ReturnType<typeof xoroshiro128plusFromState> {
  const digest = createHash("sha256").update(`${seed} ${name}`).digest();
  return xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => digest.readInt32BE(offset)));
}

export class Random extends Chooser {
  private readonly generator: RandomGenerator;

  constructor(seed: number, name: string) {
    super();
    this.generator = generatorOf(seed, name);
  }

  next(): number {
    return this.generator.next() >>> 0;
  }
}
