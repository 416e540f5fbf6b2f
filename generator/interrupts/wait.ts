import { HIGHEST_LEVEL } from "../../reference/core/exceptions.js";
import { cross } from "../../support/lists.js";
import { count, dawdle, parking, RETURNS, SURELY } from "./handlers.js";
import { anyLevel, BOTH, LEVELS, withParkingHandlers } from "./masks.js";
import { trace } from "./shapes.js";
import { type Act, nops, PARK, type Scene } from "./stage.js";

/** A core that does not wait has left its trace by then. */
const LATE = 2 * SURELY;

export const WAITING: Act = {
  subject: "waking from WAIT",
  page: "5-45 A-426",
  scenes: () => [
    ...cross(LEVELS, BOTH, BOTH).map(
      ([level, isMasked, disables]): Scene =>
        (stage, chooser) => {
          stage.setLevel(isMasked ? level + chooser.below(HIGHEST_LEVEL + 1 - level) : chooser.below(level));
          const program = [disables ? "di" : "nop", "wait", ...nops(isMasked ? 0 : SURELY), trace(chooser), PARK];
          withParkingHandlers(stage, { step: LATE, level }, program);
        },
    ),
    // Under DI the core wakes, for a request that was up before too, and a later EI lets that in.
    ...cross([1, LATE], BOTH, LEVELS).map(
      ([step, enables, level]): Scene =>
        (stage, chooser) => {
          const before = ["di", ...dawdle("held", SURELY), "wait"];
          withParkingHandlers(stage, { step, level }, [...before, "nop", trace(chooser), enables ? "ei" : "nop", PARK]);
        },
    ),
    // A masked request does not stand in the way of a higher one.
    ...LEVELS.slice(1).map(
      (level): Scene =>
        (stage) => {
          stage.setLevel(level - 1);
          stage.raise({ step: 1, level: level - 1 });
          stage.addProgram(["wait", PARK, ...stage.raise({ step: LATE, level }, parking(1))]);
        },
    ),
    ...cross(BOTH, RETURNS, BOTH).map(
      ([nmi, back, isTwice]): Scene =>
        (stage, chooser) => {
          const kind = nmi ? { nmi } : { level: anyLevel(chooser) };
          const waits = (): string[] => ["wait", trace(chooser), ...nops(SURELY)];
          if (isTwice) stage.raise({ step: 2 * LATE, ...kind });
          const handler = stage.raise({ step: 2, ...kind }, [count(1), "nop", "nop", ...back]);
          stage.addProgram([...waits(), ...(isTwice ? waits() : []), PARK, ...handler]);
        },
    ),
  ],
};
