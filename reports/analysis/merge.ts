import { statSync } from "node:fs";
import { filesIn, RESULTS_FILE, readResults } from "../../suites/read.js";
import { MOST_SHARDS, type RunRecord } from "../../suites/results.js";
import { InputError } from "../../support/input.js";
import { brief } from "../../support/text.js";
import { nameOf } from "../formats/phrases.js";
import type { Column } from "./comparison.js";
import { KnownFailures } from "./known-failures.js";
import { Tally } from "./tally.js";

// Decides which results files are parts of one run, and adds each run up.

const MOST_RUNS = 32;
const LONGEST_SLUG = 40;

interface Part {
  readonly file: string;
  readonly run: RunRecord;
}
type Parts = [Part, ...Part[]];

export interface MergedRun extends Column {
  readonly files: readonly string[];
  readonly failures: KnownFailures;
}

function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isFile()) return [path];
  // Each is read twice, and replay commands name it.
  if (!stats.isDirectory()) throw new InputError(`${path} is neither a file nor a folder: save the results first`);
  const files = filesIn(path);
  if (files.length === 0) throw new InputError(`${path} holds no ${RESULTS_FILE}`);
  return files;
}

function partIn(file: string): Part {
  const [first] = readResults(file);
  const run = first as RunRecord;
  if (run.shard && !(run.shard.index >= 1 && run.shard.index <= run.shard.count && run.shard.count <= MOST_SHARDS))
    throw new InputError(`${file}: there can be no shard ${run.shard.index}/${run.shard.count}`);
  return { file, run };
}

/** What the parts of one run agree on. */
const SHARED: Readonly<Record<string, (run: RunRecord) => unknown>> = {
  "suite versions": ({ suiteVersion }) => suiteVersion,
  seeds: ({ seed }) => seed,
  filters: ({ filter }) => filter.toSorted(),
  "settings of --strict": ({ strict }) => strict,
  "ignored state": ({ implementation }) => implementation.ignore?.toSorted() ?? [],
  memory: ({ implementation }) => implementation.memory ?? [],
};
const SHARED_BY_SHARDS: typeof SHARED = {
  ...SHARED,
  suites: ({ suites }) => suites,
  "numbers of shards": ({ shard }) => shard?.count,
};

function disagreement(a: RunRecord, b: RunRecord, facts: typeof SHARED): string | undefined {
  for (const [name, read] of Object.entries(facts)) {
    const [one, other] = [a, b].map((run) => JSON.stringify(read(run)));
    if (one !== other) return `different ${name}, ${one} and ${other}`;
  }
  return undefined;
}

/** Whether a file adds to a run: as another shard, or as other suites of the same run. Shards that do not fit are refused. */
function addsTo(parts: Parts, { file, run }: Part): boolean {
  const [{ file: firstFile, run: first }] = parts;
  const [a, b] = [first.implementation, run.implementation];
  if (a.name !== b.name || a.version !== b.version) return false;
  if (run.shard && first.shard) {
    const problem = disagreement(first, run, SHARED_BY_SHARDS);
    if (problem) throw new InputError(`${firstFile} and ${file} are not shards of one run: they have ${problem}`);
    const twin = parts.find((part) => part.run.shard?.index === run.shard?.index);
    if (twin)
      throw new InputError(`shard ${run.shard.index}/${run.shard.count} is given twice: ${twin.file} and ${file}`);
    return true;
  }
  const twin = parts.find((part) => JSON.stringify(part.run) === JSON.stringify(run));
  if (twin) throw new InputError(`one run is given twice: ${twin.file} and ${file}`);
  const isPlain = ({ command, shard }: RunRecord): boolean => command === "run" && !shard;
  const overlaps = parts.some((part) => part.run.suites.some((suite) => run.suites.includes(suite)));
  return isPlain(first) && isPlain(run) && !overlaps && !disagreement(first, run, SHARED);
}

function runsAmong(parts: readonly Part[]): Parts[] {
  const runs: Parts[] = [];
  for (const part of parts) {
    // Every run is asked, since any of them may have this file already.
    const [own] = runs.filter((run) => addsTo(run, part));
    if (own) own.push(part);
    else runs.push([part]);
  }
  if (runs.length > MOST_RUNS)
    throw new InputError(`these are ${runs.length} separate runs, and a report compares at most ${MOST_RUNS}`);
  return runs;
}

function addUp(parts: Parts): Pick<MergedRun, "files" | "summary" | "failures"> {
  const tally = new Tally();
  const failures = new KnownFailures(parts[0].run.strict);
  const files = parts.map(({ file }) => file);
  for (const file of files) {
    const count = tally.sinkFor(file);
    for (const record of readResults(file)) {
      count(record);
      failures.add(record);
    }
  }
  const [{ run }] = parts;
  if (run.command === "fuzz") failures.addRandom(tally.findings.group(run).groups);
  return { files, summary: tally.summary(), failures };
}

const slugOf = (name: string): string =>
  (name.toLowerCase().match(/[a-z\d]+/g) ?? ["run"]).join("-").slice(0, LONGEST_SLUG);

/** The runs in some results files and folders. No case is counted twice in one: a second run of it stays apart. */
export function mergeResults(paths: readonly string[]): MergedRun[] {
  const runs = runsAmong(paths.flatMap(filesAt).map(partIn));
  const names = runs.map(([{ run }]) => nameOf(run));
  return runs.map((parts, index) => {
    const [{ run, file }] = parts;
    const name = nameOf(run);
    const isShared = names.indexOf(name) !== names.lastIndexOf(name);
    const label = isShared ? `${name} (${index + 1}: ${run.command} in ${brief(file)})` : name;
    return { label, folder: `${index + 1}-${slugOf(run.implementation.name)}`, ...addUp(parts) };
  });
}
