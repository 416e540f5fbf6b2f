import { Modifier, strideOf } from "../../reference/core/agu.js";
import type { Argument } from "../../reference/core/bind.js";
import { WORD_BITS } from "../../reference/core/bits.js";
import type { Core } from "../../reference/core/core.js";
import { T } from "../../reference/core/flags.js";
import { Indexing, MemoryLocation } from "../../reference/core/locations.js";
import { Register } from "../../reference/core/register.js";
import { intercept } from "../../support/intercept.js";
import { around, coreMutants, instructions } from "./mutant.js";

type Pair = [Register, Register];
const modulo =
  (wrong: (linear: number, down: boolean, base: number, modulus: number, right: Core["agu"]["modulo"]) => number) =>
  ({ agu }: Core) =>
    intercept(agu, "modulo", (right) => (linear, down, base, modulus) => wrong(linear, down, base, modulus, right) | 0);

/** Rebuilds the memory operands that `change` gives new parts for. */
const addressing =
  (
    change: (
      location: MemoryLocation,
      core: Core,
    ) => Partial<Pick<MemoryLocation, "pointer" | "count" | "stride" | "indexing">> | false,
  ) =>
  (core: Core) =>
    intercept(core.binder, "operand", (operand) => (...given) => {
      const bound = operand(...given);
      const parts = bound instanceof MemoryLocation && change(bound, core);
      if (!parts) return bound;
      const { pointer, count, stride, indexing } = { ...bound, ...parts };
      return new MemoryLocation(core.memory, core.agu, pointer, count, stride, indexing);
    });

const isOffsetRegister = ({ count }: MemoryLocation, { registers }: Core): boolean => registers.n.includes(count);
const MODULO = /^modulo addressing$/;

