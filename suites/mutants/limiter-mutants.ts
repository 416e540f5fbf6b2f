import { S, SM } from "../../reference/core/flags.js";
import { DataRegister } from "../../reference/core/register.js";
import { intercept } from "../../support/intercept.js";
import { under } from "./dalu-changes.js";
import { coreMutants } from "./mutant.js";

const STORES = /^limiting( stores)?$|^setting S$|^(instruction|form) MOVES/;

export const LIMITER_MUTANTS = coreMutants([
  [
    "moves-limits-by-value",
    "MOVES looks at the value, not at Ln",
    STORES,
    ({ dalu }) =>
      intercept(
        dalu,
        "limited",
        (limited) =>
          ({ value }) =>
            limited(new DataRegister().load(value, dalu.limitTag(value))),
      ),
  ],
  [
    "moves-scales-under-sm",
    "SM does not turn off the scaling of MOVES",
    /^saturation mode|^setting S$|MOVES/,
    (core) => intercept(core.dalu, "limited", (limited) => (n) => under(core, SM, 0, () => limited(n))),
  ],
  [
    "scaling-bit-not-sticky",
    "MOVES clears S when the value is outside the range",
    /^S already set$/,
    ({ dalu, registers }) =>
      intercept(dalu, "limited", (limited) => (n) => {
        registers.sr.assign(S, false);
        return limited(n);
      }),
  ],
]);
