import { range } from "../../../support/lists.js";
import { WIDTHS } from "../drafting/cast.js";
import type { Scene } from "../drafting/scene.js";
import { anyLong } from "../drafting/values.js";

// What compilers and DSP programmers write again and again, and a simulator may therefore treat as one operation.

/** What an idiom is written in. */
interface Words {
  /** Data registers. Some may be the same one, which a recognizer of the idiom is apt to overlook. */
  readonly a: string;
  readonly b: string;
  readonly c: string;
  /** The four registers of a quad, for sets of several instructions and for forms that take a pair. */
  readonly q: readonly string[];
  /** Pointers by the width that they are aligned to, a second one for words, a step, and an address register. */
  readonly p: Readonly<Record<number, string>>;
  readonly other: string;
  readonly n: string;
  readonly x: string;
  /** Numbers that fit 5, 16 and 32 bits. */
  readonly u5: number;
  readonly s16: number;
  readonly s32: number;
}

export type Idiom = (words: Words) => string[];

const ALIASED_ONE_IN = 3;
const QUAD = 4;

export function wordsFor({ cast, chooser }: Scene): Words {
  const [a, b, c] = chooser.shuffled(cast.data.slice(0, QUAD + 1)) as [string, string, string];
  const orAlias = (name: string, ...others: string[]): string =>
    chooser.oneIn(ALIASED_ONE_IN) ? chooser.pick(others) : name;
  const s32 = anyLong(chooser);
  return {
    a,
    b: orAlias(b, a, b),
    c: orAlias(c, a, b),
    q: cast.data.slice(0, QUAD),
    p: Object.fromEntries(WIDTHS.map((width) => [width, cast.pointerFor(width)])),
    other: cast.pointerFor(chooser.pick(WIDTHS.slice(2))),
    n: chooser.pick(cast.steps),
    x: chooser.pick(cast.numbers),
    u5: chooser.oneIn(2) ? chooser.pick([0, 1, 8, 16, 24, 31]) : chooser.below(32),
    s16: (anyLong(chooser) << 16) >> 16,
    s32,
  };
}

