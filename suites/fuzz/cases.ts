import fc from "fast-check";
import type { Case } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";
import { generatorOf } from "../../generator/drafting/random.js";
import { FUZZ_KINDS, type FuzzKind } from "../../generator/fuzz/kinds.js";
import { ENDIANS } from "../../spec/endian.js";
import { InputError, suggestion } from "../../support/input.js";
import { fitted } from "../fit/fit.js";
import { Unfit } from "../fit/unfit.js";

/** All that the cases of a fuzz depend on. */
export interface Fuzzing {
  readonly seed: number;
  /** Names in `FUZZ_KINDS`. By default, all. */
  readonly kinds: readonly string[] | undefined;
  readonly hello: Hello;
  readonly count: number;
  /** Leaves out the cases of the other kinds. Those that are left stay the same, with the same ids. */
  readonly only?: readonly string[];
}

interface Named {
  readonly name: string;
  readonly kind: FuzzKind;
}

export function kindsNamed(names: readonly string[] = Object.keys(FUZZ_KINDS)): Named[] {
  return names.flatMap((name) => {
    if (Object.hasOwn(FUZZ_KINDS, name)) return FUZZ_KINDS[name]?.map((kind) => ({ name, kind })) ?? [];
    const known = Object.keys(FUZZ_KINDS);
    throw new InputError(
      `no kind of fuzzing is named "${name}".${suggestion(name, known)} The kinds are ${known.join(", ")}.`,
    );
  });
}

export const kindsFor = ({ kinds, hello }: Fuzzing): Named[] =>
  kindsNamed(kinds).filter(({ kind: { op, isFor } }) => hello.ops.includes(op) && (isFor?.(hello) ?? true));

/** The kinds take turns, each of this many cases for each unit of its weight. */
const TURN = 16;
/** After so many draws that do not fit the adapter, one goes to the run, which then reports why it is skipped. */
const MOST_MISFITS = 20;

/** The kind of each case. */
export function* turnsOf<T extends Named>(kinds: readonly T[]): Generator<T, never> {
  const turns = kinds.map((named) => ({ named, due: 0 }));
  for (;;) {
    for (const turn of turns)
      for (turn.due += turn.named.kind.weight * TURN; turn.due >= 1; turn.due--) yield turn.named;
  }
}

export function* casesOf(fuzzing: Fuzzing): Generator<Case> {
  const { seed, hello, count, only } = fuzzing;
  const endians = ENDIANS.filter((each) => (hello.endian?.length ? hello.endian : ["big"]).includes(each));
  const draw = (kind: FuzzKind, random: fc.Random, id: string): Case => {
    for (let misfits = 0; ; ) {
      const testCase = kind.express(kind.genes.generate(random, undefined).value, { id, seed, endians });
      if (!testCase) continue;
      const placed = fitted(testCase, hello);
      if (!(placed instanceof Unfit)) return placed;
      if (++misfits > MOST_MISFITS) return testCase;
    }
  };
  // Each kind has a stream of its own, so that another thread can make its cases.
  const turns = turnsOf(
    kindsFor(fuzzing).map((named, place) => ({ random: new fc.Random(generatorOf(seed, `fuzz ${place}`)), ...named })),
  );
  for (let number = 1; number <= count; number++) {
    const { name, kind, random } = turns.next().value;
    if (!only || only.includes(name)) yield draw(kind, random, `fuzz/seed-${seed}/${number}`);
  }
}
