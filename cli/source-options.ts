import { type Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { type AssembleOptions, AssemblyError } from "../reference/assembler/assemble.js";
import { readElf } from "../reference/elf/read.js";
import { ENDIANS, type Endian } from "../spec/endian.js";
import { ADDRESS_SPACE } from "../spec/registers.js";
import { type InputError, readBytes } from "../support/input.js";
import { printableLines } from "../support/text.js";
import { collect, Exit, wholeNumber } from "./command.js";

/** The flags of every command that assembles. */
export interface SourceFlags {
  readonly address?: number;
  readonly endian?: Endian;
  readonly define?: ReadonlyMap<string, number>;
  readonly sectionAddress?: ReadonlyMap<string, number>;
  readonly include?: readonly string[];
  readonly symbols?: string;
}

export const parseAddress = wholeNumber(0, ADDRESS_SPACE - 1);
const parseSigned = (text: string): number =>
  text.startsWith("-") ? 0 - parseAddress(text.slice(1)) : parseAddress(text);

export const endianOption = (description: string): Option =>
  new Option("--endian <order>", description).choices(ENDIANS);

const assignments =
  (parseValue: (text: string) => number, omitted = "") =>
  (text: string, earlier?: ReadonlyMap<string, number>): Map<string, number> => {
    const [, name, value = omitted] = /^([A-Za-z_.][\w.]*)(?:=(.*))?$/.exec(text) ?? [];
    if (!name || !value) throw new InvalidArgumentError("Expected NAME=VALUE.");
    return new Map(earlier).set(name, parseValue(value));
  };

export const withSourceOptions = (command: Command): Command =>
  command
    .option("--address <address>", "where a source starts, unless it says ORG (default: 0)", parseAddress)
    .option("--section-address <name=address>", "where a section starts; may be repeated", assignments(parseAddress))
    .addOption(endianOption("byte order of a source (default: its OPT BE or OPT LE, or else big)"))
    .option(
      "-D, --define <name=value>",
      "define a symbol, as 1 if it has no value; may be repeated",
      assignments(parseSigned, "1"),
    )
    .option("-I, --include <folder>", "look for included files here too; may be repeated", collect)
    .option("--symbols <file>", "take the symbols that a source lacks from an ELF executable");

export const assembleOptionsOf = (flags: SourceFlags): AssembleOptions => ({
  address: flags.address,
  endian: flags.endian,
  defines: flags.define,
  sectionAddresses: flags.sectionAddress,
  includeFolders: flags.include,
  externals: flags.symbols === undefined ? undefined : readElf(readBytes(flags.symbols), flags.symbols).symbols,
});

/** Prints assembly errors with nothing before their `file:line:column`, so that editors can follow them. */
export function showErrors({ message, diagnostics }: AssemblyError): void {
  process.stderr.write(`${printableLines(message)}\n`);
  if (diagnostics.some((each) => each.message.startsWith("undefined symbol"))) {
    process.stderr.write("sc140: --define and --symbols give values to symbols that are defined elsewhere\n");
  }
}

export function showRefusal(error: InputError): void {
  if (error instanceof AssemblyError) showErrors(error);
  else process.stderr.write(`sc140: ${printableLines(error.message)}\n`);
}

/** Ends the command after showing them. */
export function showingErrors<T>(assemble: () => T): T {
  try {
    return assemble();
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    showErrors(error);
    throw new CommanderError(Exit.unable, "sc140.assembly", error.message);
  }
}
