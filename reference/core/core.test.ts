import { describe, expect, test } from "vitest";
import { assemble } from "../assembler/assemble.js";
import { load } from "../host/load.js";
import { Core, SETS_BEFORE_FUSING } from "./core.js";
import { USUAL_WIRING } from "./eonce.js";
import { machineWith, stateOf } from "./fixtures/run.js";
import { INTERRUPT_LEVEL } from "./flags.js";

// The expected values here are worked out from the manual, and not taken from the reference.

const bytesAt = (machine, address, length) => Buffer.from(machine.read(address, length)).toString("hex");
const check = (code, before, after) =>
  expect(stateOf(machineWith(`${code} | stop`, before).run(1000), after)).toBe(after);

describe("a set reads before it writes", () => {
  test.each([
    ["tfr d0,d1  tfr d1,d0", "d0=1 d1=2", "d0=0000000002 d1=0000000001"],
    ["move.l d0,(r0)  move.l (r1),d1 | move.l (r1),d2", "d0=7 d1=9 r0=40 r1=40", "d1=0000000000 d2=0000000007"],
    ["cmpeq d0,d0  tfrt d1,d2", "d1=5", "d2=0000000000 T=1"],
    [
      "ift inc d0  iff inc d1 | iff inc d2  ifa inc d3",
      "T=1",
      "d0=0000000001 d1=0000000000 d2=0000000000 d3=0000000001",
    ],
    ["asr d0,d1  add d2,d2,d3", "d0=1", "C=0"],
    ["add d2,d2,d3  asr d0,d1", "d0=1", "C=1"],
  ])("%s", check);
});

describe("byte order (2-60, 2-66)", () => {
  test.each([
    ["move.l d1,(r0)", "55667788", "88776655"],
    ["move.2w d0:d1,(r0)", "33447788", "44338877"],
    ["move.2l d0:d1,(r0)", "1122334455667788", "4433221188776655"],
    ["vsl.4w d2:d6:d1:d3,(r0)+n0", "00060002ef11ef10", "0200060010ef11ef"],
    ["move.l d0.e:d1.e,($40)", "0155007e", "7e005501"],
  ])("%s", (code, ...expected) => {
    const stored = ["big", "little"].map((endian) =>
      bytesAt(
        machineWith(code, "r0=40 d0=7e11223344 d1=5555667788 l1=1 d2=2 d6=6", endian).run(1),
        0x40,
        expected[0].length / 2,
      ),
    );
    expect(stored).toEqual(expected);
  });
});

describe("changes of flow, and their cycles", () => {
  // STOP adds one cycle to each.
  test.each([
    ["bra end | inc d0 | end: nop", "", "d0=0000000000 cycles=6"],
    ["brad end | inc d0 | inc d1 | end: nop", "", "d0=0000000001 d1=0000000000 cycles=6"],
    ["btd end | inc d0 | inc d1 | end: nop", "T=0", "d0=0000000001 d1=0000000001 cycles=5"],
    ["btd end | cmpgt d0,d0 | inc d1 | end: nop", "T=1", "d1=0000000000 T=0"],
    ["jmpd end | move.l (sp-4),d0 | end: nop", "esp=100", "cycles=5"],
    ["jmp end | org p:$100e | end: move.w #1000,d0", "", "cycles=6"],
    ["move.w (r0+n0),d0  inc d1", "", "cycles=3"],
    ["pop d0 | pop d0 | tfra r0,sp | pop d0", "esp=100 r0=100", "cycles=7"],
    ["jsr f | stop | f: rts", "esp=100", "pc=00001008 esp=00000100 cycles=7"],
    ["jsrd f | tfra sp,r0 | stop | f: tfra sp,r1 | rts", "esp=100", "r0=00000100 r1=00000108 pc=0000100a"],
    ["bsr f | stop | f: move.l r0,(sp-8) | rtstk | org p:$2000 | inc d0", "esp=100 r0=2000", "d0=0000000001"],
    ["bsr f | inc d0 | stop | f: bsr g | rts | g: rts", "esp=100", "d0=0000000001 esp=00000100"],
    [
      "push d0  push d1 | pop d2  pop d3 | pushn d1",
      "esp=100 nsp=200 d0=1 d1=2",
      "d2=0000000001 d3=0000000002 esp=00000100 nsp=00000208",
    ],
  ])("%s", check);
});

