// Shows that checking takes time in proportion to the input, and what it adds to assembling and to running:
//   node dist/bench/check.js
import { assemble } from "../reference/assembler/assemble.js";
import { load } from "../reference/host/load.js";
import { attachChecker, checkSets, checkSource } from "../reference/rules/check.js";
import { parseSet } from "../reference/syntax/resolve.js";
import { formatCount } from "../support/text.js";

const SIZES = [25_000, 50_000, 100_000, 200_000];
const REPEATS = 500_000;
const FULL_SET = "mac d0,d1,d2  add d3,d4,d5  move.l (r0)+,d6  adda #4,r1";

/** Nested loops, a branch and a call. The move into R2 breaks A.2, so that reporting is timed too. */
const routine = (n: number): string[] => [
  ` dosetup0 outer${n}`,
  " doen0 #8",
  " move.w #64,r2",
  " move.w (r2),d7",
  " loopstart0",
  `outer${n}: doensh1 #16`,
  " clr d2",
  " loopstart1",
  ` ${FULL_SET}`,
  " loopend1",
  " tsteq d2",
  ` bt next${n}`,
  " ift inc d3  iff inc d4",
  `next${n}: moves.f d2,(r3)+`,
  " inc d0",
  " inc d1",
  " inc d5",
  " loopend0",
  " jsr external",
  " rts",
];

/** Processor time, which other work on the machine does not add to. */
function seconds(work: () => unknown): number {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const sourceOf = (lines: number): string =>
  Array.from({ length: lines / routine(0).length }, (_, n) => routine(n).join("\n")).join("\n");

checkSource(sourceOf(SIZES[0] ?? 0));
for (const lines of SIZES) {
  const source = sourceOf(lines);
  const assembling = seconds(() => assemble(source, { tolerant: true }));
  let found = 0;
  const checking = seconds(() => {
    found = checkSource(source).length;
  });
  const each = `${((checking / lines) * 1e6).toFixed(1)} µs a line`;
  const ratio = `${(checking / assembling).toFixed(1)} times assembling`;
  console.log(
    `${formatCount(lines)} lines: ${checking.toFixed(2)} s, ${each}, ${ratio}, ${formatCount(found)} violations`,
  );
}

const set = [parseSet(FULL_SET, 0)];
const single = seconds(() => {
  for (let count = 0; count < REPEATS; count++) checkSets(set);
});
console.log(`one set of four instructions: ${((single / REPEATS) * 1e6).toFixed(1)} µs`);

const endless = assemble(`start: doensh0 #100\n nop\n loopstart0\n ${FULL_SET}\n loopend0\n bra start`);
const [plain, watched] = [load(endless), load(endless)];
attachChecker(watched);
const [unchecked, checked] = [seconds(() => plain.run(REPEATS)), seconds(() => watched.run(REPEATS))];
console.log(
  `a checked run: ${((checked / REPEATS) * 1e6).toFixed(2)} µs a set, ${(checked / unchecked).toFixed(1)} times a plain one`,
);
