import { Option } from "commander";
import { checkFiles } from "../reference/rules/files.js";
import { isError } from "../reference/rules/violation.js";
import { DIAGNOSTICS } from "../reports/commands/check.js";
import { command, Exit } from "./command.js";
import { assembleOptionsOf, type SourceFlags, showRefusal, withSourceOptions } from "./source-options.js";

interface Flags extends SourceFlags {
  readonly format: keyof typeof DIAGNOSTICS;
  readonly strict?: boolean;
}

export default withSourceOptions(
  command(
    "check",
    "check assembly sources and ELF files against the programming rules",
    "check fir.asm main.sl project.eld",
    "check fir.asm --format sarif > fir.sarif",
  )
    .argument("<files...>", "assembly sources or ELF files")
    .addOption(new Option("--format <format>", "how to report").choices(Object.keys(DIAGNOSTICS)).default("text"))
    .option("--strict", "fail on warnings too"),
).action((files: string[], flags: Flags) => {
  const options = assembleOptionsOf(flags);
  const { violations, refusals, obstacles } = checkFiles(files, options);
  for (const refusal of refusals) showRefusal(refusal);
  process.stdout.write(DIAGNOSTICS[flags.format](violations, obstacles));
  if (refusals.length > 0) process.exitCode = Exit.unable;
  else if (violations.some((violation) => flags.strict || isError(violation))) process.exitCode = Exit.failed;
});
