// The command's start, against Node's own:
//   node dist/bench/start.js
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { table } from "../support/text.js";
import { MAIN, mediansOf, ratioRows, scratch, secondsOf } from "./processes.js";

const ROUNDS = 21;

const source = join(scratch(), "one.asm");
writeFileSync(source, " add d0,d1,d2\n");
const node =
  (...args: string[]) =>
  (): number =>
    secondsOf([process.execPath, ...args]);
const works = {
  "node -e 0": node("-e", "0"),
  "sc140 --help": node(MAIN, "--help"),
  "sc140 asm, of one line": node(MAIN, "asm", source),
  "sc140 run --help": node(MAIN, "run", "--help"),
};
console.log(table([["", "seconds", "times Node"], ...ratioRows(mediansOf(works, ROUNDS))]).join("\n"));
