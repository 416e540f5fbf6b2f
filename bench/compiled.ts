// `sc140 exec` on compiled code, as a whole process, against another simulator that runs ELF files:
//   node dist/bench/compiled.js FILE.eld [PEER [ARGUMENT...]]
// FILE.eld is any executable with the vendor's run-time library. Its main is replaced by a loop over the library's
// division and soft-float routines. The peer gets the file as its last argument.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { assemble } from "../reference/assembler/assemble.js";
import { readElf } from "../reference/elf/read.js";
import { execute } from "../reference/host/execute.js";
import { InputError, readBytes } from "../support/input.js";
import { formatCount, table } from "../support/text.js";
import { bestRateOf, millions } from "./measure.js";

const SETS = 21_000_000;
const SAMPLE_ROUNDS = 1000;
const MAIN = fileURLToPath(new URL("../cli/main.js", import.meta.url));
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

const folder = mkdtempSync(join(tmpdir(), "sc140-bench-"));
const file = join(folder, "compiled.eld");
writeFileSync(file, program);

const rateOf = ([command = "", ...words]: readonly string[]): Promise<number> =>
  bestRateOf(() => {
    const ended = spawnSync(command, [...words, file], { stdio: "inherit" });
    if (ended.status !== status) throw new Error(`${command} ends with ${ended.error ?? ended.status}, not ${status}`);
    return core.sets;
  });

try {
  const ours = await rateOf([process.execPath, MAIN, "exec"]);
  const rows = [
    [`${formatCount(core.sets)} sets`, "million sets a second", "of the peer"],
    ["sc140 exec", millions(ours), ""],
  ];
  if (peer.length > 0) {
    const theirs = await rateOf(peer);
    rows[1]?.splice(-1, 1, (ours / theirs).toFixed(2));
    rows.push(["the peer", millions(theirs), "1.00"]);
  }
  console.log(table(rows).join("\n"));
} finally {
  rmSync(folder, { recursive: true });
}
