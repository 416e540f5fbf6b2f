import { expect, test } from "vitest";
import { assemble } from "../../reference/assembler/assemble.js";
import type { Core } from "../../reference/core/core.js";
import { C, T } from "../../reference/core/flags.js";
import { Vector } from "../../reference/core/sequencer.js";
import { Execution } from "../../reference/host/execute.js";
import { intercept } from "../../support/intercept.js";
import type { Adapter } from "../adapters/adapter.js";
import { DirectConnection } from "../adapters/direct.js";
import { referenceAdapter } from "../adapters/reference.js";
import { type Limits, withLimits } from "../fit/limits.js";
import { around } from "../mutants/mutant.js";
import { tryCase } from "../runner.js";
import { type CompareOptions, Comparison } from "./compare.js";
import { changed, flipping, sourceOf } from "./fixtures/faulty.js";

const STACK = "move.l #$8000,r7|nop|tfra r7,sp";
const loop = (passes: number, body: string) =>
  `dosetup0 top|doen0 #${passes}|nop|nop|loopstart0|top: nop|${body}|nop|nop|nop|loopend0`;

async function compare(code: string, adapter: Adapter, options: Partial<CompareOptions> & Limits = {}) {
  let printed = "";
  const output = (bytes: Uint8Array) => {
    printed += Buffer.from(bytes);
  };
  const execution = new Execution(assemble(sourceOf(code)), { streams: { input: () => 0, output, error: output } });
  const connection = new DirectConnection(adapter);
  Object.assign(connection.hello, withLimits(connection.hello, options));
  const comparison = new Comparison(execution, connection, {
    maxSteps: 1e6,
    lockstep: 0,
    afresh: connection,
    ...options,
  });
  await comparison.run();
  const { failure, notes } = comparison;
  if (failure?.repeats) {
    expect((await tryCase(connection, failure.short!)).outcome).toBe(failure.verdict.outcome);
    expect((await tryCase(new DirectConnection(referenceAdapter()), failure.short!)).outcome).toBe("passed");
  }
  return { ...comparison, ...failure?.divergence, points: notes.flatMap(({ points }) => points), printed };
}

const flippingStatus = (mnemonic: string, bit: number) => (core: Core) =>
  around(core, mnemonic, (run) => {
    run();
    core.registers.sr.next ^= bit;
  });
const spoiling = (core: Core, source: number) =>
  around(core, "NEG", (run, [n]) => {
    run();
    if (n.value === source) n.next = 0;
  });

test("the reference agrees with itself, cycles too, wherever the stretches are cut", async () => {
  const code = `${STACK}|move.w #$400,r0|${loop(30, "jsr f|move.l d0,(r0)+")}|stop|f: inc d0|rts`;
  for (const stretch of [1, 7, 1000])
    expect(await compare(code, referenceAdapter(), { stretch })).toMatchObject({
      failure: undefined,
      stopped: undefined,
      done: 249,
      points: [],
    });
});

test("a wrong value counts though the program never uses it", async () => {
  const code = `${loop(20, "inc d0|tfr d0,d1|neg d1|clr d1")}|stop`;
  expect((await compare(code, flipping("NEG"))).set).toMatchObject({ step: 8, text: "neg d1" });
  const seventh = flipping("NEG", (_, source) => source === 7);
  expect((await compare(code, seventh, { lockstep: 100 })).set?.step).toBe(8 + 6 * 8);
});

test("a fault of hot code is saved with the history that it needs, across the end of a stretch", async () => {
  const code = `${loop(200, "inc d0")}|clr d1|${loop(40, "neg d1").replaceAll("top", "hot")}|stop`;
  const found = await compare(
    code,
    flipping("NEG", (run) => run === 20),
    { stretch: 1060 },
  );
  expect([found.set?.step, found.needs]).toEqual([1004 + 1 + 4 + 19 * 5 + 2, 19 * 5]);
});

test("the reference serves host calls, and the adapter sees what they wrote", async () => {
  const code = `${STACK}|move.l #block,r0|move.l r0,(sp)|move.w #4,d0|move.l d0,(sp+4)|adda #8,sp|jsr ___syscall
    |move.l block,d1|neg d1|stop|___syscall: rts|align 4|block: dcl 0,2,text,1|text: dcb 'hi'`;
  const found = await compare(code, flipping("NEG"));
  expect(found.printed).toBe("hi");
  expect(found.differences).toMatchObject([{ field: "d1", expected: "fffffffffe" }]);
});

test("a wrong byte is found among many right ones, and so is a stray one", async () => {
  const code = `move.w #$400,r0|${loop(9, "inc d0|move.l d0,(r0)+")}|stop`;
  for (const stray of [0, 0x4000]) {
    const spoils = (core: Core) =>
      intercept(core.memory, "write", (write) => (address, width, value) => {
        write(address, width, value);
        if (value === 7) write(address + stray, 1, 1);
      });
    const { set, differences } = await compare(code, changed(spoils));
    expect([set?.step, differences?.[0]?.field]).toEqual([5 + 6 * 6 + 3, `[0000${stray ? 44 : "04"}18+1]`]);
  }
});

