import { join, signed8 } from "../../reference/core/bits.js";
import { C } from "../../reference/core/flags.js";
import { DataRegister } from "../../reference/core/register.js";
import { intercept } from "../../support/intercept.js";
import { afterwards, instead } from "./dalu-changes.js";
import { around, coreMutants, instructions, withStatus } from "./mutant.js";

const holding = (value: number): DataRegister => new DataRegister().load(value);

const SHIFTS = /^multi-bit shifts$|^setting C$|^(instruction|form) (ASLL|ASRR|LSLL|LSRR)\b/;

export const BIT_FIELD_MUTANTS = coreMutants([
  [
    "shift-count-6-bits",
    "The shift count is read as six bits, as two pages of the manual say",
    SHIFTS,
    (core) =>
      around(
        core,
        ({ traits }) => traits.has("shift"),
        (run, [a]) => run(holding(signed8(a.long << 2) >> 2)),
      ),
  ],
  [
    "shift-by-32-does-nothing",
    "A shift count is taken modulo 32, as the host's shift does",
    SHIFTS,
    ({ dalu }) => intercept(dalu, "shift", (shift) => (x, count) => shift(x, count % 32)),
  ],
  [
    "lsrr-32-bits",
    "LSRR shifts only bits 31:0",
    instructions("LSRR"),
    (core) =>
      around(core, "LSRR", (run, [a, n]) => {
        const narrow = holding(n.long >>> 0);
        run(a, narrow);
        n.write(narrow.next);
      }),
  ],
  [
    "rol-without-carry",
    "ROL rotates bit 39 straight into bit 0",
    instructions("ROL"),
    (core) => around(core, "ROL", (run, [n]) => withStatus(core, C, n.value < 0 ? C : 0, run)),
  ],
  [
    "clb-off-by-one",
    "CLB counts from bit 31, not bit 30",
    instructions("CLB"),
    afterwards("CLB", (_, _a, n) => n.write(n.next - 1)),
  ],
  [
    "extract-unsigned",
    "EXTRACT does not extend the sign",
    instructions("EXTRACT"),
    ({ semantics }) => Object.assign(semantics, { EXTRACT: semantics.EXTRACTU }),
  ],
  [
    "not-32-bits",
    "NOT leaves the extension as it was",
    instructions("NOT"),
    instead("NOT", (_, a, n) => n.write(join(a.extension, ~a.long))),
  ],
]);
