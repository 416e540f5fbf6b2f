import { LONGEST_HOLD } from "../oracle/latitude.js";
import { parked } from "./stage.js";

// The flags and modes at the start of a handler are not firm, so handlers compute in the AGU alone. They own N2, N3,
// M3, R6, R7 and D15.

/** Steps after which a request that could be taken has been, by any implementation. */
export const SURELY = LONGEST_HOLD + 1;

export const RETURNS: readonly (readonly string[])[] = [["rte"], ["rted", "nop"]];

/** Adds to N3. Handlers that do this may run in any order. */
export const count = (amount: number): string => `adda #${amount},n3`;

/** Shifts a digit of 1 to 3 into N2, which so keeps the order in which things ran. */
export const log = (digit: number): string[] => ["asl2a n2", `adda #${digit},n2`];

export const parking = (amount: number): string[] => [count(amount), parked(`stay${amount}`)];

/** Takes at least so many steps, in few sets. */
export const dawdle = (label: string, steps: number): string[] => [
  `move.w #${Math.ceil(steps / 2)},r6`,
  "nop",
  `${label}: deceqa r6`,
  `bf ${label}`,
];

/** Changes C and T, and in one form RAS too. Only its count in N3 and D15 may show in the program that it cuts into. */
export const intruding = (calls: boolean, back: readonly string[]): string[] => [
  count(1),
  "lsr d15",
  "bmtstc #1,r7.l",
  ...(calls ? ["bsr helper", ...back, "helper: nop", "rts"] : back),
];

/** Counts 16 if the pushed address is the one in R7. */
export const CHECKING: readonly string[] = [
  "move.w #1,m3",
  "move.l (sp-8),r6",
  "nop",
  "cmpeqa r6,r7",
  "move.w #0,r6",
  "bf other",
  count(16),
  "other: nop",
];
