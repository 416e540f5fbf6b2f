// Sets a second on compiled code, from a cold start: the division and soft-float routines in a vendor executable.
//   node dist/bench/compiled.js FILE.eld

import { type Exercise, exerciseRoutines } from "../crosscheck/routines.js";
import { readElf } from "../reference/elf/read.js";
import { readBytes } from "../support/input.js";
import { table } from "../support/text.js";
import { millions } from "./measure.js";
import { peerRate } from "./peer.js";

const [path] = process.argv.slice(2);
const exercises = path === undefined ? [] : exerciseRoutines(readElf(readBytes(path), path));
if (exercises.length === 0) {
  console.error("Usage: node dist/bench/compiled.js FILE.eld, an executable with the vendor's run-time library");
  process.exit(2);
}
const peer = await peerRate();

function rowOf(name: string, some: readonly Exercise[]): string[] {
  const total = (field: "sets" | "instructions" | "seconds"): number =>
    some.reduce((sum, each) => sum + each[field], 0);
  const [sets, instructions] = [total("sets") / total("seconds"), total("instructions") / total("seconds")];
  return [name, millions(sets), millions(instructions), (instructions / peer).toFixed(2)];
}

const rows = [
  ["routine", "million sets a second", "instructions", "of avr8js"],
  ...exercises.map((each) => rowOf(each.name, [each])),
  rowOf("all", exercises),
];
console.log(table(rows).join("\n"));
