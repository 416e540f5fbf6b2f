import { HIGHEST_LEVEL, KINDS, SUPPLIED_VECTORS } from "../../reference/core/exceptions.js";
import { INTERRUPT_LEVEL, LEVEL_SHIFT } from "../../reference/core/flags.js";
import { LOOPS } from "../../reference/encoding/effects.js";
import { dollarHex } from "../../support/hex.js";
import { cross, range } from "../../support/lists.js";
import type { InterruptField } from "../contract/protocol.js";
import type { Chooser } from "../drafting/random.js";
import { LONGEST_DELAY } from "../oracle/timings.js";
import { VECTORS_UNIT } from "../placement/layout.js";
import { count, dawdle, parking, RETURNS, SURELY } from "./handlers.js";
import { trace } from "./shapes.js";
import { type Act, nops, PARK, type Scene, type Stage, vectorOf } from "./stage.js";
import { SR_WRITERS } from "./status.js";

// One request: whether it is taken, and where it goes.

export const BOTH = [false, true];
export const LEVELS = range(HIGHEST_LEVEL).map((level) => level + 1);
const MASKS = range(HIGHEST_LEVEL + 1);

export const anyLevel = (chooser: Chooser): number => chooser.pick(LEVELS);
export const supplied = (vector: number): string => vector.toString(16);

/** Runs a program with a handler that parks. Other vectors have one too, so that a wrong turn shows as a wrong state. */
export function withParkingHandlers(stage: Stage, request: InterruptField, program: readonly string[]): void {
  const vectors = new Set([vectorOf(request), KINDS.interrupt.offset, KINDS.nmi.offset]);
  stage.raise(request);
  stage.addProgram([...program, ...[...vectors].flatMap((vector, index) => stage.at(vector, parking(index + 1)))]);
}

const levels: Act = {
  subject: "interrupt levels",
  page: "5-47 5-50",
  scenes: () =>
    cross(LEVELS, MASKS, BOTH).map(([level, mask, exp]) => (stage, chooser) => {
      stage.setLevel(mask);
      stage.setBit("EXP", exp);
      withParkingHandlers(stage, { step: chooser.below(3), level }, [PARK]);
    }),
};

const VBAS = [0, VECTORS_UNIT, 2 ** 16, 2 ** 24, 2 ** 31 - VECTORS_UNIT, 2 ** 31, 2 ** 32 - VECTORS_UNIT];
const kindOf = (nmi: boolean, chooser: Chooser) => (nmi ? { nmi } : { level: anyLevel(chooser) });

const vectors: Act = {
  subject: "interrupt vectors",
  page: "5-48 5-49",
  scenes: () => [
    ...cross(SUPPLIED_VECTORS, BOTH).map(
      ([vector, nmi]): Scene =>
        (stage, chooser) =>
          withParkingHandlers(stage, { step: 0, ...kindOf(nmi, chooser), vector: supplied(vector) }, [PARK]),
    ),
    ...cross(VBAS, BOTH, BOTH).map(
      ([vba, nmi, isMoved]): Scene =>
        (stage, chooser) => {
          const first = stage.get("vba");
          stage.set("vba", vba);
          const program = isMoved ? [`move.l #${dollarHex(vba)},vba`, PARK] : [PARK];
          withParkingHandlers(stage, { step: SURELY, ...kindOf(nmi, chooser) }, program);
          if (isMoved) stage.set("vba", first);
        },
    ),
  ],
};

/** The frame has SR as it was, and the loops are suspended. */
const entry: Act = {
  subject: "interrupt entry",
  page: "5-40 5-48 3-3",
  scenes: () =>
    cross(LOOPS, BOTH, BOTH).map(([loop, isShort, nmi]) => (stage, chooser) => {
      stage.setBit(`LF${loop}`, true);
      stage.setBit("SLF", isShort);
      withParkingHandlers(stage, { step: 0, ...kindOf(nmi, chooser) }, [PARK]);
    }),
};

/** The handler adds to the same word as the program, which holds it in a register meanwhile. */
const criticalSection =
  (step: number): Scene =>
  (stage, chooser) => {
    const addTo = (register: string, amount: number): string[] => [
      `move.l (r0),${register}`,
      "nop",
      `adda #${amount},${register}`,
      `move.l ${register},(r0)`,
    ];
    stage.set("r0", stage.get("r0") & -4);
    const handler = [count(1), "nop", ...addTo("r6", 2), "move.w #0,r6", "rte"];
    const program = [...nops(LONGEST_DELAY), "di", ...addTo("r1", 1), "move.w #0,r1", "ei", PARK];
    stage.addProgram([...program, ...stage.raise({ step, level: anyLevel(chooser) }, handler)]);
  };

const DISABLERS = ["di", "tfr d0,d1  di"];

const enabling: Act = {
  subject: "DI and EI",
  page: "A-148 A-163 5-50",
  scenes: () => [
    // The request rises right after DI has run.
    ...cross(LEVELS, DISABLERS, BOTH).map(
      ([level, di, enables]): Scene =>
        (stage, chooser) => {
          stage.setLevel(chooser.below(level));
          const rest = [...dawdle("held", SURELY), trace(chooser), ...(enables ? ["ei"] : []), PARK];
          // The handler sees how far the program has come.
          stage.addProgram([di, ...rest, ...stage.raise({ step: 1, level }, ["tfra r6,n2", ...parking(1)])]);
        },
    ),
    // EI does not lower the level, and DI does not raise it.
    ...cross(LEVELS, BOTH).map(
      ([level, isAbove]): Scene =>
        (stage) => {
          stage.setLevel(isAbove ? level - 1 : level);
          withParkingHandlers(stage, { step: 1, level }, ["di", "di", "ei", PARK]);
        },
    ),
    ...range(LONGEST_DELAY + 8).map(criticalSection),
  ],
};

const levelWrites: Act = {
  subject: "writes to the interrupt level",
  page: "5-50",
  scenes: () =>
    cross(SR_WRITERS, [1, 4, HIGHEST_LEVEL], BOTH, RETURNS).map(([writer, level, unmasks, back]) => (stage) => {
      const [from, to] = unmasks ? [level, level - 1] : [level - 1, level];
      stage.setLevel(from);
      const write = writer(stage, INTERRUPT_LEVEL, to << LEVEL_SHIFT);
      const program = unmasks ? [...dawdle("held", SURELY), ...write, PARK] : [...write, PARK];
      const handler = ["tfra r6,n2", count(1), ...back];
      stage.addProgram([...program, ...stage.raise({ step: unmasks ? 0 : SURELY, level }, handler)]);
    }),
};

export const MASK_ACTS: readonly Act[] = [levels, vectors, entry, enabling, levelWrites];
