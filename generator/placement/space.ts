import { ADDRESS_SPACE } from "../../spec/registers.js";

/** Addresses from `start` up to, and without, `end`. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** Joins the stretches that overlap, or that have at most `gap` bytes between them. They come in ascending order. */
export function joined(stretches: readonly Stretch[], gap = 0): Stretch[] {
  const result: { start: number; end: number }[] = [];
  for (const { start, end } of stretches.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end + gap) last.end = Math.max(last.end, end);
    else result.push({ start, end });
  }
  return result;
}

/** The memory that an implementation has. */
export class Space {
  readonly stretches: readonly Stretch[];

  constructor(stretches: readonly Stretch[]) {
    this.stretches = joined(stretches);
  }

  /** What goes over the top of memory goes on at address 0. */
  holds(address: number, length = 1): boolean {
    const over = address + length - ADDRESS_SPACE;
    if (over > 0) return this.holds(address, length - over) && this.holds(0, over);
    return this.stretches.some(({ start, end }) => address >= start && address + length <= end);
  }
}
