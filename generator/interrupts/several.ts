import { HIGHEST_LEVEL, SUPPLIED_VECTORS } from "../../reference/core/exceptions.js";
import { Vector } from "../../reference/core/sequencer.js";
import { cross, range } from "../../support/lists.js";
import type { InterruptField } from "../contract/protocol.js";
import { LONGEST_DELAY } from "../oracle/timings.js";
import { count, dawdle, log, parking, RETURNS, SURELY } from "./handlers.js";
import { anyLevel, BOTH, LEVELS, supplied, withParkingHandlers } from "./masks.js";
import { type Act, PARK, type Scene } from "./stage.js";

// NMI, and requests that meet each other or a TRAP.

type Kind = Omit<InterruptField, "step">;

const vector = (index: number): string => supplied(SUPPLIED_VECTORS[index]!);
const NMI: Kind = { nmi: true };

/** The second request rises while the first one's handler runs, long before that ends. N2 has their order. */
const during =
  (first: Kind, second: Kind, back: readonly string[] | undefined, meanwhile: readonly string[] = []): Scene =>
  (stage) => {
    const long = [...log(1), ...dawdle("early", SURELY + 2), ...meanwhile, "nop", ...dawdle("late", SURELY), ...log(2)];
    stage.addProgram([
      PARK,
      ...stage.raise({ step: 0, ...first }, back ? [...long, ...back] : [...log(1), ...parking(1)]),
      ...stage.raise({ step: SURELY, ...second, vector: vector(0) }, [...log(3), "nop", "rte"]),
      ...(meanwhile.length > 0 ? stage.at(Vector.trap, [count(4), "nop", "nop", "rte"]) : []),
    ]);
  };

const nmi: Act = {
  subject: "NMI",
  page: "5-47 5-50 A-366",
  scenes: () => [
    ...cross(range(HIGHEST_LEVEL + 1), BOTH, BOTH).map(
      ([mask, disables, exp]): Scene =>
        (stage) => {
          stage.setLevel(mask);
          stage.setBit("EXP", exp);
          withParkingHandlers(stage, { step: 1, nmi: true }, [disables ? "di" : "nop", PARK]);
        },
    ),
    ...BOTH.map(
      (isNmi): Scene =>
        (stage, chooser) => {
          stage.setBit("NMID", true);
          withParkingHandlers(stage, { step: 0, ...(isNmi ? NMI : { level: anyLevel(chooser) }) }, [PARK]);
        },
    ),
    ...cross([undefined, ...RETURNS], range(4)).map(([back]) => during(NMI, NMI, back)),
    ...cross(LEVELS, RETURNS).map(([level, back]) => during({ level }, NMI, back)),
    during(NMI, NMI, ["rte"], ["trap"]),
  ],
};

const nesting: Act = {
  subject: "nested interrupts",
  page: "5-50",
  scenes: () =>
    cross(LEVELS, LEVELS).flatMap(([first, second]) =>
      [RETURNS[(first + second) % RETURNS.length], ...(second <= first ? [undefined] : [])].map((back) =>
        during({ level: first }, { level: second }, back),
      ),
    ),
};

/** They rise together, or one by one while DI holds them. */
const together =
  (levels: readonly number[], isHeld: boolean): Scene =>
  (stage) =>
    stage.addProgram([
      ...(isHeld ? ["di", ...dawdle("held", SURELY + levels.length), "ei"] : []),
      PARK,
      ...levels.flatMap((level, index) =>
        stage.raise({ step: isHeld ? index + 1 : 1, level, vector: vector(index) }, [...log(index + 1), "nop", "rte"]),
      ),
    ]);

/** N1 is changed only inside these three sets, so a handler that adds it to N0 shows whether it has cut into them. */
const UNCUT = ["adda #1,n1", "adda #2,n1", "suba #3,n1"];
const WITNESS = "adda n1,n0";

const PAIRS = cross(LEVELS, LEVELS).filter(([a, b]) => a !== b);
const TRIPLES = cross([1, 4, 7], [1, 4, 7], [1, 4, 7]).filter((levels) => new Set(levels).size === levels.length);

const priority: Act = {
  subject: "priority among exceptions",
  page: "5-48 5-49",
  scenes: () => [
    ...[...PAIRS, ...TRIPLES, ...TRIPLES].map((levels, index) =>
      together(levels, index % 2 === Math.floor(index / 6) % 2),
    ),
    // The NMI's handler starts first, and runs three sets at least.
    ...cross(LEVELS, BOTH).map(
      ([level, isNmiFirst]): Scene =>
        (stage) => {
          const raisers = [
            () => stage.raise({ step: 1, nmi: true }, ["adda #1,n1", "adda #2,n1", "adda #4,n1", "rte"]),
            () => stage.raise({ step: 1, level }, [WITNESS, count(1), "nop", "rte"]),
          ];
          stage.addProgram([PARK, ...(isNmiFirst ? raisers : raisers.reverse()).flatMap((raise) => raise())]);
        },
    ),
    ...range(LONGEST_DELAY / 2).map(
      (lead): Scene =>
        (stage, chooser) => {
          const first = stage.raise({ step: 0, level: anyLevel(chooser) }, [...UNCUT, "rte"]);
          stage.addProgram([
            PARK,
            ...first,
            ...stage.raise({ step: lead + 1, nmi: true }, [WITNESS, count(1), "nop", "rte"]),
          ]);
        },
    ),
    // TRAP is taken first, and its level holds a maskable request until it returns.
    ...cross([...LEVELS.map((level) => ({ level })), NMI], RETURNS).map(
      ([kind, back]): Scene =>
        (stage) => {
          const trap = stage.at(Vector.trap, [
            ...log(1),
            ...("nmi" in kind ? ["nop"] : [...dawdle("trapped", SURELY), ...log(2)]),
            ...back,
          ]);
          stage.addProgram(["trap", PARK, ...trap, ...stage.raise({ step: 1, ...kind }, [...log(3), "nop", "rte"])]);
        },
    ),
  ],
};

export const SEVERAL_ACTS: readonly Act[] = [nmi, nesting, priority];
