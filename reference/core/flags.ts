import { maskOf, statusBitNamed } from "../../spec/spec.js";

export const C = maskOf("C");
export const T = maskOf("T");
export const SM = maskOf("SM");
export const RM = maskOf("RM");
export const S = maskOf("S");
export const DI = maskOf("DI");
export const EXP = maskOf("EXP");
export const OVE = maskOf("OVE");
export const SLF = maskOf("SLF");
export const VF0 = maskOf("VF0");
export const VF1 = maskOf("VF1");
export const VF2 = maskOf("VF2");
export const VF3 = maskOf("VF3");
export const LF0 = maskOf("LF0");
export const LOOP_FLAGS = maskOf("LF0", "LF1", "LF2", "LF3");
export const INTERRUPT_LEVEL = maskOf("I0", "I1", "I2");
export const LEVEL_SHIFT = statusBitNamed("I0").bit;
export const SCALING = maskOf("S0", "S1");
export const SCALING_SHIFT = statusBitNamed("S0").bit;

export const ILIN = maskOf("ILIN");
export const DOVF = maskOf("DOVF");
export const NMID = maskOf("NMID");
export const BEM = maskOf("BEM");
/** The bits of EMR that hardware sets and software clears (3-10). */
export const EMR_FLAGS = ILIN | DOVF | NMID | maskOf("ILST");

/** The values of S1 S0 (2-14). */
export const Scaling = { none: 0, down: 1, up: 2, reserved: 3 } as const;

/** How many bits the binary point lies above its usual place. SM turns scaling off (2-17). */
export function scaleOf(sr: number): number {
  const mode = sr & SM ? Scaling.none : (sr & SCALING) >> SCALING_SHIFT;
  return mode === Scaling.down ? 1 : mode === Scaling.up ? -1 : 0;
}
