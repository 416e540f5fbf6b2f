// The entry of a thread that makes cases for `run`.
import { parentPort, workerData } from "node:worker_threads";
import { Packer } from "../suites/supply/packer.js";

const packer = new Packer(workerData);
parentPort?.on("message", (index: number) => parentPort?.postMessage(packer.packAt(index)));