test("a doubtful difference is noted once, and hides no firm one", async () => {
  const adapter = changed((core) => {
    flippingStatus("MAC", C)(core);
    spoiling(core, 11);
  });
  const code = `${loop(14, "mac d4,d5,d6|inc d0|tfr d0,d1|neg d1|add d1,d2,d2|mac d4,d5,d6")}|stop`;
  expect(await compare(code, adapter)).toMatchObject({ points: ["carry-kept"], set: { step: 4 + 10 * 10 + 5 } });
  expect(await compare(code, adapter, { strict: true })).toMatchObject({ points: [], set: { step: 6 } });
});

test("it goes on past a doubtful difference that changes the path", async () => {
  const adapter = changed((core) => {
    flippingStatus("MPY", T)(core);
    spoiling(core, 11);
  });
  const body = "mpy d4,d5,d6|bt over|inc d0|over: tfr d0,d1|neg d1|add d1,d2,d2";
  const found = await compare(`${loop(14, body)}|stop`, adapter);
  expect(found).toMatchObject({ points: ["true-kept"], set: { step: 4 + 10 * 10 + 6 } });
});

test("a point on which the adapter agrees excuses nothing, in the saved case either", async () => {
  const code = `${loop(30, "mpy d4,d5,d6|bt over|neg d1|over: nop")}|stop`;
  const found = await compare(
    code,
    flipping("NEG", (run) => run === 20),
  );
  expect(found).toMatchObject({ points: [], failure: { verdict: { outcome: "failed" } }, needs: 19 * 8 });
});

test("an exception may come late, but not between a jump and its slot", async () => {
  const code = `move.l #$1000,vba|${STACK}|move.l #$00f40000,sr|nop|nop|move.l #$7fffffff,d1|asll #8,d1|add d1,d1,d2|nop|nop|nop
    |brad over|add #2,d0|add #20,d0|over: dup 30|nop|endm|stop|org $1100|nop|nop|nop|inc d3|rte`;
  const late = changed(({ sequencer }) => intercept(sequencer, "raise", (raise) => (vector) => raise(vector, 9)));
  expect(await compare(code, late)).toMatchObject({ failure: undefined, points: ["imprecise-exception"] });
  const splitting = changed((core) =>
    around(core, "BRAD", (run) => (core.sequencer.pending ? core.sequencer.raise(Vector.overflow, 0) : run())),
  );
  expect((await compare(code, splitting)).differences).toContainEqual(expect.objectContaining({ standing: "firm" }));
});

test("ignored state is left out, with what is computed from it", async () => {
  const adapter = changed(flippingStatus("ADD", C));
  expect((await compare(`${loop(9, "inc d0|rol d1")}|stop`, adapter, { ignore: ["SR.C"] })).failure).toBeUndefined();
  expect((await compare(`${loop(9, "inc d0|rol d1")}|stop`, adapter)).failure).toBeDefined();
});

test("requests keep to the adapter's memory, and a program that does not is stopped", async () => {
  const reference = referenceAdapter();
  const execute: Adapter["execute"] = (request) =>
    request.memory.some(({ address, bytes }) => Number.parseInt(address, 16) + bytes.length / 2 > 0x206)
      ? { error: "out of range" }
      : reference.execute(request);
  const memory = [{ address: "0", length: 0x206 }];
  const found = await compare(
    `move.w #$200,r0|${loop(9, "move.w d0,(r0)+")}|stop`,
    { ...reference, execute },
    { memory },
  );
  expect(found.failure).toBeUndefined();
  expect(found.stopped).toMatch(/address \$00000206, which is outside the adapter's memory/);
});

test("sets that the adapter does not support are named, and the rest is compared", async () => {
  const core = changed((each) => {
    spoiling(each, 7);
    around(each, "ABS", () => {
      throw new Error();
    });
  });
  const execute: Adapter["execute"] = (request) => {
    try {
      return core.execute!(request);
    } catch {
      return { unsupported: "no ABS" };
    }
  };
  const found = await compare(`${loop(9, "abs d3|inc d0|tfr d0,d1|neg d1")}|stop`, { ...core, execute });
  expect([...found.skips]).toMatchObject([["no ABS", { set: { step: 6, text: "abs d3" } }]]);
  expect(found.set?.step).toBe(4 + 6 * 8 + 5);
});

test("all that comes before illegal words, or the limit of steps, is compared", async () => {
  const late = flipping("NEG", (run) => run === 3);
  expect((await compare(`${loop(3, "neg d1")}|dc $9030,$9030`, late)).set?.step).toBe(16);
  expect((await compare("nop|nop", referenceAdapter())).stopped).toMatch(/where nothing was loaded/);
  expect(await compare("top: neg d1|brad top|nop", late, { maxSteps: 8 })).toMatchObject({ set: { step: 7 } });
});

test("a difference that a new process does not show is marked so", async () => {
  const stale = changed((core) => intercept(core.stack, "unwind", (unwind) => (sp) => unwind(sp, false) + 2));
  const afresh = new DirectConnection(referenceAdapter());
  const { failure } = await compare(`${STACK}|jsr f|nop|stop|f: rts`, stale, { afresh });
  expect(failure).toMatchObject({ repeats: false, divergence: { set: { text: "rts" } } });
});
