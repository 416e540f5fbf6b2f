// The entry of a thread that makes cases for `run`. It answers each group's id with its pack.
import { workerData } from "node:worker_threads";
import type { CaseGroup } from "../generator/contract/case.js";
import { selectGroups } from "../generator/select.js";
import { fittingPacker, packerFor } from "../suites/supply/packer.js";
import type { Task } from "../suites/supply/supply.js";
import { answerMaker } from "../suites/supply/thread.js";

const { seed, hello }: Task = workerData;
const packer = hello ? fittingPacker(packerFor(seed), seed, hello) : packerFor(seed);
const groups = new Map(selectGroups().map((group) => [group.id, group]));
answerMaker((id) => {
  const pack = packer.packOf(groups.get(id) as CaseGroup);
  return packer.cache?.has(id) ? undefined : pack;
});
