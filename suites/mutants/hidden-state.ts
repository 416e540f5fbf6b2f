import type { Core } from "../../reference/core/core.js";
import { RM, SCALING, SM } from "../../reference/core/flags.js";
import type { Register } from "../../reference/core/register.js";
import type { BoundSet } from "../../reference/core/schedule.js";
import type { Form } from "../../spec/form.js";
import { intercept } from "../../support/intercept.js";
import { around, withStatus } from "./mutant.js";

// The means by which a mutant remembers.

const MODES = SM | RM | SCALING;

/** Hidden state, which starts anew with each case. */
export function hidden<T>(core: Core, initial: () => T): { current: T } {
  const state = { current: initial() };
  intercept(core, "reset", (reset) => (...given) => {
    reset(...given);
    state.current = initial();
  });
  return state;
}

export const has = ({ decoded }: BoundSet, test: (form: Form) => boolean): boolean =>
  decoded?.members.some(({ instruction }) => test(instruction.form)) ?? false;
export const named = (mnemonic: RegExp) => (form: Form) => mnemonic.test(form.mnemonic);

/** `wrapper` gets each set, and a function that runs it. */
export function aroundSets(core: Core, wrapper: (set: BoundSet, run: () => void) => void): void {
  intercept(
    core,
    "step",
    (step) =>
      (set = core.fetch()) =>
        wrapper(set, () => step(set)),
  );
}

/** A copy of a register, which is brought up to date when it changes, unless the set has one of some instructions. */
export function copyOf(core: Core, register: Register, isMissed: (form: Form) => boolean): { current: number } {
  const copy = hidden(core, () => register.value);
  aroundSets(core, (set, run) => {
    const before = register.value;
    run();
    if (register.value !== before && !has(set, isMissed)) copy.current = register.value;
  });
  return copy;
}

export const arithmeticSees = (core: Core, modes: () => number): void =>
  around(
    core,
    ({ reads }) => reads.includes("SM"),
    (run) => withStatus(core, MODES, modes() & MODES, run),
  );

export function addressingSees({ agu }: Core, register: Register, value: () => number): void {
  intercept(agu, "add", (add) => (...given) => {
    const real = register.value;
    register.value = value();
    const sum = add(...given);
    register.value = real;
    return sum;
  });
}

/** What a register held when the running set had run so many times, or else what it holds. */
export function bakedAfter(core: Core, register: Register, runs: number): () => number {
  const sets = hidden(core, () => new Map<number, { runs: number; value: number }>());
  let value = 0;
  aroundSets(core, ({ address }, run) => {
    const known = sets.current.get(address) ?? { runs: 0, value: 0 };
    if (known.runs++ <= runs) known.value = register.value;
    sets.current.set(address, known);
    value = known.value;
    run();
  });
  return () => value;
}

export function countsCutBy({ loops, registers }: Core, cut: (count: number) => number): void {
  intercept(loops, "repeats", (repeats) => (loop) => {
    const count = registers.lc[loop] as Register;
    if (count.value > 0) count.load(cut(count.value));
    return repeats(loop);
  });
}
