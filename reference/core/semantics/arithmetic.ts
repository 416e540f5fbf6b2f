import type { Site } from "../bind.js";
import { join, pack, shiftRight, TWO_16, WORD_BITS, WORD_MASK, wrap40 } from "../bits.js";
import type { Dalu } from "../dalu.js";
import { C, T, VF0, VF1, VF2, VF3 } from "../flags.js";
import type { DataRegister as D, Register } from "../register.js";

type Table = Record<string, (a: D, b: D, c: D, site: Site) => void>;

/** A fractional product is the integer product shifted left by one (2-20). */
const fraction = (x: number, y: number): number => 2 * x * y;
const withoutLow = (x: number): number => x - (x & WORD_MASK);
/** 1 for 0. Signs follow the data, so a branch here would be guessed wrong half of the time. */
const signOf = (x: number): number => 1 - 2 * +(x < 0);
const larger = (g: number, h: number): number => ((Math.abs(g) - Math.abs(h) || g - h) > 0 ? g : h);

/** All ones for a sum of two words that fits one, and else 0. */
const unlessCarried = (sum: number): number => (sum >> WORD_BITS) - 1;
/** The manual leaves the extension of ADD2 and SUB2 undefined. This one is the SC3400's. */
const halves = (high: number, low: number): number =>
  join((unlessCarried(high) & -0x10) | (unlessCarried(low) & 0x0f), pack(high, low));

