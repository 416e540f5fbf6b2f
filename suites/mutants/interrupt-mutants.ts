import type { Core } from "../../reference/core/core.js";
import { type Exception, HIGHEST_LEVEL, isExternal, KINDS } from "../../reference/core/exceptions.js";
import { DI, INTERRUPT_LEVEL, LEVEL_SHIFT, LOOP_FLAGS, NMID, SLF } from "../../reference/core/flags.js";
import { intercept } from "../../support/intercept.js";
import { cutting } from "./exception-mutants.js";
import { around, coreMutants, type Mutant } from "./mutant.js";

type Change = (core: Core) => void;

const ANY = /interrupt|request|NMI|nmi|vector/;
const isNmi = ({ kind }: Exception): boolean => kind === KINDS.nmi;
const isMaskable = ({ kind }: Exception): boolean => kind === KINDS.interrupt;

/** Changes the state after some entries, given SR as it was before. */
const afterEntry =
  (which: (exception: Exception) => boolean, change: (core: Core, before: number) => void): Change =>
  (core) =>
    intercept(core.sequencer, "take", (take) => (exception) => {
      const before = core.registers.sr.value;
      take(exception);
      if (which(exception)) change(core, before);
    });

const withBits = ({ registers: { sr } }: Core, bits: number, value: number): void =>
  void sr.load((sr.value & ~bits) | (value & bits));

const masking =
  (wrong: (exception: Exception, core: Core, right: boolean) => boolean): Change =>
  (core) =>
    intercept(core.sequencer.exceptions, "isMasked", (isMasked) => (each) => wrong(each, core, isMasked(each)));

const levelOf = ({ registers }: Core): number => (registers.sr.value & INTERRUPT_LEVEL) >> LEVEL_SHIFT;

/** Takes the request that `pick` chooses among those that it could. */
const choosing =
  (pick: (admitted: Exception[]) => Exception | undefined): Change =>
  ({ sequencer: { exceptions } }) =>
    intercept(exceptions, "winner", (winner) => () => {
      const best = winner();
      const admitted = exceptions.queue.filter((each) => exceptions.isDue(each) && exceptions.admits(each));
      return best && isExternal(best) ? (pick(admitted) ?? best) : best;
    });

const vectoring =
  (wrong: (vector: number) => number): Change =>
  ({ sequencer }) =>
    intercept(sequencer, "enter", (enter) => (vector) => enter(vector < KINDS.nmi.offset ? vector : wrong(vector)));

// The programs show which instructions are not to blame.
export const INTERRUPT_MUTANTS: Mutant[] = coreMutants([
  [
    "equal-level-taken",
    "A request is taken when its level equals I[2:0]",
    ANY,
    masking((each, core, right) => right && !(isMaskable(each) && each.level === levelOf(core))),
  ],
  [
    "level-7-unmaskable",
    "Level 7 gets in under I = 7, as on the 68000",
    ANY,
    masking((each, _, right) => right && each.level !== HIGHEST_LEVEL),
  ],
  [
    "interrupt-sets-level-7",
    "An interrupt sets I[2:0] to 7, as TRAP does",
    ANY,
    afterEntry(isMaskable, (core) => withBits(core, INTERRUPT_LEVEL, INTERRUPT_LEVEL)),
  ],
  [
    "interrupt-keeps-level",
    "An interrupt leaves I[2:0] alone",
    ANY,
    afterEntry(isMaskable, (core, before) => withBits(core, INTERRUPT_LEVEL, before)),
  ],
  [
    "interrupt-keeps-loop-flags",
    "An interrupt does not suspend the loops",
    ANY,
    afterEntry(isExternal, (core, before) => withBits(core, LOOP_FLAGS | SLF, before)),
  ],
  [
    "interrupt-ignores-di",
    "DI holds no request",
    /DI|interrupt/,
    ({ sequencer: { exceptions } }) => intercept(exceptions, "admits", () => (each) => !exceptions.isMasked(each)),
  ],
  [
    "masked-request-lost",
    "A request that cannot be taken at once is dropped",
    ANY,
    ({ sequencer, sequencer: { exceptions } }) =>
      intercept(sequencer, "arbitrate", (arbitrate) => () => {
        const lost = exceptions.queue.findIndex((each) => exceptions.isDue(each) && !exceptions.admits(each));
        if (lost >= 0) exceptions.queue.splice(lost, 1);
        arbitrate();
      }),
  ],
  [
    "nmi-obeys-di",
    "DI holds an NMI",
    /DI|NMI|nmi/,
    masking((each, { registers }, right) => right || (isNmi(each) && registers.sr.has(DI))),
  ],
  [
    "nmi-obeys-level",
    "I = 7 holds an NMI",
    ANY,
    masking((each, core, right) => right || (isNmi(each) && levelOf(core) === HIGHEST_LEVEL)),
  ],
  ["nmi-nests", "NMID does not hold an NMI", ANY, masking((each, _, right) => right && !isNmi(each))],
  [
    "nmi-without-nmid",
    "An NMI does not set NMID",
    ANY,
    afterEntry(isNmi, ({ registers: { emr } }) => emr.load(emr.value & ~NMID)),
  ],
  ["maskable-before-nmi", "A maskable request wins over an NMI", ANY, choosing((all) => all.find(isMaskable))],
  [
    "lowest-level-first",
    "Of several requests, the lowest level is taken first",
    ANY,
    choosing((all) => (all.some(isNmi) ? undefined : all.at(-1))),
  ],
  [
    "supplied-vector-ignored",
    "A supplied vector gives way to the default one",
    ANY,
    vectoring((vector) => Math.min(vector, KINDS.interrupt.offset)),
  ],
  [
    "default-vectors-swapped",
    "NMI and the maskable interrupt have each other's default vector",
    ANY,
    vectoring((vector) =>
      vector > KINDS.interrupt.offset ? vector : KINDS.nmi.offset + KINDS.interrupt.offset - vector,
    ),
  ],
  [
    "interrupt-splits-delay-slot",
    "An interrupt is taken between a jump and its slot",
    /slot|interrupt/,
    cutting(isExternal, ({ sequencer }) => sequencer.inDelaySlot),
  ],
  [
    "interrupt-loses-loop-wrap",
    "An interrupt in the last sets of a loop drops the jump to its start",
    /loop|interrupt/,
    cutting(isExternal, ({ sequencer }) => !sequencer.inDelaySlot),
  ],
  [
    "interrupt-loads-ras",
    "An interrupt leaves its return address in RAS, as a call does",
    /call|return|interrupt/,
    ({ sequencer, stack, registers }) =>
      intercept(sequencer, "take", (take) => (exception) => {
        if (isExternal(exception)) [stack.ras, stack.rasValid] = [registers.pc, true];
        take(exception);
      }),
  ],
  [
    "wait-ends-when-masked",
    "Any request ends WAIT",
    /WAIT|request/,
    ({ sequencer: { exceptions } }) => intercept(exceptions, "endsWait", () => () => true),
  ],
  [
    "wait-needs-ei",
    "No request ends WAIT under DI",
    /WAIT|DI/,
    ({ sequencer: { exceptions } }) => intercept(exceptions, "endsWait", () => () => exceptions.winner() !== undefined),
  ],
  [
    "wait-does-nothing",
    "With a request to come, WAIT goes on at once",
    /WAIT|request/,
    (core) => around(core, "WAIT", (run) => core.sequencer.exceptions.queue.length > 0 || run()),
  ],
]).map((mutant) => ({ ...mutant, suites: ["programs", "interrupts"] }));
