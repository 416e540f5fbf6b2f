import { LONG_BYTES } from "../../../reference/core/bits.js";
import { Vector } from "../../../reference/core/sequencer.js";
import { REGISTER_SLOTS, slotAt } from "./state.js";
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
  /** More patches of the mask, to compare less. */
  readonly masks?: readonly Patch[];
}

export const vectorName = (vector: number): string =>
  Object.entries(Vector).find(([, offset]) => offset === vector)![0];

const endOf = (memoryBytes: number): Long => `now_memory+${memoryBytes}`;

const patches = (row: string, list: readonly Patch[]): Long[][] =>
  list.map(([place, value]) => [`${row}_${slotAt(place)}`, value]);

/** In lines, as the source has it. */
export function recordOf({ trial, status, masks = [] }: Check, number: number): Long[][] {
  const { code, memory, flags, readsRas } = trial;
  return [
    [number, status, code.base, endOf(memory.length)],
    ...patches("now", trial.inputs),
    [0],
    ...patches("want", trial.outputs),
    ...patches("mask", [...trial.masks, ...masks]),
    ...Array.from(code.handlers, ([vector, entry]) => [`on_${vectorName(vector)}`, entry]),
    ...(readsRas ? [["before_load", "clear_ras"]] : []),
    ...(flags.needed ? [["needed", flags.needed]] : []),
    [0],
  ];
}

export const longsIn = (trial: Trial): number => recordOf({ trial, status: 0 }, 0).flat().length;

const own = (entry: string, ...outputs: Long[]): Long[] => [
  Result.harness,
  1,
  entry,
  endOf(LONG_BYTES),
  0,
  ...outputs,
  0,
];

/** The first is wrong on purpose, in the last long that it compares, whose pattern has no zero. */
export const FIRST_RECORDS = [own("empty", `want_${slotAt(REGISTER_SLOTS.length)}`, 0), own("empty")];
export const LAST_RECORD = own("finish");
export const FRAME_LONGS = [...FIRST_RECORDS, LAST_RECORD].flat().length;
