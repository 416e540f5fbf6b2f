// The entry of a thread that makes cases for `run`. It is given the seed, and answers each group's id with its pack.
import { workerData } from "node:worker_threads";
import type { CaseGroup } from "../generator/contract/case.js";
import { selectGroups } from "../generator/select.js";
import { Packer } from "../suites/supply/packer.js";
import { answerMaker } from "../suites/supply/thread.js";

const packer = new Packer(workerData);
const groups = new Map(selectGroups().map((group) => [group.id, group]));
answerMaker((id) => {
  const pack = packer.packOf(groups.get(id) as CaseGroup);
  return packer.cache?.has(id) ? undefined : pack;
});
