#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { InputError, isClosedPipe, reasonOf } from "../support/input.js";
import { SUITE_VERSION } from "../support/package.js";
import { printableLines } from "../support/text.js";
import { Exit } from "./command.js";
import { COMMANDS } from "./commands.js";

const hintFor = (error: string): string =>
  error.includes("too many arguments") && process.argv.includes("--adapter")
    ? 'An adapter command of several words needs quotes: --adapter "python3 sim.py"\n'
    : "";

/** The command that the words name, or else one stand-in for each, which is enough for the help and for suggestions. */
async function addCommands(program: Command, [first = "", second = ""]: string[]): Promise<void> {
  const load = COMMANDS.get(first === "help" || first === "--" ? second : first);
  if (load) {
    program.addCommand((await load()).default.copyInheritedSettings(program));
    return;
  }
  const { overview } = await import("./overview.js");
  for (const { term, description } of overview) program.command(term).description(description);
}

async function main(): Promise<void> {
  const program = new Command("sc140")
    .description("Conformance suite and verification harness for the StarCore SC140")
    .version(SUITE_VERSION)
    .addHelpText("after", '\nExample:\n  sc140 run --adapter "python3 my_adapter.py"')
    .configureOutput({ outputError: (text, write) => write(printableLines(text + hintFor(text))) })
    .exitOverride();
  await addCommands(program, process.argv.slice(2));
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
  process.exitCode = Exit.unable;
  if (!isClosedPipe(error)) process.stderr.write(`sc140: ${printableLines(explain(error))}\n`);
}

// A reader that has seen enough, such as `head`, changes nothing: the job goes on, and its status stands.
process.stdout.on("error", (error) => {
  if (isClosedPipe(error)) return;
  giveUp(error);
  process.exit();
});
process.stderr.on("error", () => {});
// Node's own status for these would be 1, which is a verdict.
process.on("uncaughtException", (error) => {
  giveUp(error);
  process.exit(Exit.unable);
});

// Not awaited: the bundle is made of scripts, which cannot wait.
main().catch(giveUp);
