import type { Reporting } from "../../generator/export/selfcheck/harness.js";
import { SelfCheck } from "../../generator/export/selfcheck/program.js";
import type { Check } from "../../generator/export/selfcheck/records.js";
import type { Machine } from "../../generator/export/selfcheck/state.js";
import { writeElf } from "../../reference/elf/write.js";
import { sumBy } from "../../support/lists.js";
import type { Ending, Launcher } from "../tools/launch.js";

export type Starter = Pick<Launcher, "name" | "run">;

/** A simulator in one byte order. */
export class Bench {
  constructor(
    private readonly launcher: Starter,
    readonly machine: Machine,
  ) {}

  run(checks: readonly Check[], reporting: Reporting): Promise<Ending> {
    const program = writeElf(new SelfCheck(this.machine, checks, reporting).image());
    const steps = sumBy(checks, ({ trial }) => trial.testCase.request.steps);
    return this.launcher.run("cases.elf", program, checks.length, steps);
  }
}

/** All that a launch printed. A simulator may send a program's output to either stream. */
export const printedBy = ({ stdout, stderr }: Ending): string => `${stdout}\n${stderr}`;
