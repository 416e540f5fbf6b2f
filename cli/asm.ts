import { writeFileSync } from "node:fs";
import { Option } from "commander";
import { AssemblyError } from "../reference/assembler/assemble.js";
import { tryAssembleFile } from "../reference/host/load.js";
import { processStreams } from "../reference/host/streams.js";
import { isError } from "../reference/rules/check.js";
import { checkAttempt } from "../reference/rules/files.js";
import { formatFor, PROGRAM_FORMATS, type ProgramFormat } from "../reports/commands/asm.js";
import { DIAGNOSTICS } from "../reports/commands/check.js";
import { InputError, isSameFile, readBytes } from "../support/input.js";
import { command, Exit } from "./command.js";
import { assembleOptionsOf, type SourceFlags, showErrors, withSourceOptions } from "./source-options.js";

interface Flags extends SourceFlags {
  readonly output?: string;
  readonly format?: ProgramFormat;
  readonly allowUndefined?: boolean;
  readonly check: boolean;
}

export default withSourceOptions(
  command(
    "asm",
    "assemble a source into a listing, a raw binary or an ELF executable",
    "asm fir.asm",
    "asm fir.asm -o fir.eld",
    "asm main.sl --allow-undefined",
  )
    .argument("<file>", "assembly source")
    .option("-o, --output <file>", "write here, and not to standard output")
    .addOption(
      new Option(
        "--format <format>",
        "by default a listing, or with -o: .lst and .txt a listing, .bin raw, any other ELF",
      ).choices(Object.keys(PROGRAM_FORMATS)),
    ),
)
  .option("--allow-undefined", "assemble undefined symbols as 0, and name them")
  .option("--no-check", "assemble code that breaks a programming rule")
  .action((file: string, flags: Flags) => {
    const { output, allowUndefined, format = formatFor(output) } = flags;
    const source = readBytes(file);
    const options = assembleOptionsOf(flags);
    const program = tryAssembleFile(file, { ...options, allowUndefined }, source);
    if (program instanceof AssemblyError) showErrors(program);
    const violations = flags.check ? checkAttempt(program, file, options, source) : [];
    process.stderr.write(DIAGNOSTICS.text(violations));
    const breaksRule = violations.some(isError);
    if (program instanceof AssemblyError) {
      process.exitCode = breaksRule ? Exit.failed : Exit.unable;
      return;
    }
    if (breaksRule) {
      process.stderr.write("sc140: nothing was written. --no-check assembles code that breaks a rule\n");
      process.exitCode = Exit.failed;
      return;
    }
    if (output !== undefined && isSameFile(file, output))
      throw new InputError(`the output would replace the source, ${file}`);
    if (output === undefined && format !== "listing" && process.stdout.isTTY) {
      throw new InputError("binary output needs -o FILE or a pipe");
    }
    if (program.undefinedSymbols.length > 0) {
      process.stderr.write(`sc140: warning: undefined symbols: ${program.undefinedSymbols.join(", ")}\n`);
    }
    if (program.segments.length === 0) process.stderr.write("sc140: warning: the source has no code or data\n");
    const bytes = PROGRAM_FORMATS[format](program);
    if (output === undefined) processStreams.output(bytes);
    else writeFileSync(output, bytes);
  });