export const IDIOMS: Readonly<Record<string, Idiom>> = {
  "constant-by-halves": ({ a, s16, s32 }) => [`move.w #${s16},${a}`, `moveu.w #${s32 >>> 16},${a}.h`],
  "constant-then-low-half": ({ a, s16, s32 }) => [`move.f #${s16},${a}`, `moveu.w #${s32 & 0xffff},${a}.l`],
  "constant-operand": ({ a, b, c, s32 }) => [`move.l #${s32},${a}`, `add ${a},${b},${c}`],
  "constant-factor": ({ a, b, c, s16 }) => [`move.f #${s16},${a}`, `mpy ${a},${b},${c}`],
  "constant-count": ({ a, b, u5 }) => [`move.w #${u5 - 16},${a}`, `asrr ${a},${b}`],
  "clear-and-accumulate": ({ a, b, c }) => [`clr ${c}`, `mac ${a},${b},${c}`, `mac -${b},${b},${c}`],
  "multiply-and-add": ({ a, b, c, q }) => [`mpy ${a},${b},${c}`, `add ${c},${q[0]},${q[0]}`],
  "multiply-round-store": ({ a, b, c, p }) => [`mac ${a},${b},${c}`, `rnd ${c},${c}`, `moves.f ${c},(${p[2]})+`],
  "add-and-saturate": ({ a, b, c }) => [`add ${a},${b},${c}`, `sat.l ${c}`],
  "sign-extend-by-shifts": ({ a, u5 }) => [`asll #${u5},${a}`, `asrr #${u5},${a}`],
  "mask-by-shifts": ({ a, u5 }) => [`lsrr #${u5},${a}`, `asll #${u5},${a}`],
  "two-shifts": ({ a, u5, s16 }) => [`asrr #${u5},${a}`, `asrr #${s16 & 31},${a}`],
  "unsigned-shift": ({ a, u5 }) => [`zxt.l ${a}`, `lsrr #${u5},${a}`, `sxt.l ${a}`],
  "two-increments": ({ a, u5, s16 }) => [`add #${u5},${a}`, `add #${s16 & 31},${a}`],
  "add-and-take-back": ({ a, u5 }) => [`add #${u5},${a}`, `sub #${u5},${a}`],
  "twice-negated": ({ a }) => [`neg ${a}`, `neg ${a}`],
  "load-and-extend": ({ a, b, p }) => [`move.w (${p[2]})+,${a}`, `zxt.w ${a},${b}`],
  "byte-and-extend": ({ a, b, p }) => [`moveu.b (${p[1]})+,${a}`, `sxt.b ${a},${b}`],
  "add-to-memory": ({ a, b, p }) => [`move.l (${p[4]}),${a}`, `add ${a},${b},${a}`, `move.l ${a},(${p[4]})`],
  "spill-and-reload": ({ a, b, c }) => [`move.l ${a},(sp-40)`, `inc ${b}`, `move.l (sp-40),${c}`],
  "halves-through-memory": ({ a, b, c }) => [`move.l ${a},(sp-40)`, `move.w ${b},(sp-38)`, `move.l (sp-40),${c}`],
  "store-through-a-copy": ({ a, b, c, p }) => [
    `move.l (${p[8]}),${a}`,
    `tfra ${p[8]},${p[4]}`,
    `move.l ${b},(${p[4]})`,
    `move.l (${p[8]}),${c}`,
  ],
  "stored-twice": ({ a, b, c, p }) => [`move.l ${a},(${p[4]})`, `move.w (${p[4]}),${c}`, `move.b ${b},(${p[4]})`],
  "step-and-load": ({ a, p }) => [`adda #8,${p[4]}`, `move.l (${p[4]}),${a}`, `suba #4,${p[4]}`],
  "two-loads": ({ q, p }) => [`move.l (${p[4]})+,${q[0]}`, `move.l (${p[4]})+,${q[1]}`],
  "two-stores": ({ q, p }) => [`move.w ${q[0]},(${p[2]})+`, `move.w ${q[1]},(${p[2]})+`],
  "copy-and-change": ({ a, b, c }) => [`tfr ${a},${b}`, `inc ${a}`, `sub ${a},${b},${c}`],
  swap: ({ q }) => [`tfr ${q[0]},${q[1]}  tfr ${q[1]},${q[0]}`],
  "swap-by-eor": ({ a, b }) => [`eor ${a},${b}`, `eor ${b},${a}`, `eor ${a},${b}`],
  "through-an-address-register": ({ a, b, x }) => [`move.l ${a},${x}`, `asl2a ${x}`, `move.l ${x},${b}`],
  "long-add": ({ a, b, q }) => [`add ${a},${b},${b}`, `adc ${q[0]},${q[1]}`],
  "long-subtract": ({ a, b, q }) => [`sub ${a},${b},${b}`, `sbc ${q[2]},${q[3]}`],
  "long-shift": ({ a, b }) => [`asr ${a},${a}`, `ror ${b}`, `rol ${a}`],
  "long-multiply": ({ c, q }) => [
    `mpyuu ${q[0]},${q[1]},${c}`,
    `dmacsu ${q[0]},${q[1]},${c}`,
    `dmacss ${q[0]},${q[1]},${c}`,
  ],
  "integer-multiply": ({ a, b, c }) => [`impysu ${a},${b},${c}`, `imacus ${a},${b},${c}`, `aslw ${c},${c}`],
  normalize: ({ a, b }) => [`clb ${a},${b}`, `asrr ${b},${a}`],
  magnitude: ({ a }) => [`sxt.l ${a}`, `tstge ${a}`, `iff neg ${a}`],
  larger: ({ a, b }) => [`cmphi ${a},${b}`, `tfrf ${a},${b}`],
  "truth-value": ({ a, b, c }) => [`cmpeq ${a},${b}`, `ift move.w #1,${c}  iff clr ${c}`],
  "test-a-bit": ({ a, b, u5 }) => [`bmtsts #${1 << (u5 % 16)},${a}.l`, `ift inc ${b}`],
  "divide-steps": ({ a, b }) => ["bmclr #1,sr.l", ...range(QUAD).map(() => `div ${a},${b}`)],
  butterfly: ({ q }) => [`add ${q[0]},${q[1]},${q[0]}  sub ${q[1]},${q[0]},${q[1]}  tfr ${q[0]},${q[2]}`],
};

