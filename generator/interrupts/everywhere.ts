import { HIGHEST_LEVEL } from "../../reference/core/exceptions.js";
import { NOP, unconditional } from "../../reference/encoding/instruction.js";
import { range } from "../../support/lists.js";
import type { InterruptField } from "../contract/protocol.js";
import { BLANK } from "../drafting/backgrounds.js";
import { type Chooser, Random } from "../drafting/random.js";
import { predict, Unusable } from "../oracle/oracle.js";
import { LONGEST_DELAY } from "../oracle/timings.js";
import { addKernel, KERNELS, type Kernel } from "../programs/kernels.js";
import { CHECKING, intruding, RETURNS } from "./handlers.js";
import { CALLS, LOOPS, type Shape, SLOTS, STRAIGHT, trace } from "./shapes.js";
import { type Act, PARK, type Scene, Stage } from "./stage.js";

// A request rises before every step of a program, whose results must not change.

/** Puts a program on a stage, and gives the addresses of its labels. */
type Program = (stage: Stage, chooser: Chooser) => ReadonlyMap<string, number> | undefined;

const programOf =
  (shape: Shape): Program =>
  (stage, chooser) =>
    stage.addProgram(shape(() => trace(chooser)));

const KERNEL_SIZE = 2;

const kernelProgram =
  (kernel: Kernel): Program =>
  (stage, chooser) => {
    addKernel(stage, kernel, kernel.inputOf(KERNEL_SIZE, chooser));
    // It parks in the place of its STOP.
    stage.lines.pop();
    stage.code.at(-1)!.words.pop();
    return stage.addProgram([PARK]);
  };

/** The steps that it runs before it parks. They do not depend on its data. */
function stepsOf(program: Program): number {
  const stage = new Stage(BLANK, "big");
  stage.set("pc", 2 ** 24);
  stage.until = program(stage, new Random(0, "steps"))?.get("park");
  const prediction = predict(stage);
  if (prediction instanceof Unusable) throw new Error(`a program does not park: ${prediction.reason}`);
  return prediction.request.steps;
}

/** A step below 0 is one in some NOPs before the program, so that a late implementation cuts into its first sets too. */
const cutInto =
  (program: Program, step: number): Scene =>
  (stage, chooser) => {
    for (let idle = step; idle < 0; idle++) stage.add(unconditional(NOP));
    stage.setBit("EXP", chooser.oneIn(2));
    const slot = program(stage, chooser)?.get("slot");
    const kind = chooser.oneIn(3) ? { nmi: true } : { level: 1 + chooser.below(HIGHEST_LEVEL) };
    const request: InterruptField = { step: Math.max(step, 0), ...kind };
    const handler = intruding(chooser.oneIn(2), chooser.pick(RETURNS));
    if (slot !== undefined) stage.set("r7", slot);
    stage.addProgram(stage.raise(request, slot === undefined ? handler : [...CHECKING, ...handler]));
  };

const everyStep = (subject: string, page: string, programs: readonly Program[]): Act => ({
  subject: `interrupted ${subject}`,
  page,
  scenes: () =>
    programs.flatMap((program) =>
      range(LONGEST_DELAY + stepsOf(program) + 1).map((step) => cutInto(program, step - LONGEST_DELAY)),
    ),
});

export const EVERYWHERE: readonly Act[] = [
  everyStep("straight code", "5-49 5-53", STRAIGHT.map(programOf)),
  everyStep("delay slots", "5-53 5-19", SLOTS.map(programOf)),
  everyStep("calls", "5-49 5-36", CALLS.map(programOf)),
  everyStep("loops", "5-49 3-3", LOOPS.map(programOf)),
  everyStep("kernels", "5-49 5-53", KERNELS.map(kernelProgram)),
];
