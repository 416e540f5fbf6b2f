import { describe, expect, test } from "vitest";
import { assemble } from "../assembler/assemble.js";
import { Machine } from "../machine.js";
import { machineWith, stateOf } from "./fixtures/run.js";

const HANDLERS = `org p:$180 | adda #1,n0 | nop | nop | nop | rte | org p:$1c0 | adda #1,n1 | nop | nop | nop | rte
  | org p:$240 | adda #1,n2 | stay: bra stay`;
const started = (code, state = "") => machineWith(`${code} | park: bra park | ${HANDLERS}`, `sr=0 esp=8000 ${state}`);
const expectState = (machine, state) => expect(stateOf(machine, state)).toBe(state);

describe("a request (5-47 to 5-50)", () => {
  test("pushes PC and SR on ESP, and sets the level", () => {
    const machine = started("nop", "sr=00400003 vba=0").run(1).raise({ level: 3 }).run(1);
    expectState(machine, "pc=000001c2 sr=00640000 esp=00008008 nsp=00000000");
    expect(Buffer.from(machine.read(0x8000, 8)).toString("hex")).toBe("0000100200400003");
    expectState(machine.run(4), "pc=00001002 sr=00400003 esp=00008000");
  });

  test.each([
    [{ level: 2 }, "sr=00400000", "n1=00000000"],
    [{ level: 7 }, "sr=00e00000", "n1=00000000"],
    [{ level: 7 }, "DI=1", "n1=00000000"],
    [{ nmi: true }, "sr=00e80000", "n0=00000001 NMID=0"],
    [{ nmi: true }, "NMID=1", "n0=00000000"],
    [{ nmi: true, vector: 0x240 }, "", "n2=00000001 NMID=1"],
    [{ level: 1, vector: 0x240 }, "", "n2=00000001 NMID=0"],
  ])("%j under %s gives %s", (request, state, expected) => {
    expectState(started("nop", state).raise(request).run(20), expected);
  });

  test("waits for EI, and for the slot of a jump, taken or not", () => {
    expectState(started("di | nop | ei").run(1).raise({ level: 1 }).run(2), "pc=000001c0");
    for (const jump of ["brad", "btd"]) {
      const machine = started(`${jump} park | adda #1,n3`).run(1).raise({ nmi: true });
      expectState(machine.run(1), "n3=00000001 pc=00000180");
    }
  });

  test("comes after an NMI, and cuts into no handler's first three sets", () => {
    expectState(started("nop").raise({ level: 7 }).raise({ nmi: true }).run(1), "n0=00000001 n1=00000000");
    const nested = started("nop").raise({ level: 1 }).run(1).raise({ nmi: true });
    expectState(nested.run(1), "pc=000001c4");
    expectState(nested.run(1), "pc=00000180 esp=00008010");
  });

  test("leaves a loop whose last set has a mark of its own unharmed, at any step", () => {
    const inner = "dosetup2 in | doen2 #1 | nop | skipls tail | loopstart2 | in: nop | nop | nop | loopend2";
    const middle = `dosetup1 mid | doen1 #1 | loopstart1 | mid: nop | ${inner} | nop | nop | nop | tail: inc d1 | loopend1`;
    const code = `dosetup0 top | doen0 #2 | loopstart0 | top: inc d0 | ${middle} | nop | nop | nop | inc d2 | loopend0`;
    for (let step = 0; step < 45; step++) {
      const machine = started(code).run(step).raise({ level: 1 }).run(80);
      expectState(machine, "d0=0000000002 d1=0000000002 d2=0000000002 n1=00000001");
    }
  });

  test.each([
    ["wait", { level: 1 }, "", false, "n1=00000001 n3=00000001"],
    ["wait", { level: 1 }, "DI=1", false, "n1=00000000 n3=00000001"],
    ["wait", { level: 1 }, "sr=00200000", true, "n1=00000000 n3=00000000"],
    ["stop", { nmi: true }, "", true, "n0=00000000 n3=00000000"],
  ])("after %s, %j under %j leaves halted %s", (verb, request, state, halted, expected) => {
    const machine = started(`${verb} | adda #1,n3`, state).run(Number.POSITIVE_INFINITY).raise(request).run(20);
    expect(machine.halted).toBe(halted);
    expectState(machine, expected);
  });
});

test("internal exceptions that pile up are all taken, by rank (5-51)", () => {
  const handler = (vector, digit) => `org p:$${vector} | asl2a n0 | adda #${digit},n0 | rte`;
  const code = `add d0,d0,d1  illegal | trap | park: bra park | ${handler(0, 1)} | ${handler(80, 2)} | ${handler(100, 3)}`;
  expect(machineWith(code, "d0=7fffffffff OVE=1 esp=8000").run(30).get("n0").toString(4)).toBe("123");
});

describe("the debug unit", () => {
  const BASE = 0xffff0000;
  const ran = (code, scid = undefined) => {
    const source = ` move.l #${BASE},r0\n${code.replaceAll("|", "\n")}\n stop`;
    return new Machine("big", { eonce: { base: BASE, scid } }).load(assemble(source, { address: 0x1000 })).run(1000);
  };
  const write = (offset, value) => ` move.l #${value},r1| move.l r1,(r0+${offset})|`;

  test("names the core in ESR, which ignores writes (B-2)", () => {
    const machine = ran(`${write(0, -1)} move.l (r0),r2| move.w (r0+2),r3`, 0x10);
    expectState(machine, "r2=00200000 r3=00000020");
  });

  test("keeps 31 bits of a count, and sets no status bit of EMCR", () => {
    const machine = ran(`${write(0x108, -1)}${write(4, 0x3cffff)} move.l (r0+$108),r2| move.l (r0+4),r3`);
    expectState(machine, "r2=7fffffff r3=003c0000");
  });

  test.each([
    [100, 0xfc, 100 - 12],
    [100, 0x0c, 100],
    [5, 0xfc, 0],
    [0, 0xfc, 2 ** 31 - 12],
  ])("counts 12 clocks from %i under control %i (4-50)", (start, control, end) => {
    const machine = ran(`${write(0x104, start)}${write(0x100, control)}${" nop|".repeat(10)} move.l (r0+$104),r2`);
    expect(machine.get("r2")).toBe(end);
  });

  test("has the first of several ILLEGALs in PC_EXCP (4-49)", () => {
    const machine = ran(`first: illegal| illegal| dup 4| nop| endm| org p:$80| move.l (r0+$1c),r2| move.l #first,r3`);
    expect(machine.get("r2")).toBe(machine.get("r3"));
    expect(machine.get("r2")).toBeGreaterThan(0x1000);
  });
});
