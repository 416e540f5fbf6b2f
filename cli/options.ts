import { type Command, InvalidArgumentError, Option } from "commander";
import { SUITES } from "../generator/contract/case.js";
import { DEFAULT_SEED } from "../generator/drafting/random.js";
import { DEFAULT_LIMITS } from "../suites/adapters/breakdowns.js";
import { DEFAULT_TIMEOUT } from "../suites/adapters/connection.js";
import { type Limits, parseRange, type Range } from "../suites/fit/limits.js";
import { collect, wholeNumber } from "./command.js";

// The options that several commands share.

const MOST_JOBS = 256;
const LONGEST_SECONDS = 1_000_000;

export function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= LONGEST_SECONDS) return value;
  throw new InvalidArgumentError(`Expected a number of seconds above 0, and at most ${LONGEST_SECONDS}.`);
}

const addItems = (text: string, earlier: readonly string[] = []): string[] => [...earlier, ...text.split(",")];

export const suiteOption = (): Option =>
  new Option("--suite <list>", `some of ${SUITES.join(", ")}, separated by commas (default: all)`).argParser(addItems);
export const filterOption = (takes = "only this instruction, rule, form or case id"): Option =>
  new Option("--filter <glob>", `${takes}; may be repeated`).argParser(collect);
export const seedOption = (): Option =>
  new Option("--seed <n>", "the same seed gives the same cases").argParser(wholeNumber(0)).default(DEFAULT_SEED);
export const outOption = (): Option =>
  new Option("--out <dir>", "the folder for results and reports").default("sc140-out");

export const jobsOption = (): Option =>
  new Option("--jobs <n>", "start this many processes of the adapter").argParser(wholeNumber(1, MOST_JOBS)).default(1);

/** The ways to name an implementation, of which a command takes one. */
const TARGETS = {
  adapter: ["<cmd>", "the command that starts your adapter; it is split into words, and run without a shell"],
  adapterModule: ["<file>", "a JavaScript or TypeScript module whose default export is an adapter"],
  simulator: ["<cmd>", 'a simulator, such as "mysim {}", that loads and runs an ELF executable'],
  assembler: ["<cmd>", 'an assembler, such as "myas {} -o {out}", that writes a raw binary or an ELF file'],
  disassembler: ["<cmd>", 'a disassembler, such as "mydis {}", that lists a raw binary from address 0'],
  sleigh: ["<file>", "the .slaspec of a Ghidra processor module; it needs Python and pypcode"],
} as const;

export type TargetKind = keyof typeof TARGETS;
export const TARGET_KINDS = Object.keys(TARGETS) as TargetKind[];

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;

function addRange(text: string, earlier: readonly Range[] = []): Range[] {
  try {
    return [...earlier, parseRange(text)];
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message}.`);
  }
}

export interface AdapterFlags extends Limits, Readonly<Partial<Record<TargetKind, string>>> {
  readonly sleighMap?: string;
  readonly timeout: number;
}

export function withAdapter(command: Command): Command {
  for (const [place, kind] of TARGET_KINDS.entries()) {
    const [argument, description] = TARGETS[kind];
    command.addOption(new Option(`${flagOf(kind)} ${argument}`, description).conflicts(TARGET_KINDS.slice(0, place)));
  }
  return command
    .option("--sleigh-map <file>", "a JSON file that names the module's registers, where they differ from the manual's")
    .option("--ignore <list>", "state that it does not model, such as Ln,EMR,SR.S; may be repeated", addItems)
    .option("--memory <start:length>", "the only memory that it has; may be repeated", addRange)
    .option("--timeout <seconds>", "the deadline for each case", seconds, DEFAULT_TIMEOUT);
}

export interface SessionFlags extends AdapterFlags {
  readonly maxRestarts?: number;
  readonly strict?: boolean;
  readonly verbose?: boolean;
  readonly out?: string;
  readonly jobs?: number;
  readonly baseline?: string;
}

export const withSession = (command: Command): Command =>
  withAdapter(command)
    .option(
      "--max-restarts <n>",
      `give up after this many crashes and hangs (default: ${DEFAULT_LIMITS.breakdowns}, or ${DEFAULT_LIMITS.inFuzzing} in fuzzing, of which ${DEFAULT_LIMITS.silences} may be hangs)`,
      wholeNumber(0),
    )
    .option("--strict", "count doubtful cases as failures")
    .option("--verbose", "show every finding and every instruction");
