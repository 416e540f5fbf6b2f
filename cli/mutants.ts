import { isEscape, mutationSummary, type Trial, trialLine } from "../reports/commands/mutants.js";
import { selectMutants, tryMutants } from "../session/mutants.js";
import { table } from "../support/text.js";
import { command, Exit } from "./command.js";
import { filterOption, seedOption } from "./options.js";

interface Flags {
  readonly filter?: string[];
  readonly seed: number;
  readonly list?: boolean;
  readonly quick?: boolean;
  readonly verbose?: boolean;
}

export default command(
  "mutants",
  "Run the suites against wrong implementations, and list those that survive",
  "mutants --list",
  'mutants --filter "modulo-*"',
)
  .addOption(filterOption("only the mutants of this name"))
  .addOption(seedOption())
  .option("--list", "name and describe the mutants, and run none")
  .option("--quick", "stop each mutant at its first failure, without checking what the report blames")
  .option("--verbose", "show the mechanical mutants that are killed too")
  .action(async (flags: Flags) => {
    const mutants = selectMutants(flags.filter);
    if (flags.list) {
      console.log(
        table(
          mutants.map(({ name, description }) => [name, description]),
          2,
        ).join("\n"),
      );
      return;
    }
    const trials: Trial[] = [];
    for await (const trial of tryMutants(mutants, flags)) {
      trials.push(trial);
      if (flags.verbose || trial.mutant.blame || isEscape(trial)) console.log(trialLine(trial));
    }
    process.stdout.write(mutationSummary(trials));
    process.exitCode = trials.some(isEscape) ? Exit.failed : Exit.ok;
  });
