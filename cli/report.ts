import { join } from "node:path";
import { mergeResults } from "../reports/analysis/merge.js";
import { colorsFor, pageLine, renderRuns } from "../reports/formats/terminal.js";
import { PAGE_FILE } from "../reports/html/anchor.js";
import { writeMergedReports } from "../reports/write.js";
import { command } from "./command.js";
import { exitStatusOf } from "./perform.js";

export default command(
  "report",
  "Render results files, merging the shards of a run and comparing separate runs",
  "report shard-1 shard-2 --out report",
  "report mysim/results.jsonl yoursim/results.jsonl --out comparison",
)
  .argument("<results...>", "results files, or folders that hold them")
  .requiredOption("--out <dir>", "the folder for the reports")
  .option("--verbose", "show every finding and every instruction")
  .action((paths: string[], { out, verbose }: { out: string; verbose?: boolean }) => {
    const runs = mergeResults(paths);
    writeMergedReports(runs, out);
    process.exitCode = Math.max(...runs.map(({ summary }) => exitStatusOf(summary)));
    process.stdout.write(renderRuns(runs, colorsFor(process.stdout), verbose) + pageLine(join(out, PAGE_FILE)));
  });
