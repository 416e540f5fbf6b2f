import { T } from "../flags.js";
import type { Location, Register } from "../register.js";

type Table = Record<string, (mask: Register, x: Location) => void>;

/** The bit-mask unit. `x` is half of a register, or a word of memory for the `.W` instructions. */
export function bitMaskSemantics(sr: Register): Table {
  const table: Table = {
    BMCLR: (mask, x) => x.write(x.read() & ~mask.value),
    BMSET: (mask, x) => x.write(x.read() | mask.value),
    BMCHG: (mask, x) => x.write(x.read() ^ mask.value),
    BMTSTC: (mask, x) => sr.assign(T, (x.read() & mask.value) === 0),
    BMTSTS: (mask, x) => sr.assign(T, (x.read() & mask.value) === mask.value),
    BMTSET: (mask, x) => {
      sr.assign(T, (x.read() & mask.value) === mask.value);
      x.write(x.read() | mask.value);
    },
  };
  return { ...table, ...Object.fromEntries(Object.entries(table).map(([name, run]) => [`${name}.W`, run])) };
}