/** An idiom for bytes, words and longs. It gets its move, and two pointers that are aligned for that. */
const byWidth = (
  name: string,
  linesOf: (move: string, words: Words, from: string, to: string) => string[],
): Record<string, Idiom> =>
  Object.fromEntries(
    Object.entries({ b: 1, w: 2, l: 4 }).map(([size, width]) => [
      `${name}-${size}`,
      (words) => linesOf(`move.${size}`, words, words.p[width]!, words.p[2 * width]!),
    ]),
  );

/** The bodies of loops. */
export const LOOP_IDIOMS: Readonly<Record<string, Idiom>> = {
  delay: () => ["nop"],
  count: ({ a, u5 }) => [`add #${u5},${a}`],
  "count-down": ({ a }) => [`deceq ${a}`],
  advance: ({ p }) => [`adda #2,${p[2]}`],
  double: ({ a }) => [`asl ${a},${a}`],
  halve: ({ a }) => [`asr ${a},${a}`],
  rotate: ({ a }) => [`rol ${a}`],
  divide: ({ a, b }) => [`div ${a},${b}`],
  ...byWidth("fill", (move, { a }, from) => [`${move} ${a},(${from})+`]),
  "fill-downward": ({ q, p }) => [`move.2l ${q[0]}:${q[1]},(${p[8]})-`],
  "fill-by-steps": ({ a, p, n }) => [`move.w ${a},(${p[2]})+${n}`],
  ramp: ({ a, p }) => [`inc ${a}  move.w ${a},(${p[2]})+`],
  ...byWidth("copy", (move, { a }, from, to) => [`${move} (${from})+,${a}`, `${move} ${a},(${to})+`]),
  ...byWidth("copy-at-once", (move, { a }, from, to) => [`${move} (${from})+,${a}  ${move} ${a},(${to})+`]),
  "copy-downward": ({ a, p }) => [`move.l (${p[8]})-,${a}`, `move.l ${a},(${p[4]})-`],
  "copy-pipelined": ({ a, p }) => [`move.l ${a},(${p[4]})+  move.l (${p[8]})+,${a}`],
  sum: ({ q, p }) => [`add ${q[0]},${q[1]},${q[1]}  move.l (${p[4]})+,${q[0]}`],
  "constant-product": ({ a, b, c }) => [`mac ${a},${b},${c}`],
  energy: ({ q, p }) => [`mac ${q[1]},${q[1]},${q[2]}  move.f (${p[2]})+,${q[1]}`],
  "dot-product": ({ q, p, other }) => [
    `mac ${q[0]},${q[1]},${q[2]}  move.f (${p[2]})+,${q[0]}  move.f (${other})+,${q[1]}`,
  ],
  convolution: ({ q, p, other }) => [
    `macr -${q[0]},${q[1]},${q[2]}  move.f (${p[2]})+,${q[0]}  move.f (${other})-,${q[1]}`,
  ],
  "integer-dot-product": ({ q, p }) => [`move.2w (${p[4]})+,${q[0]}:${q[1]}`, `imac ${q[0]},${q[1]},${q[2]}`],
  "two-taps": ({ q, p }) => [
    `mac ${q[0]},${q[1]},${q[2]}  mac ${q[1]},${q[1]},${q[3]}  move.2f (${p[4]})+,${q[0]}:${q[1]}`,
  ],
  scale: ({ q, p, other }) => [`mpyr ${q[0]},${q[1]},${q[2]}  move.f (${p[2]})+,${q[0]}  moves.f ${q[2]},(${other})+`],
  recursion: ({ q, p }) => [`mac ${q[0]},${q[1]},${q[1]}`, `moves.f ${q[1]},(${p[2]})+`],
  search: ({ q, p }) => [`cmphi ${q[0]},${q[1]}`, `tfrf ${q[0]},${q[1]}  move.l (${p[4]})+,${q[0]}`],
  "count-larger": ({ q, p }) => [`cmphi ${q[0]},${q[1]}  move.l (${p[4]})+,${q[0]}`, `ift inc ${q[2]}`],
  "by-turns": ({ q }) => [`ift inc ${q[2]}  ifa cmphi ${q[2]},${q[3]}`, `iff tfr ${q[2]},${q[3]}`],
  tally: ({ q, p }) => [`move.w (${p[2]})+,${q[0]}`, `bmtsts #1,${q[0]}.l`, `ift inc ${q[1]}`],
  "same-address": ({ a, p }) => [`move.l (${p[4]}),${a}`, `inc ${a}`, `move.l ${a},(${p[4]})`],
};