/** The instructions of the multiply-accumulate unit. An immediate comes as a register that holds it. */
export function arithmeticSemantics(dalu: Dalu, sr: Register): Table {
  const test = (condition: boolean): void => sr.assign(T, condition);

  const max2 = (x: D, y: D): void => {
    const top = x.high > y.high ? x : y;
    dalu.raw(y, join(top.extension, pack(top.high, Math.max(x.low, y.low))));
  };
  const max2vit = (x: D, y: D, lowFlag: number, highFlag: number): void => {
    max2(x, y);
    sr.assign(lowFlag, x.low <= y.low);
    sr.assign(highFlag, x.high <= y.high);
  };

  return {
    ADD: (a, b, n) => dalu.saturated(n, dalu.add(a.value, b.value, 0)),
    "ADD #u5,Dn": (u5, n) => dalu.saturated(n, dalu.add(n.value, u5.value, 0)),
    "INC.F": (n) => dalu.saturated(n, dalu.add(n.value, TWO_16, 0)),
    "ADDNC.W": (s16, a, n) => dalu.saturated(n, a.value + s16.value),
    IADD: (a, n) => dalu.integer(n, dalu.add(n.value, a.value, 0)),
    "IADDNC.W": (s16, n) => dalu.integer(n, n.value + s16.value),
    ADC: (c, d) => dalu.tagged(d, dalu.add(d.value, c.value, dalu.carry)),
    SUB: (a, b, n) => dalu.saturated(n, dalu.subtract(b.value, a.value, 0)),
    "SUB #u5,Dn": (u5, n) => dalu.saturated(n, dalu.subtract(n.value, u5.value, 0)),
    "SUBNC.W": (s16, n) => dalu.saturated(n, n.value - s16.value),
    SBC: (c, d) => dalu.tagged(d, dalu.subtract(d.value, c.value, dalu.carry)),
    SUBL: (a, n) => {
      const doubled = dalu.doubled(n);
      dalu.subtract(wrap40(doubled), a.value, 0);
      dalu.saturated(n, doubled - a.value);
    },
    ASR: (a, n) => dalu.saturated(n, dalu.shift(a.value, -1)),
    NEG: (n) => dalu.saturated(n, -n.value),
    ABS: (n) => dalu.saturated(n, Math.abs(n.value)),
    DECEQ: (n) => {
      dalu.integer(n, dalu.subtract(n.value, 1, 0));
      test(n.value === 1);
    },
    DECGE: (n) => {
      dalu.integer(n, dalu.subtract(n.value, 1, 0));
      test(n.value >= 1);
    },
    RND: (a, n) => dalu.rounded(n, a.value),
    ADR: (a, n) => dalu.rounded(n, n.value + a.value),
    SBR: (a, n) => dalu.rounded(n, n.value - a.value),
    "SAT.L": (n) => dalu.raw(n, dalu.clamped(n.value)),
    "SAT.F": (a, n) => dalu.raw(n, withoutLow(dalu.clamped(a.value))),
    ADD2: (a, n) => dalu.raw(n, halves(n.unsignedHigh + a.unsignedHigh, n.unsignedLow + a.unsignedLow)),
    SUB2: (a, n) =>
      dalu.raw(n, halves(n.unsignedHigh - a.unsignedHigh + TWO_16, n.unsignedLow - a.unsignedLow + TWO_16)),
    DIV: (a, n) => {
      const divisor = withoutLow(a.value) * signOf(a.value) * signOf(n.value);
      const remainder = wrap40(dalu.doubled(n) + dalu.carry - divisor);
      dalu.tagged(n, remainder);
      sr.assign(C, remainder >= 0);
    },

    MPY: (a, b, n) => dalu.saturated(n, fraction(a.high, b.high)),
    MPYR: (a, b, n) => dalu.rounded(n, fraction(a.high, b.high)),
    MAC: (a, b, n, { sign }) => dalu.saturated(n, n.value + sign * fraction(a.high, b.high)),
    "MAC #s16,Da,Dn": (s16, a, n) => dalu.saturated(n, n.value + fraction(s16.value, a.high)),
    MACR: (a, b, n, { sign }) => dalu.rounded(n, n.value + sign * fraction(a.high, b.high)),
    MPYSU: (c, d, n) => dalu.raw(n, fraction(c.high, d.unsignedLow)),
    MPYUS: (c, d, n) => dalu.raw(n, fraction(c.unsignedLow, d.high)),
    MPYUU: (c, d, n) => dalu.raw(n, fraction(c.unsignedLow, d.unsignedLow)),
    MACSU: (c, d, n) => dalu.integer(n, n.value + fraction(c.high, d.unsignedLow)),
    MACUS: (c, d, n) => dalu.integer(n, n.value + fraction(c.unsignedLow, d.high)),
    MACUU: (c, d, n) => dalu.integer(n, n.value + fraction(c.unsignedLow, d.unsignedLow)),
    DMACSS: (c, d, n) => dalu.raw(n, shiftRight(n.value, WORD_BITS) + fraction(c.high, d.high)),
    DMACSU: (c, d, n) => dalu.raw(n, shiftRight(n.value, WORD_BITS) + fraction(c.high, d.unsignedLow)),
    IMPY: (a, b, n) => dalu.raw(n, a.low * b.low),
    "IMPY.W": (s16, n) => dalu.raw(n, s16.value * n.low),
    IMPYSU: (a, b, n) => dalu.raw(n, a.high * b.unsignedLow),
    IMPYUU: (a, b, n) => dalu.raw(n, a.unsignedLow * b.unsignedLow),
    IMPYHLUU: (a, b, n) => dalu.raw(n, a.unsignedHigh * b.unsignedLow),
    IMAC: (a, b, n, { sign }) => dalu.integer(n, n.value + sign * a.low * b.low),
    IMACUS: (a, b, n) => dalu.integer(n, n.value + a.unsignedLow * b.high),
    IMACLHUU: (a, b, n) => dalu.integer(n, n.value + a.unsignedLow * b.unsignedHigh),

    CMPEQ: (a, n) => test(n.value === a.value),
    "CMPEQ.W": (a, n) => test(n.value === a.value),
    CMPGT: (a, n) => test(n.value > a.value),
    "CMPGT.W": (a, n) => test(n.value > a.value),
    CMPHI: (a, n) => test(n.long >>> 0 > a.long >>> 0),
    TSTEQ: (n) => test(n.value === 0),
    TSTGE: (n) => test(n.value >= 0),
    TSTGT: (n) => test(n.value > 0),

    TFR: (a, n) => dalu.tagged(n, a.value),
    TFRT: (a, n) => sr.has(T) && dalu.tagged(n, a.value),
    TFRF: (a, n) => sr.has(T) || dalu.tagged(n, a.value),
    MAX: (g, h) => dalu.raw(h, Math.max(g.value, h.value)),
    MIN: (g, h) => dalu.raw(h, Math.min(g.value, h.value)),
    MAXM: (g, h) => dalu.raw(h, larger(g.value, h.value)),
    MAX2: max2,
    "MAX2VIT D4,D2": (x, y) => max2vit(x, y, VF0, VF1),
    "MAX2VIT D0,D6": (x, y) => max2vit(x, y, VF2, VF3),
  };
}
