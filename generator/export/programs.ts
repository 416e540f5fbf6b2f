import { writeElf } from "../../reference/elf/write.js";
import { casesIn } from "./chapters.js";
import type { Exporter } from "./exporter.js";
import { inRunningOrder, SelfCheck } from "./selfcheck/program.js";
import type { Machine } from "./selfcheck/state.js";
import { Stock, type Stocked } from "./selfcheck/stock.js";

/** Self-checking programs. A chapter that is too large for one goes on in `NAME_2`, `NAME_3` and so on. */
export const programExporter = (format: "asm" | "elf", machine: Machine): Exporter => ({
  chapter(chapter, output) {
    const stock = new Stock(machine);
    let [trials, part]: [Stocked[], number] = [[], 1];
    const flush = (): void => {
      if (trials.length === 0) return;
      const checks = inRunningOrder(trials, (trial) => trial).map((trial) => ({ trial, status: 1 }));
      const program = new SelfCheck(machine, checks, "failures");
      output.file(
        `${chapter.path}${part > 1 ? `_${part}` : ""}.${format}`,
        format === "asm" ? program.source(chapter.heading) : writeElf(program.image()),
        checks.map(({ trial }) => trial.testCase.id),
      );
      [trials, part] = [[], part + 1];
    };
    for (const testCase of casesIn(chapter)) {
      const trial = stock.add(testCase);
      if (typeof trial === "string") {
        output.omit(testCase.id, trial);
        continue;
      }
      if (trial.program !== trials[0]?.program) flush();
      if (trials.some(({ flags }) => flags.needed & trial.flags.needed)) output.omit(testCase.id, "flag-taken");
      else trials.push(trial);
    }
    flush();
  },
});
