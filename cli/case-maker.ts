// The entry of the thread that makes cases for `run`. It is given the seed, and answers each group's id with its pack.
import { parentPort, workerData } from "node:worker_threads";
import type { CaseGroup } from "../generator/contract/case.js";
import { selectGroups } from "../generator/select.js";
import { Packer } from "../suites/supply/packer.js";

const packer = new Packer(workerData);
const groups = new Map(selectGroups().map((group) => [group.id, group]));
parentPort?.on("message", (id: string) => parentPort?.postMessage(packer.packOf(groups.get(id) as CaseGroup)));