describe("hardware loops", () => {
  const long = (count, body) =>
    `dosetup1 top | doen1 #${count} | nop | loopstart1 | top: ${body} | nop | nop | nop | loopend1 | out: nop`;
  test.each([
    ["doensh0 #5 | nop | loopstart0 | inc d0 | loopend0", "", "d0=0000000005 lc0=00000000 LF0=0 SLF=0 cycles=8"],
    ["doensh0 #0 | nop | loopstart0 | inc d0 | inc d1 | loopend0", "", "d0=0000000001 d1=0000000001"],
    [
      "doensh0 #0 | nop | skipls out | nop | loopstart0 | inc d0 | loopend0 | out: nop",
      "",
      "d0=0000000000 LF0=0 SLF=0",
    ],
    [long(3, "inc d0"), "", "d0=0000000003 lc1=00000000 LF1=0"],
    [
      long(9, "inc d0 | cmpeq.w #4,d0 | nop | ift break out | inc d1"),
      "",
      "d0=0000000004 d1=0000000003 lc1=00000006 LF1=0",
    ],
    [long(3, "inc d0 | cont out | inc d1"), "", "d0=0000000003 d1=0000000000 lc1=00000000"],
    [
      "dosetup0 top | doen0 #3 | loopstart0 | top: doensh1 #4 | nop | loopstart1 | inc d0 | loopend1 | inc d1 | nop | loopend0",
      "",
      "d0=000000000c d1=0000000003",
    ],
  ])("%s", check);
});

describe("exceptions", () => {
  test("TRAP pushes a frame on ESP and changes SR, and RTE undoes it", () => {
    const machine = machineWith("trap | stop | org p:$4000 | rte", "vba=4000 esp=100 nsp=200 sr=0800003f").run(1);
    expect(stateOf(machine, "pc=0 sr=0 esp=0 nsp=0")).toBe("pc=00004000 sr=00e4000c esp=00000108 nsp=00000200");
    expect(bytesAt(machine, 0x100, 8)).toBe("000010020800003f");
    expect(stateOf(machine.run(1), "pc=0 sr=0 esp=0 nsp=0")).toBe("pc=00001002 sr=0800003f esp=00000100 nsp=00000200");
  });

  const after = "inc d1 | inc d1 | inc d1 | inc d1 | inc d1 | stop";
  test.each([
    [`illegal | ${after} | org p:$80 | inc d2`, "esp=200", "d1=0000000004 d2=0000000001 ILIN=1"],
    [`inc d0 | ${after} | org p:$100 | inc d2`, "esp=200 d0=7fffffffff OVE=1", "d1=0000000004 d2=0000000001 DOVF=1"],
    [`inc d0 | ${after} | org p:$100 | inc d2`, "esp=200 d0=7fffffffff OVE=1 DOVF=1", "d1=0000000005 d2=0000000000"],
    [`inc d0 | ${after} | org p:$100 | inc d2`, "esp=200 d0=7fffffffff", "d1=0000000005 d2=0000000000 DOVF=1"],
  ])("%s with %s", check);

  test("an unknown opcode stops the core where it stands", () => {
    const machine = machineWith("inc d0 | dcw $e400 | inc d0");
    expect(() => machine.run(3)).toThrow(/no valid execution set at \$00001002: .*reserved code/);
    expect(stateOf(machine, "d0=0 pc=0")).toBe("d0=0000000001 pc=00001002");
  });
});

