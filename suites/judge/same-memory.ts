import type { Block } from "../../generator/contract/protocol.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { digitOf, parseHex } from "../../support/hex.js";

/** A block by the places of its digits in memory, two to a byte. The digits lie in `text`, from `at` on. */
export class Span {
  readonly start: number;
  readonly end: number;

  constructor(
    address: number,
    readonly text: Uint8Array,
    readonly at: number,
    digits: number,
  ) {
    this.start = 2 * address;
    this.end = this.start + digits;
  }
}

export const spansOf = (blocks: readonly Block[]): Span[] =>
  blocks.map(({ address, bytes }) => new Span(parseHex(address), Buffer.from(bytes, "latin1"), 0, bytes.length));

const isInMemory = ({ start, end }: Span): boolean =>
  start < end && end <= 2 * ADDRESS_SPACE && (end - start) % 2 === 0;

/** Whether a part of a span has the digits of a layer, or else zeros. */
function agrees(span: Span, layer: Span | undefined, from: number, to: number): boolean {
  const own = (span.at + from - span.start) | 0;
  const held = layer ? (layer.at + from - layer.start) | 0 : 0;
  for (let index = ((to - from) | 0) - 1; index >= 0; index--) {
    const digit = digitOf(span.text[own + index] as number);
    if (digit < 0 || digit !== (layer ? digitOf(layer.text[held + index] as number) : 0)) return false;
  }
  return true;
}

/** The same for the first `count` layers, of which a later one hides an earlier. */
function isHeldBy(span: Span, layers: readonly Span[], count: number, from: number, to: number): boolean {
  if (from >= to) return true;
  for (let top = count - 1; top >= 0; top--) {
    const layer = layers[top] as Span;
    if (layer.end <= from || layer.start >= to) continue;
    const start = Math.max(from, layer.start);
    const end = Math.min(to, layer.end);
    return (
      agrees(span, layer, start, end) &&
      isHeldBy(span, layers, top, from, start) &&
      isHeldBy(span, layers, top, end, to)
    );
  }
  return agrees(span, undefined, from, to);
}

const areHeldBy = (spans: readonly Span[], layers: readonly Span[]): boolean =>
  spans.every((span) => isHeldBy(span, layers, layers.length, span.start, span.end));

/**
 * A quick look at whether two lists of writes leave the same memory, however they are cut into blocks. It may miss that
 * they do, as with a block that wraps around. It accepts no block that is ill-formed.
 */
export function leaveSameMemory(before: () => readonly Span[], a: readonly Span[], b: readonly Span[]): boolean {
  if (!a.every(isInMemory) || !b.every(isInMemory)) return false;
  const isAlike = (span: Span, index: number): boolean =>
    span.start === b[index]?.start && span.end === b[index].end && agrees(span, b[index], span.start, span.end);
  if (a.length === b.length && a.every(isAlike)) return true;
  const old = before();
  return old.every(isInMemory) && areHeldBy(b, [...old, ...a]) && areHeldBy(a, [...old, ...b]);
}
