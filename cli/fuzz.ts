import { randomInt } from "node:crypto";
import { FUZZ_KINDS } from "../generator/fuzz/kinds.js";
import { referenceAdapter } from "../suites/adapters/reference.js";
import { DEFAULT_FUZZ_CASES, type FuzzOptions, fuzzJob } from "../suites/fuzz/fuzz.js";
import { command, wholeNumber } from "./command.js";
import { jobsOption, outOption, type SessionFlags, seconds, withSession } from "./options.js";
import { perform } from "./perform.js";

const RANDOM_SEEDS = 2 ** 31;

export default withSession(
  command(
    "fuzz",
    "Try random cases on an implementation, and shrink each failure",
    "fuzz --adapter ./mysim --time 60",
    "fuzz --adapter ./mysim --seed 7 --cases 100000",
  ),
)
  .option("--seed <n>", "the same seed gives the same run (default: a new one, shown in the summary)", wholeNumber(0))
  .option(
    "--cases <n>",
    `stop after this many cases (default: ${DEFAULT_FUZZ_CASES}, unless --time is given)`,
    wholeNumber(1),
  )
  .option("--time <seconds>", "stop after this long", seconds)
  .option(
    "--kind <list>",
    `some of ${Object.keys(FUZZ_KINDS).join(", ")}, separated by commas (default: all that the adapter supports)`,
    (text) => text.split(","),
  )
  .addOption(outOption())
  .addOption(jobsOption())
  .option("--baseline <file>", "known failures, from a run or from fuzzing with any seed; only others fail the run")
  .action((flags: SessionFlags & Partial<FuzzOptions> & { kind?: string[] }) =>
    perform(
      fuzzJob({ ...flags, seed: flags.seed ?? randomInt(RANDOM_SEEDS), kinds: flags.kind }),
      flags,
      referenceAdapter,
    ),
  );
