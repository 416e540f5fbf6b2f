import { WORD_BITS } from "../../reference/core/bits.js";
import { dollarHex } from "../../support/hex.js";
import { nops, type Stage } from "./stage.js";

/** Lines that give some bits of SR's high word a value, and leave the rest as the stage has it. They use R4 and R5. */
export type SrWriter = (stage: Stage, bits: number, value: number) => string[];

/** Sets after a write of SR before anything may depend on it (7-23). */
const SETTLING = nops(3);

const whole =
  (lines: (sr: string) => string[]): SrWriter =>
  (stage, bits, value) => [...lines(dollarHex(((stage.get("sr") & ~bits) | value) >>> 0)), ...SETTLING];

export const SR_WRITERS: readonly SrWriter[] = [
  whole((sr) => [`move.l #${sr},sr`]),
  whole((sr) => [`move.l #${sr},r5`, "push r5", "pop sr"]),
  whole((sr) => [`move.l #${sr},r5`, "move.l #resume,r4", "push r4  push r5", "rte", "resume: nop"]),
  (stage, bits, value) => [`bmchg #${dollarHex(((stage.get("sr") ^ value) & bits) >>> WORD_BITS)},sr.h`, ...SETTLING],
];