describe("decoded sets", () => {
  test.each([10, 2 * SETS_BEFORE_FUSING])("are forgotten when the program writes to them, after %i runs", (runs) => {
    // $7842 is `add #2,d0`.
    const code =
      "top: inc d0 | deceqa r0 | bf top | tsteq d1 | bf end | inc d1  move.w #$7842,(top) | move.w #3,r0 | bra top | end: stop";
    expect(machineWith(code).set("r0", runs).run(1e7).get("d0")).toBe(runs + 6);
  });

  test("are forgotten when a fused set writes over the next one", () => {
    // The store goes to data until R0 is moved, and then makes `add #2,d0` of the set after it.
    const code = `move.w #$7842,d1 | top: move.w d1,(r0) | next: inc d0 | deceqa r1 | bf top | tsteq d2 | bf end | inc d2  move.w #next,r0 | move.w #3,r1 | bra top | end: stop`;
    const runs = 2 * SETS_BEFORE_FUSING;
    expect(machineWith(code).set("r0", 0x4000).set("r1", runs).run(1e7).get("d0")).toBe(runs + 6);
  });

  const PASSES = SETS_BEFORE_FUSING / 10;
  // Parallel moves, subgroups, a call, a delay slot, a short loop, an exception and a change of stack.
  const MIXED = `
        dosetup0 top
        move.l #${PASSES},d8
        doen0 d8
        move.w #$4000,r0
        loopstart0
top:    mac d0,d1,d2  add #9,d0  move.l d2,(r0)+
        bsrd f
        doensh1 #3
        ift inc.f d1  iff tfr d2,d3
        loopstart1
        add d0,d6,d6
        loopend1
        trap
        bmchg #4,sr.h
        nop
        nop
        adda #8,sp
        nop
        nop
        loopend0
        stop
f:      push d0  push d1
        bmtstc #1,d0.l
        pop d4  pop d5
        rts
        org p:0
        inc d7
        rte`;

  test.each([1e7, 1001])("run the same once they are fused, %i sets at a time", (steps) => {
    const program = assemble(MIXED, { address: 0x1000 });
    const [fused, plain] = [true, false].map((fusesHotSets) => {
      const core = load(program, Object.assign(new Core(), { fusesHotSets }));
      core.registers.jumpTo(0x1000);
      core.registers.sp.load(0x1000000);
      core.registers.osp.load(0x2000000);
      const states = [];
      while (!core.halted) {
        core.run(steps);
        states.push([...core.registers.save(), core.sets, core.instructions, core.cycles].join());
      }
      return {
        isFused: core.cached(program.symbols.get("top")).fused !== undefined,
        state: [states, Buffer.from(core.memory.readBytes(0x4000, 4 * PASSES)).toString("hex")],
      };
    });
    expect([fused.isFused, plain.isFused]).toEqual([true, false]);
    expect(fused.state).toEqual(plain.state);
  });

  // A loop of one set, sets that owe their counts, a clock that is read, an overflow and a request, all in hot code.
  const TIMED = `
        move.l #$effe00,r1
        move.w #$fc,r2
        move.l r2,(r1+$100)
top:    doensh0 #50
        move.w #$4000,r0
        loopstart0
        mac d0,d0,d1  move.l d1,(r0)+
        loopend0
        add #7,d2
        inc.f d0
        move.l (r1+$104),r3
        adda r3,r4
        bmchg #$10,sr.h
        asll #9,d1
        illegal
        bra top
        org p:$80
        adda #1,n0
        rte
        org p:$100
        move.l (r1+$1c),r6
        rte
        org p:$1c0
        move.l (sp-8),r5
        tfra r0,n2
        rte`;

  test.each([TIMED, TIMED.replace("illegal", "nop")])("keep time as single sets do", (source) => {
    const program = assemble(source, { address: 0x1000 });
    const [fused, plain] = [true, false].map((fusesHotSets) => {
      const core = load(program, Object.assign(new Core(), { fusesHotSets }));
      core.attachEonce(USUAL_WIRING);
      core.registers.jumpTo(0x1000);
      core.registers.sr.load(core.registers.sr.value & ~INTERRUPT_LEVEL);
      core.registers.sp.load(0x8000);
      core.sequencer.request({ level: 1 }, 2 * SETS_BEFORE_FUSING);
      core.run(3 * SETS_BEFORE_FUSING);
      return [[...core.registers.save(), core.instructions, core.cycles], core.cached(program.symbols.get("top")).runs];
    });
    expect(fused[0]).toEqual(plain[0]);
    expect(fused[1]).toBeLessThan(plain[1]);
  });
});

test("memory is zero until written, and holds what is written across pages and around the top", () => {
  const { memory } = new Core();
  const bytes = Uint8Array.from({ length: 200_000 }, (_, index) => index % 251);
  memory.writeBytes(-100_001, bytes);
  expect(memory.readBytes(-100_001, bytes.length)).toEqual(bytes);
  expect([memory.read(0x40000000, 4), memory.read(-100_000, 4), memory.read(-99_999, 2)]).toEqual([
    0, 0x01020304, 0x0203,
  ]);
});
