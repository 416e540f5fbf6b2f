import { LOOP_FLAGS, SLF, T } from "../../reference/core/flags.js";
import { activeLoop, LONG_TAIL, loopFlag } from "../../reference/core/loops.js";
import type { Register } from "../../reference/core/register.js";
import { intercept } from "../../support/intercept.js";
import { around, coreMutants, instructions } from "./mutant.js";

const LOOPS = /^(long|short) loops$|^loop marks$/;

export const LOOP_MUTANTS = coreMutants([
  [
    "loop-one-pass-more",
    "A loop repeats while its count is above 0",
    // CONT counts passes too.
    /^loop (marks|instructions)$|^instruction CONT/,
    ({ loops, registers }) =>
      intercept(loops, "repeats", (repeats) => (loop) => {
        const count = registers.lc[loop] as Register;
        if (count.value !== 1) return repeats(loop);
        count.next = 0;
        return true;
      }),
  ],
  [
    "loop-count-unsigned",
    "A negative loop count is taken as a large one",
    /^a negative loop count$/,
    ({ loops, registers }) =>
      intercept(loops, "repeats", (repeats) => (loop) => {
        const count = registers.lc[loop] as Register;
        if (count.value >= 0) return repeats(loop);
        count.write(count.value - 1);
        return true;
      }),
  ],
  [
    "long-loop-ends-early",
    "LPMARKB jumps after one more set, not two",
    /^long loops$/,
    ({ sequencer }) =>
      intercept(
        sequencer,
        "schedule",
        (schedule) => (target, delay, refetches) => schedule(target, delay === LONG_TAIL ? 1 : delay, refetches),
      ),
  ],
  [
    "short-loop-keeps-slf",
    "SLF stays set when a short loop ends",
    /^short loops$|^instruction DOENSHn$/,
    ({ loops, registers: { sr } }) =>
      intercept(loops, "endOfPass", (endOfPass) => (...given) => {
        const repeats = endOfPass(...given);
        sr.assign(SLF, sr.has(SLF));
        return repeats;
      }),
  ],
  [
    "outermost-loop-active",
    "The enabled loop with the lowest number is the active one",
    LOOPS,
    ({ loops, registers: { sr } }) =>
      intercept(loops, "endOfPass", (endOfPass) => (address, _, short, tail) => {
        const flags = sr.value & LOOP_FLAGS;
        return endOfPass(address, activeLoop(flags & -flags), short, tail);
      }),
  ],
  [
    "lpmarka-never-muted",
    "The LPMARKA of a long loop acts even after its LPMARKB has",
    /^long loops$|^loop |^(instruction|form) (SKIPLS|BREAK|CONT|DOEN|DOSETUP|DECEQA)/,
    ({ loops }) =>
      intercept(loops, "mark", (mark) => (address, markA, markB) => {
        if (markA) loops.reset();
        mark(address, markA, markB);
      }),
  ],
  [
    "marks-obey-condition",
    "A loop mark is ignored when its set's condition fails",
    /^conditional subgroups$|loops$|^loop marks$/,
    (core) =>
      intercept(core.loops, "mark", (mark) => (...given) => {
        const { whenTrue, whenFalse } = core.fetch();
        if (whenTrue === whenFalse || (core.registers.sr.has(T) ? whenTrue : whenFalse).operations.length > 0)
          mark(...given);
      }),
  ],
  [
    "skipls-skips-one-pass",
    "SKIPLS also skips a loop whose count is 1",
    instructions("SKIPLS"),
    (core) =>
      around(core, "SKIPLS", (run) => {
        const count = core.registers.lc[activeLoop(core.registers.sr.value)] as Register;
        count.value--;
        run();
        count.value++;
      }),
  ],
  [
    "break-keeps-loop-flag",
    "BREAK leaves its loop enabled",
    instructions("BREAK"),
    (core) =>
      around(core, "BREAK", (run) => {
        run();
        core.registers.sr.assign(loopFlag(activeLoop(core.registers.sr.value)), true);
      }),
  ],
]);
