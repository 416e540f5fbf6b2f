import { referenceCommand, type Target } from "../suites/adapters/connect.js";
import { DEFAULT_TIMEOUT } from "../suites/adapters/connection.js";
import { ignoredOf } from "../suites/fit/ignored.js";
import { flagsOf } from "../suites/fit/limits.js";
import { InputError, readBytes } from "../support/input.js";
import { type AdapterFlags, flagOf, TARGET_KINDS, type TargetKind } from "./options.js";

const MAKERS: Record<TargetKind, (value: string, flags: AdapterFlags) => Target | Promise<Target>> = {
  adapter: (command) => command,
  adapterModule(file) {
    readBytes(file);
    // Only in a process of its own can a module that spins be stopped.
    return referenceCommand("--module", file);
  },
  simulator: async (command) => (await import("../suites/simulator/tool.js")).simulatorTool(command),
  assembler: async (command) => (await import("../suites/tools/assembler.js")).assemblerTool(command),
  disassembler: async (command) => (await import("../suites/tools/disassembler.js")).disassemblerTool(command),
  sleigh: async (file, { sleighMap }) => (await import("../suites/sleigh/tool.js")).sleighTool(file, sleighMap),
};

/** The other flags that decide a verdict. */
const settingsOf = ({ sleighMap, timeout, ...limits }: AdapterFlags): string[] => [
  ...(sleighMap === undefined ? [] : ["--sleigh-map", sleighMap]),
  ...flagsOf(limits),
  ...(timeout > DEFAULT_TIMEOUT ? ["--timeout", String(timeout)] : []),
];

/** The implementation that the flags name, and the words that name it again in a replay command. */
export async function targetOf(flags: AdapterFlags): Promise<{ adapter: Target; adapterFlags: string[] } | undefined> {
  // A wrong name is refused before anything starts.
  ignoredOf(flags.ignore);
  if (flags.sleighMap !== undefined && flags.sleigh === undefined) throw new InputError("--sleigh-map needs --sleigh");
  for (const kind of TARGET_KINDS) {
    const value = flags[kind];
    if (value !== undefined)
      return { adapter: await MAKERS[kind](value, flags), adapterFlags: [flagOf(kind), value, ...settingsOf(flags)] };
  }
  return undefined;
}
