import { expect, test } from "vitest";
import { assemble } from "../../reference/assembler/assemble.js";
import { Machine } from "../../reference/machine.js";
import { hex32 } from "../../support/hex.js";
import type { Adapter } from "../adapters/adapter.js";
import { DirectConnection } from "../adapters/direct.js";
import { referenceAdapter } from "../adapters/reference.js";
import { tryCase } from "../runner.js";
import { flipping, sourceOf } from "./fixtures/faulty.js";
import { locate } from "./locate.js";
import { rerun } from "./rerun.js";
import { caseFor } from "./short-case.js";

/** The case runs up to the STOP that follows the code. */
async function search(code: string, adapter: Adapter) {
  const program = assemble(sourceOf(`${code}|stop`), { address: 0x1000 });
  const steps = new Machine().load(program).run(1e6).stats.sets - 1;
  const memory = program.segments.map(({ address, bytes }) => ({
    address: hex32(address),
    bytes: Buffer.from(bytes).toString("hex"),
  }));
  const heading = { id: "programs/test/1", suite: "programs", subject: "test", page: "" } as const;
  const whole = caseFor(heading, { op: "execute", endian: "big", steps, registers: { pc: "1000" }, memory })!;
  const connection = new DirectConnection(adapter);
  const verdict = await tryCase(connection, whole);
  let asked = 0;
  const found = (await locate(whole, verdict, (part) => {
    asked++;
    expect(rerun(part.request), "nothing is pending at its end").toBeDefined();
    if (asked === 1) {
      const { inputs, features, bins } = caseFor(heading, part.request)!;
      expect(part, "it is described as the case that it is").toMatchObject({ inputs, features, bins });
    }
    return tryCase(connection, part);
  }))!;
  expect((await tryCase(connection, found.short)).outcome).toBe(verdict.outcome);
  expect((await tryCase(new DirectConnection(referenceAdapter()), found.short)).outcome).toBe("passed");
  return { ...found.divergence, short: found.short, asked };
}

test("names the set, what it depends on and what differs", async () => {
  const found = await search(
    "move.w #$200,r0|move.w #5,d1|move.w #7,d5|move.l d1,(r0)|clr d1|move.l (r0),d2|neg d2|add d2,d2,d3",
    flipping("NEG"),
  );
  expect(found.set).toMatchObject({ step: 7, text: "neg d2" });
  expect(found.differences).toEqual([{ field: "d2", expected: "fffffffffb", actual: "fffffffffa", standing: "firm" }]);
  expect(found.earlier.map(({ step, gives }) => [step, gives])).toEqual([
    [1, ["r0"]],
    [4, ["[00000200+4]"]],
    [6, ["d2"]],
  ]);
  expect([found.needs, found.short.request.steps, found.short.source]).toEqual([0, 1, "neg d2"]);
});

test("a mode is a dependency", async () => {
  const { earlier } = await search("bmset #4,sr.l|nop|nop|neg d2", flipping("NEG"));
  expect(earlier).toMatchObject([{ step: 1, gives: expect.arrayContaining(["SR.SM"]) }]);
});

test("finds a wrong value that is overwritten before a later one lasts", async () => {
  const { set } = await search("nop|neg d2|clr d2|dup 40|inc d0|endm|neg d3", flipping("NEG"));
  expect(set.step).toBe(2);
});

test("tells a delay slot from its jump, and a loop's sets from each other", async () => {
  expect(await search("brad on|neg d2|nop|on: nop", flipping("NEG"))).toMatchObject({ set: { step: 2 }, span: [] });
  const loop = "dosetup0 top|doen0 #3|nop|nop|loopstart0|top: inc d0|neg d2|inc d2|loopend0";
  expect((await search(loop, flipping("NEG"))).set).toMatchObject({ step: 6, text: "neg d2" });
});

const counting = (passes: number) =>
  `move.w #${passes},r0|dosetup0 top|doen0 r0|nop|nop|loopstart0|top: inc d0|tfr d0,d2|neg d2|clr d2|nop|nop|nop|loopend0|tfr d0,d2|neg d2`;

test("looks back in a long run, where each wrong value is overwritten", async () => {
  const odd = flipping("NEG", (_, source) => source >= 130);
  const { set, needs, asked } = await search(counting(200), odd);
  expect([set.step, set.text, needs]).toEqual([5 + 129 * 7 + 3, "neg d2", 0]);
  expect(asked).toBeLessThan(600);
});

test("keeps as much of the run as hidden state needs", async () => {
  const { set, needs, short } = await search(
    counting(40),
    flipping("NEG", (run) => run >= 30),
  );
  expect([set.step, needs, short.request.steps]).toEqual([5 + 29 * 7 + 3, 29 * 7, 29 * 7 + 1]);
});

test("finds a set in a loop whose passes the oracle skips", async () => {
  const idle = "move.w #100,r0|doensh0 r0|nop|nop|loopstart0|tfr d0,d1|loopend0";
  expect(
    (
      await search(
        idle,
        flipping("TFR", (run) => run >= 60),
      )
    ).set.step,
  ).toBe(4 + 60);
});

test("finds the set that an implementation refuses", async () => {
  const reference = referenceAdapter();
  const execute: Adapter["execute"] = (request) =>
    Number.parseInt(request.registers.pc!, 16) + 2 * request.steps > 0x1004
      ? { error: "no" }
      : reference.execute(request);
  const { set, short } = await search("nop|nop|neg d2|nop|nop", { ...reference, execute });
  expect([set.text, short.request.steps]).toEqual(["neg d2", 1]);
});
