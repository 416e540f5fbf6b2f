import { citation } from "./evidence.js";
import { cell, readTable } from "./table.js";

/** The pages that describe a feature of cases, for those features that are no one instruction. */
export const loadTopics = (directory: string): Map<string, string> =>
  new Map(
    readTable(directory, "topics.csv", { features: cell.phrases, ...citation }).flatMap(({ features, page }) =>
      features.map((feature) => [feature, page]),
    ),
  );
