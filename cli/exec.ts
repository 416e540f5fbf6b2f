import { verdictOf } from "../generator/export/selfcheck/verdict.js";
import { type EonceWiring, wiringAt } from "../reference/core/eonce.js";
import { Labels } from "../reference/elf/labels.js";
import { DEFAULT_MAX_STEPS, execute, type Observer } from "../reference/host/execute.js";
import { readImage } from "../reference/host/load.js";
import { Descriptor, processStreams, streamsAfter, unread } from "../reference/host/streams.js";
import { Tracer } from "../reference/host/trace.js";
import { isError, type Violation } from "../reference/rules/violation.js";
import { InputError } from "../support/input.js";
import { LineWriter } from "../support/line-writer.js";
import { counted } from "../support/text.js";
import { command, Exit, wholeNumber } from "./command.js";
import { assembleOptionsOf, type SourceFlags, showingErrors, withSourceOptions } from "./source-options.js";

interface Flags extends SourceFlags {
  readonly root?: string;
  readonly trace?: boolean;
  readonly maxSteps: number;
  readonly stats?: boolean;
  readonly check?: boolean;
  readonly eonce?: number;
  readonly scid?: number;
}

const STATUS_MASK = 0xff;

function wiringOf({ eonce, scid }: Flags): EonceWiring | undefined {
  if (eonce === undefined && scid !== undefined) throw new InputError("--scid needs --eonce");
  return eonce === undefined ? undefined : wiringAt(eonce, scid);
}

/** Says whether any is an error. */
async function showViolations(violations: Violation[]): Promise<boolean> {
  const { DIAGNOSTICS } = await import("../reports/commands/check.js");
  processStreams.error(Buffer.from(DIAGNOSTICS.text(violations)));
  return violations.some(isError);
}

export default withSourceOptions(
  command(
    "exec",
    "run an ELF executable or an assembly source on the reference",
    "exec project.eld --root ..",
    "exec fir.asm --trace --stats",
  )
    .argument("<file>", "an ELF executable or assembly source")
    .option("--root <folder>", "the program can reach only files under this folder (default: the current folder)")
    .option("--trace", "print each set and what it changed, on standard error")
    .option("--check", "check the programming rules along the executed path, and report on standard error")
    .option("--max-steps <sets>", "give up after this many sets; 0 for no limit", wholeNumber(0), DEFAULT_MAX_STEPS)
    .option(
      "--eonce <base>",
      "put the debug unit's registers at this address, such as 0xeffe00 for an MSC8101",
      wholeNumber(0),
    )
    .option("--scid <number>", "with --eonce, the core's identity in ESR (default: 0x21)", wholeNumber(0))
    .option("--stats", "print the counts of sets, instructions and cycles, on standard error"),
).action(async (file: string, flags: Flags) => {
  const image = showingErrors(() => readImage(file, assembleOptionsOf(flags)));
  const log = new LineWriter(processStreams.error);
  const observers: Observer[] = flags.trace
    ? [new Tracer(Labels.of(image), log.add, () => !unread.has(Descriptor.error))]
    : [];
  // The rules take a while to load.
  const checker = flags.check ? (await import("../reference/rules/files.js")).runChecker(file, image) : undefined;
  if (checker) observers.push(checker);
  const { core, status, failure } = execute(image, {
    root: flags.root,
    eonce: wiringOf(flags),
    maxSteps: flags.maxSteps || Number.POSITIVE_INFINITY,
    streams: streamsAfter(log, flags.maxSteps === 0),
    observers,
    warn(message) {
      log.add(`sc140: warning: ${message}`);
      log.flush();
    },
  });
  if (flags.stats) {
    log.add(
      [counted(core.sets, "set"), counted(core.instructions, "instruction"), counted(core.cycles, "cycle")].join(", "),
    );
  }
  const verdict = verdictOf(image, core);
  if (verdict) log.add(verdict.text);
  log.flush();
  const hasErrors = checker !== undefined && (await showViolations(checker.violations()));
  if (failure) throw new InputError(failure);
  process.exitCode = status & STATUS_MASK || (hasErrors || verdict?.passed === false ? Exit.failed : Exit.ok);
});