export const AGU_MUTANTS = coreMutants([
  [
    "modulo-below-address-0",
    "A pointer that steps below a buffer at address 0 does not wrap",
    MODULO,
    modulo((linear, down, base, modulus, right) =>
      down && linear >>> 0 >= base >>> 0 ? linear : right(linear, down, base, modulus),
    ),
  ],
  [
    "modulo-at-top-of-memory",
    "A buffer that ends at the top of memory does not wrap",
    MODULO,
    modulo((linear, down, base, modulus, right) =>
      !down && linear >>> 0 < base >>> 0 ? linear : right(linear, down, base, modulus),
    ),
  ],
  [
    "modulo-signed-addresses",
    "The bounds of a buffer are compared as signed numbers",
    MODULO,
    modulo((linear, _, base, modulus) => linear + (linear < base ? modulus : linear >= base + modulus ? -modulus : 0)),
  ],
  [
    "modulo-size-minus-one",
    "Mj is read as the size less one, as on the DSP56000",
    MODULO,
    modulo((linear, down, base, modulus, right) => right(linear, down, base, modulus + 1)),
  ],
  [
    "modulo-wraps-late",
    "A pointer may rest one past the end of its buffer",
    MODULO,
    modulo((linear, down, base, modulus, right) =>
      linear === ((base + modulus) | 0) ? linear : right(linear, down, base, modulus),
    ),
  ],
  [
    "modulo-only-upward",
    "A pointer that moves down does not wrap",
    MODULO,
    modulo((linear, down, base, modulus, right) => (down ? linear : right(linear, down, base, modulus))),
  ],
  [
    "modulo-restarts-at-base",
    "A pointer that passes the end goes to the base, whatever the step",
    MODULO,
    modulo((linear, down, base, modulus, right) =>
      down || right(linear, down, base, modulus) === linear ? right(linear, down, base, modulus) : base,
    ),
  ],
  [
    "modulo-base-of-r0",
    "Every pointer uses B0",
    MODULO,
    ({ agu, registers }) => intercept(agu, "baseOf", (baseOf) => () => baseOf(registers.r[0] as Register)),
  ],
  [
    "modulo-not-for-indexing",
    "(Rn+N0) and (Rn+Rm) ignore MCTL",
    /^(modulo|non-linear) addressing$|^\(Rn\+(N0|Rr)\)/,
    (core) =>
      around<Argument[]>(
        core,
        ({ group }) => group === "move",
        (run, operands) => {
          const { mctl } = core.registers;
          const real = mctl.value;
          if (operands.some((operand) => operand instanceof MemoryLocation && operand.indexing === Indexing.before))
            mctl.value = 0;
          run();
          mctl.value = real;
        },
      ),
  ],
  [
    "high-pointers-obey-mctl",
    "R8-R15 use the MCTL fields of R0-R7",
    /^high registers$|^the two-word prefix$/,
    ({ agu, registers }) =>
      intercept(agu, "modifierOf", (modifierOf) => (register) => {
        const twin = registers.r[registers.r.indexOf(register) - registers.r.length / 2];
        return twin && modifierOf(twin) >= Modifier.wrapAround ? modifierOf(twin) : modifierOf(register);
      }),
  ],
  [
    "reverse-carry-is-linear",
    "Reverse carry adds in the usual way",
    /^reverse carry addressing$/,
    ({ agu }) => {
      agu.reverseCarry = (pointer, count, { scale }) => (pointer + count * scale) | 0;
    },
  ],
  [
    "reverse-carry-unscaled",
    "Reverse carry does not multiply Ni by the access width",
    /^reverse carry addressing$/,
    ({ agu }) =>
      intercept(
        agu,
        "reverseCarry",
        (right) =>
          (pointer, count, { scale, width }) =>
            right(pointer, count, strideOf(Math.sign(scale), width)),
      ),
  ],
  [
    "offset-not-scaled",
    "(Rn)+Ni adds Ni in bytes",
    /^\(Rn\)\+Ni/,
    addressing(
      (at, core) =>
        at.indexing === Indexing.after && isOffsetRegister(at, core) && { stride: strideOf(1, at.stride.width) },
    ),
  ],
  [
    "n3-is-n0",
    "(Rn)+N3 uses N0",
    /^\(Rn\)\+N3/,
    addressing(({ count }, { registers: { n } }) => count === n[3] && { count: n[0] }),
  ],
  [
    "indexed-updates-pointer",
    "(Rn+N0) is taken for (Rn)+N0",
    /^\(Rn\+N0\)/,
    addressing((at, core) => isOffsetRegister(at, core) && { indexing: Indexing.after }),
  ],
  [
    "pre-decrement",
    "(Rn)- moves the pointer before the access",
    /^\(Rn\)- /,
    (core) =>
      intercept(core.binder, "operand", (operand) => (...given) => {
        const bound = operand(...given);
        if (bound instanceof MemoryLocation && bound.stride.scale < 0) {
          intercept(bound, "address", (address) => () => {
            address();
            return bound.pointer.next;
          });
        }
        return bound;
      }),
  ],
  [
    "a16-sign-extended",
    "A 16-bit absolute address is sign-extended",
    /^\(a16\)/,
    (core) =>
      intercept(
        core.binder,
        "operand",
        (operand) => (given, form, address) =>
          operand(
            given.kind === "memory" && form.name.includes("(a16)")
              ? { ...given, offset: ((given.offset ?? 0) << WORD_BITS) >> WORD_BITS }
              : given,
            form,
            address,
          ),
      ),
  ],
  [
    "sp-offset-on-nsp",
    "(SP+x) always uses the normal stack pointer",
    /^exception mode$|^\(SP/,
    addressing(({ pointer }, { registers }) => pointer === registers.sp && { pointer: registers.nsp }),
  ],
  [
    "sp-keeps-low-bits",
    "AGU arithmetic can leave SP unaligned",
    /^arithmetic on SP$/,
    ({ registers }) => {
      registers.sp.write = (value) => {
        registers.sp.next = value | 0;
      };
    },
  ],
  [
    "adda-mode-of-destination",
    "ADDA #s16,rx,Rn takes its modifier from Rn",
    instructions("ADDA"),
    ({ semantics, agu }) => {
      semantics["ADDA #s16,rx,Rn"] = (s16: Register, x: Register, n: Register) =>
        n.write(agu.add(new Register(-1, n.pointer).load(x.value), s16.value, strideOf(1)));
    },
  ],
  [
    "addl2a-shifts-once",
    "ADDL2A doubles its source only once",
    instructions("ADDL2A"),
    ({ semantics }) => Object.assign(semantics, { ADDL2A: semantics.ADDL1A }),
  ],
  [
    "asra-logical",
    "ASRA shifts in a 0",
    instructions("ASRA"),
    ({ semantics }) => Object.assign(semantics, { ASRA: semantics.LSRA }),
  ],
  [
    "cmphia-signed",
    "CMPHIA compares as signed",
    instructions("CMPHIA"),
    ({ semantics }) => Object.assign(semantics, { CMPHIA: semantics.CMPGTA }),
  ],
  [
    "decgea-wrapped-result",
    "DECGEA of $80000000 sets T, as the SC3400 does",
    instructions("DECGEA"),
    (core) =>
      around<Pair>(core, "DECGEA", (run, [x]) => {
        run();
        core.registers.sr.assign(T, x.next >= 0);
      }),
  ],
]);
