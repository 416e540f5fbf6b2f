// `sc140 exec` on compiled code, as a whole process, against another simulator that runs ELF files:
//   node dist/bench/compiled.js FILE.eld [PEER [ARGUMENT...]]
// FILE.eld is any executable with the vendor's run-time library. Its main is replaced by a loop over the library's
// division and soft-float routines. The peer gets the file as its last argument.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { assemble } from "../reference/assembler/assemble.js";
import { readElf } from "../reference/elf/read.js";
import { execute } from "../reference/host/execute.js";
import type { Command } from "../support/command-words.js";
import { InputError, readBytes } from "../support/input.js";
import { formatCount, table } from "../support/text.js";
import { millions } from "./measure.js";
import { MAIN, mediansOf, scratch, secondsOf } from "./processes.js";

const SETS = 21_000_000;
const SAMPLE_ROUNDS = 1000;
const ROUNDS = 15;
const ROUTINES = [
  "___QFAdd",
  "___QFMul",
  "___QFSub",
  "___QFDiv",
  "___QFCmplt",
  "___div32",
  "___udiv32",
  "___QInt32sToFloat",
];

/** D6 runs through random numbers, which give floats of like size. D7 folds the results, and gives the exit status. */
const driverOf = (rounds: number): string => `
        move.l #${rounds},r6
        move.w #1,d6
        move.w #0,d7
next    ${ROUTINES.map((routine) => `jsr draw\n jsr ${routine}\n eor d0,d7`).join("\n ")}
        deceqa r6
        bf next
        zxt.b d7,d0
        rts
draw    impy.w #25173,d6
        addnc.w #13849,d6,d6
        extractu #26,#0,d6,d0
        extractu #26,#2,d6,d1
        bmset #$4000,d0.h
        bmset #$4100,d1.h
        rts`;

/** The same file with another main. */
function withDriver(path: string, rounds: number): Buffer {
  const bytes = readBytes(path);
  const { symbols, segments, endian } = readElf(bytes, path);
  const missing = ["_main", ...ROUTINES].find((name) => !symbols.has(name));
  if (missing) throw new InputError(`${path} has no ${missing}`);
  const address = symbols.get("_main") as number;
  const defines = new Map(ROUTINES.map((name) => [name, symbols.get(name) as number]));
  const [driver] = assemble(driverOf(rounds), { address, endian, defines }).segments;
  const text = segments.find((segment) => address >= segment.address && address < segment.address + segment.size);
  // A segment is a view of the file's bytes.
  if (driver && text) text.bytes.set(driver.bytes, address - text.address);
  return bytes;
}

const [path, ...peer] = process.argv.slice(2);
if (path === undefined) {
  console.error("Usage: node dist/bench/compiled.js FILE.eld [PEER [ARGUMENT...]]");
  process.exit(2);
}
const ran = (bytes: Buffer) => execute(readElf(bytes, path));
const program = withDriver(path, Math.round((SETS * SAMPLE_ROUNDS) / ran(withDriver(path, SAMPLE_ROUNDS)).core.sets));
const { core, status } = ran(program);

const file = join(scratch(), "compiled.eld");
writeFileSync(file, program);

const running = (command: Command) => (): number => secondsOf([...command, file], {}, status);
const [first, ...words] = peer;
const works = {
  "sc140 exec": running([process.execPath, MAIN, "exec"]),
  ...(first && { "the peer": running([first, ...words]) }),
};
const times = mediansOf(works, ROUNDS);
const rows = times.map(([name, seconds]) => [
  name,
  millions(core.sets / seconds),
  first ? ((times[1]?.[1] ?? 0) / seconds).toFixed(2) : "",
]);
console.log(table([[`${formatCount(core.sets)} sets`, "million sets a second", "of the peer"], ...rows]).join("\n"));
