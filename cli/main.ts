#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError, reasonOf } from "../support/input.js";
import { SUITE_VERSION } from "../support/package.js";
import { printableLines } from "../support/text.js";
import { COMMANDS, Exit } from "./command.js";

const hintFor = (error: string): string =>
  error.includes("too many arguments") && process.argv.includes("--adapter")
    ? 'An adapter command of several words needs quotes: --adapter "python3 sim.py"\n'
    : "";

async function main(): Promise<void> {
  const program = new Command("sc140")
    .description("Conformance suite and verification harness for the StarCore SC140")
    .version(SUITE_VERSION)
    .addHelpText("after", '\nExample:\n  sc140 run --adapter "python3 my_adapter.py"')
    .configureOutput({ outputError: (text, write) => write(printableLines(text + hintFor(text))) })
    .exitOverride();
  const asked = COMMANDS.filter((name) => name === process.argv[2]);
  for (const name of asked.length > 0 ? asked : COMMANDS) {
    const { default: subcommand } = (await import(`./${name}.js`)) as { default: Command };
    program.addCommand(subcommand.copyInheritedSettings(program));
  }
  await program.parseAsync();
}

function explain(error: unknown): string {
  if (error instanceof InputError) return error.message;
  const { syscall, path, stack } = error as NodeJS.ErrnoException;
  return syscall
    ? `cannot ${syscall}${path ? ` ${path}` : ""}: ${reasonOf(error)}`
    : `internal error: ${stack ?? error}`;
}

function giveUp(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Exit.ok : Exit.unable;
    return;
  }
  // A reader that has seen enough, such as `head`, is no error.
  if ((error as NodeJS.ErrnoException).code === "EPIPE") return;
  process.stderr.write(`sc140: ${printableLines(explain(error))}\n`);
  process.exitCode = Exit.unable;
}

process.stdout.on("error", (error) => {
  giveUp(error);
  process.exit();
});

await main().catch(giveUp);
