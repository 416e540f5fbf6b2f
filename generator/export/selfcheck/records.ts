import { LONG_BYTES } from "../../../reference/core/bits.js";
import { Vector } from "../../../reference/core/sequencer.js";
import { floorOf, type Machine, REGISTER_SLOTS, slotAt } from "./state.js";
import type { Patch, Trial } from "./trial.js";
import { Result } from "./verdict.js";

// The harness works through a list of records. Each has a number, an exit status, an entry and the end of its state.
// Two lists of addresses and values follow, each with a zero at its end: the inputs, and all else.

/** A number, or a symbol of the harness with an optional `+OFFSET`. */
export type Long = number | string;

/** One run of a case. */
export interface Check {
  readonly trial: Trial;
  /** The exit status, if it is the first that fails. */
  readonly status: number;
  /** It compares nothing after this place, and only these bits of it. */
  readonly upTo?: Patch;
}

export const vectorName = (vector: number): string =>
  Object.entries(Vector).find(([, offset]) => offset === vector)![0];

/** The head of a record, and the ends of its lists. */
const HEAD_LONGS = 6;
/** The pairs that `recordOf` may add for `upTo`, RAS and the flags. */
const MOST_SETTINGS = 4;

const endOf = (memoryBytes: number): Long => `now_memory+${memoryBytes}`;

const patches = (row: string, list: readonly Patch[]): Long[][] =>
  list.map(([place, value]) => [`${row}_${slotAt(place)}`, value]);

/** In lines, as the source has it. */
export function recordOf({ trial, status, upTo }: Check, number: number): Long[][] {
  const { code, memory, flags, readsRas } = trial;
  return [
    [number, status, code.base, endOf(memory.length)],
    ...patches("now", trial.inputs),
    [0],
    ...patches("want", trial.outputs),
    ...patches("mask", upTo ? [...trial.masks, upTo] : trial.masks),
    ...(upTo ? [["compare_end", `now_${slotAt(upTo[0] + 1)}`]] : []),
    ...Array.from(code.handlers, ([vector, entry]) => [`on_${vectorName(vector)}`, entry]),
    ...(readsRas ? [["before_load", "clear_ras"]] : []),
    ...(flags.needed ? [["needed", flags.needed]] : []),
    [0],
  ];
}

/** The most that a check of a case takes. */
export function longsIn({ inputs, outputs, masks, code }: Trial): number {
  return HEAD_LONGS + 2 * (inputs.length + outputs.length + masks.length + code.handlers.size + MOST_SETTINGS);
}

const own = (number: number, entry: string, ...outputs: Long[]): Long[] => [
  number,
  1,
  entry,
  endOf(LONG_BYTES),
  0,
  ...outputs,
  0,
];

/** The first is wrong on purpose, in the last long that it compares, whose pattern has no zero. */
export const FIRST_RECORDS = [
  own(Result.harness, "empty", `want_${slotAt(REGISTER_SLOTS.length)}`, 0),
  own(Result.harness, "empty"),
];
/** The empty case has the number after the last, so that its end shows that no case is left. */
export const lastRecords = (cases: number): Long[][] => [own(cases + 1, "empty"), own(Result.harness, "finish")];
export const FRAME_LONGS = [...FIRST_RECORDS, ...lastRecords(0)].flat().length;

/** How many checks of one case fit into a program of their own, before its code or after it. */
export function mostChecksOf(machine: Machine, trial: Trial): number {
  const room = Math.max(trial.code.base - floorOf(machine), machine.end - trial.code.end) / LONG_BYTES;
  return Math.max(1, Math.floor((room - FRAME_LONGS - 1) / longsIn(trial)));
}
