import { Modifier } from "../../reference/core/agu.js";
import { signed16, unsigned8, unsigned16, WORD_MASK } from "../../reference/core/bits.js";
import { C, SM, T } from "../../reference/core/flags.js";
import type { MemoryLocation } from "../../reference/core/locations.js";
import { activeLoop } from "../../reference/core/loops.js";
import type { DataRegister, Register } from "../../reference/core/register.js";
import type { BoundSet } from "../../reference/core/schedule.js";
import { intercept } from "../../support/intercept.js";
import {
  addressingSees,
  arithmeticSees,
  aroundSets,
  bakedAfter,
  copyOf,
  countsCutBy,
  has,
  hidden,
  named,
} from "./hidden-state.js";
import { around, coreMutants, type Mutant, withStatus } from "./mutant.js";

// The faults of a fast simulator. Each keeps state that the architecture does not have, and is right on any single set.

const HOT_RUNS = 1000;
const RETURN_STACK_DEPTH = 8;
const BLOCK_SETS = 32;
const PAGE_MASK = 0xfff;

const MUTANTS = coreMutants([
  [
    "modes-stale-after-pop",
    "Arithmetic keeps its old modes after POP SR",
    /written and then read|instruction POP|form POP/,
    (core) => {
      const modes = copyOf(core, core.registers.sr, named(/^POPN?$/));
      arithmeticSees(core, () => modes.current);
    },
  ],
  [
    "modes-stale-after-rte",
    "Arithmetic keeps the handler's modes after RTE",
    /written and then read|RTE|returns/,
    (core) => {
      const modes = copyOf(core, core.registers.sr, named(/^RTED?$/));
      arithmeticSees(core, () => modes.current);
    },
  ],
  [
    "mctl-stale-after-move",
    "Addressing keeps its old modes after a move to MCTL",
    /MCTL written and then read|MOVE\.L/,
    (core) => {
      const mctl = copyOf(core, core.registers.mctl, named(/^MOVE/));
      addressingSees(core, core.registers.mctl, () => mctl.current);
    },
  ],
  [
    "modulus-stale",
    "The size of a buffer is read only when MCTL changes",
    /Mn written and then read|modulo/,
    (core) => {
      const { mctl, m } = core.registers;
      const [m0] = m as [Register];
      const seen = hidden(core, () => ({ mctl: mctl.value, size: m0.value }));
      addressingSees(core, m0, () => {
        if (seen.current.mctl !== mctl.value) seen.current = { mctl: mctl.value, size: m0.value };
        return seen.current.size;
      });
    },
  ],
  [
    "mctl-baked-in",
    "A set keeps the MCTL under which it first ran",
    /run again|MCTL written and then read/,
    (core) => addressingSees(core, core.registers.mctl, bakedAfter(core, core.registers.mctl, 0)),
  ],
  [
    "modes-baked-in-when-hot",
    `A set keeps the modes of its ${HOT_RUNS}th run`,
    /run again|a loop of/,
    (core) => arithmeticSees(core, bakedAfter(core, core.registers.sr, HOT_RUNS)),
  ],
  [
    "cache-tag-16-bits",
    "The decode cache compares 16 bits of the address",
    /share \d+ low bits/,
    (core) => {
      const cache = hidden(core, () => new Map<number, BoundSet>());
      intercept(core, "fetch", (fetch) => () => {
        const own = fetch();
        const set = cache.current.get(unsigned16(own.address)) ?? own;
        cache.current.set(unsigned16(own.address), set);
        return set === own ? own : { ...set, address: own.address, next: own.address + set.next - set.address };
      });
    },
  ],
  [
    "loop-count-8-bits",
    "A loop mark keeps 8 bits of LC",
    /^a loop|loops$|^loop /,
    (core) => countsCutBy(core, unsigned8),
  ],
  [
    "loop-count-16-bits",
    "A loop mark takes LC as 16 signed bits",
    /^a loop|loops$|^loop /,
    (core) => countsCutBy(core, signed16),
  ],
  [
    "loop-start-latched",
    "A loop starts where the last DOSETUPn said, whatever was moved to SAn since",
    /SAn written and then read|long loops/,
    (core) => {
      const starts = core.registers.sa.map((register) => copyOf(core, register, ({ group }) => group !== "loop"));
      intercept(core.loops, "endOfPass", (endOfPass) => (address, loop, short, tail) => {
        const start = core.registers.sa[loop] as Register;
        const real = start.value;
        start.value = starts[loop]?.current ?? real;
        const repeats = endOfPass(address, loop, short, tail);
        start.value = real;
        return repeats;
      });
    },
  ],
  [
    "push-wraps-64k",
    "A push does not carry out of bit 15 of SP",
    /^SP across/,
    ({ stack }) =>
      intercept(stack, "push", (push) => (sp, half, value) => {
        push(sp, half, value);
        sp.next = (sp.value & ~WORD_MASK) | unsigned16(sp.next);
      }),
  ],
  [
    "pc-wraps-in-page",
    "PC does not carry out of a page of 4 KiB",
    /^(PC|a set) across/,
    (core) =>
      intercept(core, "fetch", (fetch) => () => {
        const set = fetch();
        const next = (set.address & ~PAGE_MASK) | (set.next & PAGE_MASK);
        return next === set.next ? set : { ...set, next };
      }),
  ],
  [
    "return-stack-8-deep",
    `Returns come from a ring of ${RETURN_STACK_DEPTH} addresses`,
    /^calls nested/,
    (core) => {
      const ring = hidden(core, () => ({ depth: 0, own: [] as number[], kept: [] as number[] }));
      intercept(core.stack, "call", (call) => (sp, address, sr) => {
        const state = ring.current;
        state.own[state.depth] = state.kept[state.depth++ % RETURN_STACK_DEPTH] = address;
        call(sp, address, sr);
      });
      intercept(core.stack, "unwind", (unwind) => (sp, useRas) => {
        const [address, state] = [unwind(sp, useRas), ring.current];
        const isKnown = state.depth > 0 && state.own[--state.depth] === address;
        return isKnown ? (state.kept[state.depth % RETURN_STACK_DEPTH] ?? address) : address;
      });
    },
  ],
  [
    "mac-keeps-overflow",
    "MAC keeps more than 40 bits inside, where a right shift finds them",
    /overflow|MAC|ASRR|Dn written and then read/,
    (core) => {
      const last = hidden(core, () => ({ register: undefined as DataRegister | undefined, exact: 0, wrapped: 0 }));
      let exact = 0;
      intercept(core.dalu, "saturated", (saturated) => (n, x) => {
        exact = x;
        saturated(n, x);
      });
      around(core, "MAC", (run, [, , n]) => {
        run();
        if (!core.registers.sr.has(SM)) last.current = { register: n, exact, wrapped: n.next };
      });
      around(core, "ASRR", (run, [, n]) => {
        const { register, wrapped } = last.current;
        const real = n.value;
        if (register === n && wrapped === real) n.value = last.current.exact;
        run();
        n.value = real;
      });
    },
  ],
  [
    "fused-branch-drops-t",
    "A compare and the branch after it are one operation, which leaves T as it was",
    /T written and then read|B[TF]|CMP/,
    (core) => {
      const { sr } = core.registers;
      const before = hidden<number | undefined>(core, () => undefined);
      aroundSets(core, (set, run) => {
        const [old, fused] = [sr.value & T, before.current];
        run();
        if (fused !== undefined && has(set, named(/^B[TF]$/))) sr.load((sr.value & ~T) | fused);
        before.current = has(set, named(/^CMP/)) ? old : undefined;
      });
    },
  ],
  [
    "call-misses-lazy-carry",
    "A call stacks the carry from before the set that precedes it",
    /C written and then read|calls|[BJ]SR/,
    (core) => {
      const { sr } = core.registers;
      const earlier = hidden(core, () => sr.value);
      around(core, "BSR JSR", (run) => withStatus(core, C, earlier.current & C, run));
      aroundSets(core, (_, run) => {
        const before = sr.value;
        run();
        earlier.current = before;
      });
    },
  ],
  [
    "store-forwards-40-bits",
    "A long that is loaded right after it was stored comes back with its extension",
    /memory written and then read|MOVE\.L/,
    (core) => {
      const last = hidden(core, () => ({ address: 0, value: 0, at: Number.NaN }));
      around<[MemoryLocation | DataRegister, MemoryLocation | DataRegister]>(core, "MOVE.L", (run, [from, to]) => {
        run();
        if ("address" in to && "limit" in from)
          last.current = { address: to.address(), value: from.value, at: core.sets };
        const isNext = last.current.at === core.sets - 1;
        if (isNext && "address" in from && "limit" in to && from.address() === last.current.address)
          to.write(last.current.value);
      });
    },
  ],
  [
    "step-hoisted-from-loop",
    "A loop reads N0 once, before its first pass",
    /Nn written and then read|run again|loops$/,
    (core) => {
      const { n, sr } = core.registers;
      const [n0] = n as [Register];
      const first = bakedAfter(core, n0, 0);
      const isLooping = (): boolean => (core.registers.lc[activeLoop(sr.value)]?.value ?? 0) > 0;
      intercept(core.agu, "add", (add) => (register, count, stride) => {
        const isHoisted = count === n0.value && isLooping() && core.agu.modifierOf(register) === Modifier.linear;
        return add(register, isHoisted ? first() : count, stride);
      });
    },
  ],
  [
    "block-end-drops-slot",
    `Code is cut into blocks of ${BLOCK_SETS} sets, and a delayed jump at the end of one loses its slot`,
    /straight run|delay slots/,
    (core) => {
      const block = hidden(core, () => ({ sets: 0, skips: false }));
      intercept(core, "execute", (execute) => (schedule) => block.current.skips || execute(schedule));
      aroundSets(core, (set, run) => {
        run();
        const sets = block.current.sets + 1;
        const isEnd = sets === BLOCK_SETS || has(set, ({ traits }) => traits.has("cof"));
        block.current = {
          sets: isEnd ? 0 : sets,
          skips: sets === BLOCK_SETS && has(set, ({ traits }) => traits.has("delayed")),
        };
      });
    },
  ],
]);

export const STATE_MUTANTS: readonly Mutant[] = MUTANTS.map((mutant) => ({ ...mutant, suites: ["sequences"] }));
