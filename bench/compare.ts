// `compare` against the bare reference on one program of 20 million sets, and its memory at a tenth and at all of that:
//   node dist/bench/compare.js [ADAPTER]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { assemble } from "../reference/assembler/assemble.js";
import { execute } from "../reference/host/execute.js";
import { compareSession } from "../session/compare.js";
import { referenceCommand } from "../suites/adapters/connect.js";
import { KIB } from "../support/sizes.js";
import { formatCount, table } from "../support/text.js";
import { mebibytes, millions, rateOf } from "./measure.js";

const SETS = 20_000_000;
const adapter = process.argv[2] ?? referenceCommand();

/** Calls, loads and stores over a buffer, for ever. */
const program = assemble(`
        move.l #$8000,r7
        move.l #12345,d7
        tfra r7,sp
again:  dosetup0 sample
        doen0 #1000
        move.l #$100000,r0
        move.l #$100000,r1
        loopstart0
sample: move.l (r0)+,d1
        jsr mix
        add d1,d7,d7
        inc d3
        move.l d7,(r1)+
        nop
        loopend0
        bra again
mix:    mac d1,d7,d2
        asrr #3,d2
        eor d2,d1
        rts`);

const out = mkdtempSync(join(tmpdir(), "sc140-"));
const bare = await rateOf(() => execute(program, { maxSteps: SETS }).core.sets);
const rows = [["sets", "million a second", "of the reference alone", "peak memory"]];
for (const maxSteps of [SETS / 10, SETS]) {
  const rate = await rateOf(async () => {
    const { sets, failure, stopped } = await compareSession(program, { adapter, maxSteps, out });
    if (failure || stopped) throw new Error(stopped ?? `the adapter differs at set ${failure?.divergence.set.step}`);
    return sets;
  });
  rows.push([
    formatCount(maxSteps),
    millions(rate),
    (rate / bare).toFixed(2),
    mebibytes(process.resourceUsage().maxRSS * KIB),
  ]);
}
rmSync(out, { recursive: true });
console.log(table(rows).join("\n"));
