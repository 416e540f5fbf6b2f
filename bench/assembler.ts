// The assembler's cost, as ratios in one run: node dist/bench/assembler.js
import { assemble } from "../reference/assembler/assemble.js";
import { encodeSet } from "../reference/encoding/encode.js";
import { parseSet } from "../reference/syntax/resolve.js";
import { formatCount } from "../support/text.js";

const CALLS = 70_000;
const [SHORT, LONG] = [10_000, 100_000];
const ROUNDS = 3;
const BRANCH_REACH = 20;

function leastSeconds(work: () => void): number {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  });
  return Math.min(...times);
}

/** Every line has a label, and every third one a forward branch. */
function programSeconds(count: number): number {
  const bodies = ["add d0,d1,d2", "move.w (r0)+,d3"];
  const lines = Array.from(
    { length: count },
    (_, n) => `at${n} ${bodies[n % (bodies.length + 1)] ?? `bt at${(n + BRANCH_REACH) % count}`}`,
  );
  const source = lines.join("\n");
  return leastSeconds(() => assemble(source));
}

const microseconds = (call: () => void): number =>
  (leastSeconds(() => {
    for (let done = 0; done < CALLS; done++) call();
  }) /
    CALLS) *
  1e6;

const LINE = " add d0,d1,d2";
const [whole, bare] = [microseconds(() => assemble(LINE)), microseconds(() => encodeSet(parseSet(LINE, 0), 0))];
console.log(
  `One line: ${whole.toFixed(1)} µs, ${(whole / bare).toFixed(2)} times the ${bare.toFixed(1)} µs of parsing and encoding alone`,
);

const [short, long] = [programSeconds(SHORT), programSeconds(LONG)];
console.log(
  `${formatCount(LONG)} lines: ${long.toFixed(2)} s, ${(long / short).toFixed(1)} times as long as ${formatCount(SHORT)}`,
);
