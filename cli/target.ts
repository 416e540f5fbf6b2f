import type { Target } from "../suites/adapters/connect.js";
import { DEFAULT_TIMEOUT } from "../suites/adapters/connection.js";
import { loadAdapterModule } from "../suites/adapters/in-process.js";
import { ignoredOf } from "../suites/fit/ignored.js";
import { Exit } from "./command.js";
import { type AdapterFlags, flagOf, TARGET_KINDS, type TargetKind } from "./options.js";

/** A module shares the process, and if it exits with 0 that must not read as a pass. */
export function refuseEarlyExit(): void {
  if (process.exitCode === Exit.unable) return;
  process.stderr.write("sc140: the adapter module ended the process before the job was done\n");
  process.exitCode = Exit.unable;
}

const MAKERS: Record<TargetKind, (value: string, flags: AdapterFlags) => Target | Promise<Target>> = {
  adapter: (command) => command,
  adapterModule(file) {
    process.on("exit", refuseEarlyExit);
    return loadAdapterModule(file);
  },
};

/** The other flags that decide a verdict. */
const settingsOf = ({ ignore, memory = [], timeout }: AdapterFlags): string[] => [
  ...(ignore ? ["--ignore", ignore.join(",")] : []),
  ...memory.flatMap(({ address, length }) => ["--memory", `0x${address}:0x${length.toString(16)}`]),
  ...(timeout > DEFAULT_TIMEOUT ? ["--timeout", String(timeout)] : []),
];

/** The implementation that the flags name, and the words that name it again in a replay command. */
export async function targetOf(flags: AdapterFlags): Promise<{ adapter: Target; adapterFlags: string[] } | undefined> {
  // A wrong name is refused before anything starts.
  ignoredOf(flags.ignore);
  for (const kind of TARGET_KINDS) {
    const value = flags[kind];
    if (value !== undefined)
      return { adapter: await MAKERS[kind](value, flags), adapterFlags: [flagOf(kind), value, ...settingsOf(flags)] };
  }
  return undefined;
}
