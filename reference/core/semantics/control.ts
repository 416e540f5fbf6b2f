import type { Semantics, Site } from "../bind.js";
import { DI, ILIN, NMID, SLF, T } from "../flags.js";
import { activeLoop, type Loops, loopFlag } from "../loops.js";
import type { Location, Register } from "../register.js";
import type { RegisterFile } from "../register-file.js";
import { IMPRECISE_DELAY, type Sequencer, STACK_ACCESS_CYCLES, Vector } from "../sequencer.js";
import { EVEN, ODD, type Stack } from "../stack.js";

export interface ControlParts {
  readonly registers: Pick<RegisterFile, "sr" | "emr" | "sp" | "lc" | "sa">;
  readonly sequencer: Pick<Sequencer, "jump" | "call" | "guard" | "raise" | "halt">;
  readonly stack: Pick<Stack, "pop" | "unwind" | "rasValid">;
  readonly loops: Pick<Loops, "repeats">;
}

/** Changes of flow, loop control and program control. A delayed instruction shares the body of its plain one. */
export function controlSemantics({ registers, sequencer, stack, loops }: ControlParts): Semantics {
  const { sr, emr, sp, lc, sa } = registers;

  /** A form's longest count is that of its taken case. */
  const jump = (to: Register, site: Site): void => sequencer.jump(to.value, site, site.cycles[site.cycles.length - 1]!);
  /** A branch that is not taken is still not parted from its slot (5-53). */
  const pass = (site: Site) => site.delayed && sequencer.guard(1);
  const jumpIfTrue = (to: Register, site: Site) => (sr.has(T) ? jump(to, site) : pass(site));
  const jumpIfFalse = (to: Register, site: Site) => (sr.has(T) ? pass(site) : jump(to, site));
  const call = (to: Register, site: Site): void => sequencer.call(to.value, site);

  /** The last two counts of a return are those with the shadow stack pointer valid and not (5-21). */
  const unstackingCycles = ({ cycles }: Site): number => cycles[cycles.length - (sp.shadowValid ? 2 : 1)]!;
  const rts = (site: Site): void => {
    const cost = stack.rasValid ? site.cycles[0]! : unstackingCycles(site);
    const leastCost = sp.shadowValid ? 1 : STACK_ACCESS_CYCLES;
    sequencer.jump(stack.unwind(sp, true), site, cost, leastCost);
  };
  const rtstk = (site: Site): void => {
    const cost = unstackingCycles(site);
    sequencer.jump(stack.unwind(sp, false), site, cost);
    emr.assign(NMID, false);
  };
  const rte = (site: Site): void => {
    const cost = unstackingCycles(site);
    sr.write(stack.pop(sp, ODD));
    sequencer.jump(stack.pop(sp, EVEN), site, cost);
    emr.assign(NMID, false);
  };

  const enable = (count: Location, loop: number, flags: number): void => {
    lc[loop]!.write(count.read());
    sr.assign(loopFlag(loop) | flags, true);
  };
  const leave = (to: Register, site: Site, flags: number): void => {
    sr.assign(loopFlag(activeLoop(sr.value)) | flags, false);
    jump(to, site);
  };
  const cont = (to: Register, site: Site): void => {
    const loop = activeLoop(sr.value);
    if (loops.repeats(loop)) sequencer.jump(sa[loop]!.value, site, site.cycles[0]!);
    else jump(to, site);
  };

  const nothing = (): void => {};

  return {
    BRA: jump,
    BRAD: jump,
    JMP: jump,
    JMPD: jump,
    BT: jumpIfTrue,
    BTD: jumpIfTrue,
    JT: jumpIfTrue,
    JTD: jumpIfTrue,
    BF: jumpIfFalse,
    BFD: jumpIfFalse,
    JF: jumpIfFalse,
    JFD: jumpIfFalse,
    BSR: call,
    BSRD: call,
    JSR: call,
    JSRD: call,
    RTS: rts,
    RTSD: rts,
    RTSTK: rtstk,
    RTSTKD: rtstk,
    RTE: rte,
    RTED: rte,

    DOSETUPn: (start: Register, { loop }: Site) => sa[loop]!.write(start.value),
    DOENn: (count: Location, { loop }: Site) => enable(count, loop, 0),
    DOENSHn: (count: Location, { loop }: Site) => enable(count, loop, SLF),
    SKIPLS: (to: Register, site: Site) => lc[activeLoop(sr.value)]!.value <= 0 && leave(to, site, SLF),
    BREAK: (to: Register, site: Site) => leave(to, site, 0),
    CONT: cont,
    CONTD: cont,

    TRAP: () => sequencer.raise(Vector.trap, 0),
    ILLEGAL: () => {
      emr.assign(ILIN, true);
      sequencer.raise(Vector.illegal, IMPRECISE_DELAY);
    },
    DI: () => sr.assign(DI, true),
    EI: () => sr.assign(DI, false),
    STOP: () => sequencer.halt(false),
    WAIT: () => sequencer.halt(true),
    DEBUG: () => sequencer.halt(false),
    // The first two speak only to the debug unit.
    DEBUGEV: nothing,
    MARK: nothing,
    NOP: nothing,
  };
}
