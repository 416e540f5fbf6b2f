import { intercept } from "../../support/intercept.js";
import { SLOTS } from "./flow-mutants.js";
import { GROUPING } from "./grouping-mutants.js";
import { coreMutants } from "./mutant.js";

export const CYCLE_MUTANTS = coreMutants([
  [
    "cycles-add-up",
    "A set takes the sum of its instructions' cycles",
    GROUPING,
    (core) =>
      intercept(core, "execute", (execute) => (schedule) => {
        execute(schedule);
        core.cycles += Math.max(schedule.operations.length - 1, 0);
      }),
  ],
  [
    "split-target-free",
    "A jump to a set that crosses a fetch boundary costs no more",
    /^targets across a fetch boundary$/,
    ({ sequencer }) =>
      intercept(sequencer, "schedule", (schedule) => (target, delay) => schedule(target, delay, false)),
  ],
  [
    "slot-cycles-not-credited",
    "A delayed jump costs as much as a plain one",
    SLOTS,
    ({ sequencer }) => intercept(sequencer, "jump", (jump) => (target, site, cost) => jump(target, site, cost, cost)),
  ],
]);
