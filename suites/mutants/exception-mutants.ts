import type { Core } from "../../reference/core/core.js";
import { type Exception, isExternal } from "../../reference/core/exceptions.js";
import { DI, DOVF, ILIN, LOOP_FLAGS, OVE, S, SCALING, SLF } from "../../reference/core/flags.js";
import { Vector } from "../../reference/core/sequencer.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { intercept } from "../../support/intercept.js";
import { around, coreMutants, type Mutant, withStatus } from "./mutant.js";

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

/** Acts after each set at which an exception is kept waiting by a jump. */
const underJump =
  (act: (winner: Exception, core: Core) => void) =>
  (core: Core): void =>
    intercept(core, "step", (step) => (set) => {
      step(set);
      const winner = core.sequencer.jumping ? core.sequencer.exceptions.winner() : undefined;
      if (winner) act(winner, core);
    });

/** Takes some exceptions though a jump is pending, and forgets the jump. */
export const cutting = (which: (exception: Exception) => boolean, where: (core: Core) => boolean) =>
  underJump((winner, core) => {
    if (!which(winner) || !where(core)) return;
    core.sequencer.forgetJump();
    core.sequencer.complete();
  });

const AT_ENTRY = coreMutants([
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

const IN_RUNNING_CODE = coreMutants([
  [
    "exception-splits-delay-slot",
    "An imprecise exception is taken between a jump and its slot",
    /slot|^exceptions |exception$/,
    cutting(
      (exception) => !isExternal(exception),
      ({ sequencer }) => sequencer.inDelaySlot,
    ),
  ],
  [
    "exception-loses-loop-wrap",
    "An imprecise exception in the last sets of a loop drops the jump to its start",
    /loop|^exceptions |exception$/,
    cutting(
      (exception) => !isExternal(exception),
      ({ sequencer }) => !sequencer.inDelaySlot,
    ),
  ],
  [
    "jump-drops-exception",
    "An imprecise exception that falls due under a pending jump is forgotten",
    /slot|loop|^exceptions |exception$/,
    underJump((winner, { sequencer }) => isExternal(winner) || sequencer.exceptions.serve(winner)),
  ],
  [
    "illegal-once",
    "ILIN blocks another illegal exception, as in an earlier revision",
    /ILIN|ILLEGAL|illegal/,
    (core) => around(core, "ILLEGAL", (run) => core.registers.emr.has(ILIN) || run()),
  ],
  [
    "di-holds-exceptions",
    "DI holds the imprecise exceptions too",
    /DI|exception/,
    ({ sequencer, registers: { sr } }) =>
      intercept(sequencer, "raise", (raise) => (vector, delay) => {
        if (vector === Vector.trap || !sr.has(DI)) raise(vector, delay);
      }),
  ],
  [
    "ove-raises-late",
    "Setting OVE raises the exception for an overflow that came before",
    /overflow|OVE|SR/,
    ({ sequencer, registers }) =>
      intercept(registers, "commitStatus", (commit) => () => {
        const { sr, emr } = registers;
        if (sr.next & ~sr.value & OVE && emr.has(DOVF)) sequencer.raise(Vector.overflow, 0);
        commit();
      }),
  ],
]);

export const EXCEPTION_MUTANTS: Mutant[] = [
  ...AT_ENTRY,
  ...IN_RUNNING_CODE.map((mutant) => ({ ...mutant, suites: ["sequences"] })),
];
