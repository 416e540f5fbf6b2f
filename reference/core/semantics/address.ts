import { type Agu, strideOf } from "../agu.js";
import { signed8, signed16, unsigned8, unsigned16 } from "../bits.js";
import { T } from "../flags.js";
import type { Register as R } from "../register.js";

type Table = Record<string, (a: R, b: R, c: R) => void>;

const [PLUS, MINUS, PLUS_WORDS, PLUS_LONGS] = [strideOf(1), strideOf(-1), strideOf(2), strideOf(4)];

/** AGU arithmetic. `x` is the operand that the manual calls Rx, and `s` the source rx or an immediate. */
export function addressSemantics(agu: Agu, sr: R): Table {
  const test = (condition: boolean): void => sr.assign(T, condition);

  return {
    ADDA: (s, x) => x.write(agu.add(x, s.value, PLUS)),
    "ADDA #s16,rx,Rn": (s16, s, n) => n.write(agu.add(s, s16.value, PLUS)),
    ADDL1A: (s, x) => x.write(agu.add(x, s.value, PLUS_WORDS)),
    ADDL2A: (s, x) => x.write(agu.add(x, s.value, PLUS_LONGS)),
    SUBA: (s, x) => x.write(agu.add(x, s.value, MINUS)),
    DECEQA: (x) => {
      x.write(x.value - 1);
      test(x.value === 1);
    },
    DECGEA: (x) => {
      x.write(x.value - 1);
      test(x.value >= 1);
    },
    ASLA: (x) => x.write(x.value << 1),
    ASL2A: (x) => x.write(x.value << 2),
    ASRA: (x) => x.write(x.value >> 1),
    LSRA: (x) => x.write(x.value >>> 1),
    "SXTA.B": (s, x) => x.write(signed8(s.value)),
    "SXTA.W": (x) => x.write(signed16(x.value)),
    "ZXTA.B": (s, x) => x.write(unsigned8(s.value)),
    "ZXTA.W": (x) => x.write(unsigned16(x.value)),
    TFRA: (s, x) => x.write(s.value),
    CMPEQA: (s, x) => test(x.value === s.value),
    CMPGTA: (s, x) => test(x.value > s.value),
    CMPHIA: (s, x) => test(x.value >>> 0 > s.value >>> 0),
    "TSTEQA.W": (x) => test(unsigned16(x.value) === 0),
    "TSTEQA.L": (x) => test(x.value === 0),
    "TSTGEA.L": (x) => test(x.value >= 0),
    TSTGTA: (x) => test(x.value > 0),
  };
}
