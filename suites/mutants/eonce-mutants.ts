import { LONG_BYTES } from "../../reference/core/bits.js";
import type { Core } from "../../reference/core/core.js";
import { type Eonce, eonceField, eonceRegister } from "../../reference/core/eonce.js";
import { intercept } from "../../support/intercept.js";
import { coreMutants, type Mutant } from "./mutant.js";

const ESR = eonceRegister("ESR").offset * LONG_BYTES;
const BLAME = /ESR|debug unit|identity/;

const wired =
  (change: (eonce: Eonce) => void) =>
  (core: Core): void =>
    intercept(core, "attachEonce", (attach) => (wiring) => {
      const eonce = attach(wiring);
      change(eonce);
      return eonce;
    });

// Only ESR has a firm offset, so a fault in another register can be no more than doubtful.
export const EONCE_MUTANTS: Mutant[] = coreMutants([
  [
    "scid-one-bit-low",
    "The core's identity lies in ESR bits 22:16",
    BLAME,
    wired((eonce) =>
      intercept(eonce, "read", (read) => (place, width) => read(place, width) >> (place === ESR ? 1 : 0)),
    ),
  ],
  [
    "esr-writable",
    "ESR keeps what is written to its low half",
    BLAME,
    wired((eonce) => {
      let written = 0;
      intercept(eonce, "write", (write) => (place, width, value) => {
        if (place === ESR) written = value & ~eonceField("SCID").mask;
        write(place, width, value);
      });
      intercept(eonce, "read", (read) => (place, width) => read(place, width) | (place === ESR ? written : 0));
    }),
  ],
]).map((mutant) => ({ ...mutant, suites: ["programs", "eonce"] }));
