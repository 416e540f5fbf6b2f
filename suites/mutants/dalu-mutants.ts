import { fits32, fits40, TWO_31, TWO_32, TWO_39 } from "../../reference/core/bits.js";
import type { Core } from "../../reference/core/core.js";
import { C, DOVF, RM, SCALING, SM } from "../../reference/core/flags.js";
import { intercept } from "../../support/intercept.js";
import { afterwards, instead, under } from "./dalu-changes.js";
import { coreMutants, instructions } from "./mutant.js";

const rounding =
  (wrong: (x: number, right: (x: number) => number, core: Core) => number) =>
  (core: Core): void =>
    intercept(core.dalu, "round", (round) => (x) => wrong(x, round, core));

const ADDERS = /^(instruction|form) (ADD|ADC|INC.F|SUB|SBC|SUBL|DECEQ|DECGE)\b|^setting C$|^additions$/;
const ROUNDERS = /^rounding/;

export const DALU_MUTANTS = coreMutants([
  [
    "carry-from-bit-31",
    "Additions take the carry out of bit 31, not bit 39",
    ADDERS,
    ({ dalu, registers }) => {
      dalu.add = (a, b, carry) => {
        registers.sr.assign(C, (a >>> 0) + (b >>> 0) + carry >= TWO_32);
        return a + b + carry;
      };
    },
  ],
  [
    "borrow-inverted",
    "SUB sets C when there is no borrow, as on ARM",
    instructions("SUB"),
    afterwards("SUB", ({ registers: { sr } }) => sr.write(sr.next ^ C)),
  ],
  [
    "accumulator-not-wrapped",
    "A result is not wrapped at 40 bits: it sticks at the limit",
    /^40-bit overflow$/,
    ({ dalu }) => intercept(dalu, "wrapped", (wrapped) => (x) => (wrapped(x) === x ? x : x < 0 ? -TWO_39 : TWO_39 - 1)),
  ],
  [
    "overflow-at-32-bits",
    "DOVF is set whenever a result uses the extension",
    /^setting DOVF$|^setting Ln$|^instruction /,
    ({ dalu }) =>
      intercept(dalu, "wrapped", (wrapped) => (x) => {
        if (!fits32(x)) dalu.overflow();
        return wrapped(x);
      }),
  ],
  [
    "overflow-not-sticky",
    "An instruction that does not overflow clears DOVF",
    /^DOVF already set$/,
    ({ dalu, registers }) =>
      intercept(dalu, "wrapped", (wrapped) => (x) => {
        if (fits40(x)) registers.emr.assign(DOVF, false);
        return wrapped(x);
      }),
  ],
  [
    "negative-tie-away-from-zero",
    "A negative tie is rounded away from zero, not upward",
    ROUNDERS,
    rounding((x, right) => (x < 0 ? -right(-x) : right(x))),
  ],
  [
    "rounding-never-convergent",
    "A tie always goes up, whatever RM is",
    ROUNDERS,
    rounding((x, right, core) => under(core, RM, RM, () => right(x))),
  ],
  [
    "rounding-always-convergent",
    "A tie always goes to even, whatever RM is",
    ROUNDERS,
    rounding((x, right, core) => under(core, RM, 0, () => right(x))),
  ],
  [
    "rounding-ignores-scaling",
    "The rounding position does not move with the scaling mode",
    /^rounding|^scal/,
    rounding((x, right, core) => under(core, SCALING, 0, () => right(x))),
  ],
  [
    "rounding-scales-under-sm",
    "SM does not turn off the scaling of the rounding position",
    /^rounding|^saturation mode/,
    rounding((x, right, core) => under(core, SM, 0, () => right(x))),
  ],
  [
    "saturation-before-rounding",
    "A result is saturated first and rounded afterwards",
    /^rounding|^saturation/,
    ({ dalu, registers }) =>
      intercept(
        dalu,
        "rounded",
        (rounded) => (n, x) => (registers.sr.has(SM) ? dalu.raw(n, dalu.round(dalu.clamped(x))) : rounded(n, x)),
      ),
  ],
  [
    "saturation-symmetric",
    "The lower limit is -$7FFFFFFF",
    /^saturation/,
    ({ dalu }) => intercept(dalu, "clamped", (clamped) => (x) => (fits32(x) ? x : Math.max(clamped(x), 1 - TWO_31))),
  ],
  [
    "saturation-not-flagged",
    "Saturation does not set DOVF",
    /^saturation/,
    ({ dalu }) => {
      dalu.clamped = (x) => Math.min(Math.max(x, -TWO_31), TWO_31 - 1);
    },
  ],
  [
    "transfer-saturates",
    "TFR saturates under SM",
    instructions("TFR"),
    instead("TFR", ({ dalu }, a, n) => dalu.saturated(n, a.value)),
  ],
  [
    "limit-tag-ignores-scaling",
    "Ln is always computed from bits 39:31",
    /^scal/,
    (core) => intercept(core.dalu, "limitTag", (tag) => (x) => under(core, SCALING, 0, () => tag(x))),
  ],
  [
    "limit-tag-off-by-one",
    "Ln is set for -1.0, the lowest value that fits",
    /^setting Ln$|^instruction /,
    ({ dalu }) => intercept(dalu, "limitTag", (tag) => (x) => tag(Math.abs(x))),
  ],
  [
    "limit-tag-copied",
    "TFR copies Ln instead of computing it",
    instructions("TFR"),
    instead("TFR", (_, a, n) => n.writeTagged(a.value, a.limit)),
  ],
]);
