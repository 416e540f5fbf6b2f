// The default fuzz through a child process, against that of another build. Each talks to its own `serve`.
//   node dist/bench/child-fuzz.js OTHER/dist/cli/main.js
import { DEFAULT_FUZZ_CASES } from "../suites/fuzz/fuzz.js";
import { joinCommand } from "../support/command-words.js";
import { table } from "../support/text.js";
import { perSecond } from "./measure.js";
import { MAIN, mediansOf, scratch, secondsOf } from "./processes.js";

const ROUNDS = 3;

const [other] = process.argv.slice(2);
if (!other) throw new Error("give the main.js of another build");
const folder = scratch();

const fuzzWith = (main: string) => (): number => {
  const adapter = joinCommand([process.execPath, main, "serve"]);
  return secondsOf([process.execPath, main, "fuzz", "--seed", "1", "--adapter", adapter, "--out", folder]);
};

const times = mediansOf({ "the other build": fuzzWith(other), "this build": fuzzWith(MAIN) }, ROUNDS);
const rows = times.map(([name, seconds]) => [
  name,
  seconds.toFixed(1),
  perSecond(DEFAULT_FUZZ_CASES / seconds),
  ((times[0]?.[1] ?? 0) / seconds).toFixed(2),
]);
console.log(table([["", "seconds", "cases a second", "times as many"], ...rows]).join("\n"));
