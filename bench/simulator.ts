// A whole run against a simulator, against that simulator alone on the same requests. It needs sh and cc.
//   node dist/bench/simulator.js "./mysim"
// The row for replay.c, which only repeats the simulator's replies, is the harness's own cost.
import { join } from "node:path";
import { joinCommand } from "../support/command-words.js";
import { packageFile } from "../support/package.js";
import { table } from "../support/text.js";
import { MAIN, mediansOf, ratioRows, scratch, secondsOf } from "./processes.js";

const ROUNDS = 3;

const [simulator] = process.argv.slice(2);
if (!simulator) throw new Error("give the command of a simulator that passes");
const folder = scratch();
const [requests, replies, replay] = ["requests", "replies", "replay"].map((name) => join(folder, name)) as [
  string,
  string,
  string,
];

const run = (adapter: string, jobs = 1): number =>
  secondsOf([process.execPath, MAIN, "run", "--adapter", adapter, "--jobs", `${jobs}`, "--out", join(folder, "out")]);

secondsOf(["cc", "-O2", "-o", replay, packageFile("bench/replay.c")]);
// This run also fills the cache of cases.
run(joinCommand(["sh", "-c", `tee "$0" | ${simulator} | tee "$1"`, requests, replies]));
const works = {
  "the simulator alone": () => secondsOf(["sh", "-c", `${simulator} < "$0"`, requests]),
  run: () => run(simulator),
  "run --jobs 2": () => run(simulator, 2),
  "run against replay.c": () => run(joinCommand([replay, replies])),
};
console.log(table([["", "seconds", "times the simulator"], ...ratioRows(mediansOf(works, ROUNDS))]).join("\n"));
