import { DEFAULT_MAX_STEPS } from "../reference/host/execute.js";
import { readImage } from "../reference/host/load.js";
import { renderCompared } from "../reports/commands/compare.js";
import { colorsFor } from "../reports/formats/terminal.js";
import { compareSession } from "../session/compare.js";
import { PrintLog } from "../session/print-log.js";
import { DEFAULT_STRETCH, LOCKSTEP_SETS } from "../suites/compare/follow.js";
import { InputError } from "../support/input.js";
import { command, Exit, wholeNumber } from "./command.js";
import { type AdapterFlags, outOption, withAdapter } from "./options.js";
import { finish, LAUNCHER, untilSignal } from "./perform.js";
import { assembleOptionsOf, type SourceFlags, showingErrors, withSourceOptions } from "./source-options.js";
import { targetOf } from "./target.js";

interface Flags extends AdapterFlags, SourceFlags {
  readonly root?: string;
  readonly maxSteps?: number;
  readonly stretch: number;
  readonly lockstep: number;
  readonly strict?: boolean;
  readonly out: string;
}

export default withSourceOptions(
  withAdapter(
    command(
      "compare",
      "Run your own program on the reference and on your simulator, and stop where they first differ",
      "compare project.eld --adapter ./mysim --root ..",
      "compare firmware.asm --adapter ./mysim --max-steps 20000000",
    ),
  )
    .argument("<file>", "an ELF executable or assembly source")
    .option("--root <folder>", "the program can reach only files under this folder (default: the current folder)")
    .option(
      "--max-steps <sets>",
      `compare only so many sets; 0 for no limit (default: all, but give up after ${DEFAULT_MAX_STEPS})`,
      wholeNumber(0),
    )
    .option("--stretch <sets>", "about how many sets one request runs", wholeNumber(1), DEFAULT_STRETCH)
    .option("--lockstep <sets>", "ask for each of the first so many sets by itself too", wholeNumber(0), LOCKSTEP_SETS)
    .option("--strict", "stop at a doubtful difference too")
    .addOption(Object.assign(outOption(), { description: "the folder for the short case" })),
).action(async (file: string, flags: Flags) => {
  const image = showingErrors(() => readImage(file, assembleOptionsOf(flags)));
  const target = await targetOf(flags);
  if (!target) throw new InputError('compare needs an implementation, such as --adapter "python3 my_adapter.py"');
  const prints = new PrintLog(flags.out, process.stderr);
  const compared = await compareSession(image, {
    ...flags,
    ...target,
    signal: untilSignal(),
    progress: process.stderr,
    onPrint: prints.add,
    echo: flags.adapterModule === undefined ? undefined : process.stderr,
  }).finally(() => prints.close());
  const replayFlags = [...target.adapterFlags, ...(flags.strict ? ["--strict"] : [])];
  finish(
    renderCompared(compared, { colors: colorsFor(process.stdout), launcher: LAUNCHER, replayFlags }),
    compared.failure ? Exit.failed : compared.stopped === undefined ? Exit.ok : Exit.unable,
  );
});
