import { referenceAdapter } from "../suites/adapters/reference.js";
import { replayJob } from "../suites/jobs.js";
import { refuseToOverwriteCases } from "../suites/read.js";
import { shrunkJob } from "../suites/shrink/replay.js";
import { command } from "./command.js";
import { filterOption, type SessionFlags, withSession } from "./options.js";
import { perform } from "./perform.js";

export default withSession(
  command("replay", "Run saved cases again", "replay sc140-out/results.jsonl --adapter ./mysim"),
)
  .argument("<file>", "a results file, a file of cases, or a folder of them")
  .addOption(filterOption())
  .option("--shrunk", "run the cases as findings show them: shrunk, or after an earlier case that they need")
  .option("--out <dir>", "also write results and reports into this folder")
  .action((file: string, flags: SessionFlags & { filter?: string[]; shrunk?: boolean }) => {
    if (flags.out !== undefined) refuseToOverwriteCases(file, flags.out);
    return perform((flags.shrunk ? shrunkJob : replayJob)(file, flags.filter), flags, referenceAdapter);
  });
