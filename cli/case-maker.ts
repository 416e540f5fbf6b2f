// The entry of the thread that makes cases for `run`. It is given the seed, and answers each group's id with its pack,
// or with nothing if that is in the cache now.
import { parentPort, workerData } from "node:worker_threads";
import type { CaseGroup } from "../generator/contract/case.js";
import { selectGroups } from "../generator/select.js";
import { Packer } from "../suites/supply/packer.js";

const packer = new Packer(workerData);
const groups = new Map(selectGroups().map((group) => [group.id, group]));
parentPort?.on("message", (id: string) => {
  const pack = packer.packOf(groups.get(id) as CaseGroup);
  if (packer.cache?.has(id)) return parentPort?.postMessage(undefined);
  // A small buffer shares its memory with others, and must be copied.
  parentPort?.postMessage(pack, pack.length === pack.buffer.byteLength ? [pack.buffer as ArrayBuffer] : []);
});
