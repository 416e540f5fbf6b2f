import type { Core } from "../../reference/core/core.js";
import { LOOP_FLAGS, OVE, S, SCALING, SLF } from "../../reference/core/flags.js";
import { Vector } from "../../reference/core/sequencer.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { intercept } from "../../support/intercept.js";
import { coreMutants, withStatus } from "./mutant.js";

const TRAPS = /^exception entry$|^the trap exception$|^instruction TRAP$/;

/** Changes SR after an exception's entry, given what it was before. */
const onEntry =
  (change: (entered: number, before: number) => number) =>
  ({ sequencer, registers: { sr } }: Core) =>
    intercept(sequencer, "enter", (enter) => (vector) => {
      const before = sr.value;
      enter(vector);
      sr.load(change(sr.value, before));
    });

export const EXCEPTION_MUTANTS = coreMutants([
  [
    "trap-clears-s",
    "An exception clears S and keeps the scaling mode, as on the SC3400",
    TRAPS,
    onEntry((entered, before) => (entered & ~S) | (before & SCALING)),
  ],
  [
    "trap-keeps-loop-flags",
    "An exception does not suspend the loops",
    TRAPS,
    onEntry((entered, before) => entered | (before & (LOOP_FLAGS | SLF))),
  ],
  [
    "trap-on-active-stack",
    "An exception pushes its frame on the active stack",
    /^exception entry$|^the trap exception$|^instruction TRAP$|^normal mode$/,
    ({ stack, registers }) =>
      intercept(stack, "pushFrame", (pushFrame) => (asked, address, sr) => {
        pushFrame(registers.sp, address, sr);
        if (asked !== registers.sp) registers.sp.commit();
      }),
  ],
  [
    "trap-returns-to-itself",
    "TRAP pushes the address of its own set",
    TRAPS,
    ({ sequencer, registers }) =>
      intercept(sequencer, "enter", (enter) => (vector) => {
        registers.jumpTo(registers.pc - WORD_BYTES);
        enter(vector);
      }),
  ],
  [
    "overflow-ignores-ove",
    "An overflow raises its exception even with OVE clear",
    /^sets after an overflow with OVE clear$/,
    (core) => intercept(core.dalu, "overflow", (overflow) => () => withStatus(core, OVE, OVE, overflow)),
  ],
  [
    "illegal-uses-trap-vector",
    "ILLEGAL goes to the vector of TRAP",
    /^instruction ILLEGAL$|^the illegal exception$/,
    ({ sequencer }) =>
      intercept(
        sequencer,
        "raise",
        (raise) => (vector, delay) => raise(vector === Vector.illegal ? Vector.trap : vector, delay),
      ),
  ],
]);
