import type { Block } from "../../generator/contract/protocol.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { parseHex } from "../../support/hex.js";

/** A block by the places of its digits, two to a byte. */
interface Span {
  readonly start: number;
  readonly end: number;
  readonly digits: string;
}

function spanOf({ address, bytes }: Block): Span {
  const start = 2 * parseHex(address);
  return { start, end: start + bytes.length, digits: bytes };
}

/** Whether a span's digits are those of some layers, of which a later one hides an earlier. */
function isHeldBy({ start, end, digits }: Span, layers: readonly Span[]): boolean {
  let held = "0".repeat(digits.length);
  for (const layer of layers) {
    if (layer.end <= start || layer.start >= end) continue;
    const [from, to] = [Math.max(start, layer.start), Math.min(end, layer.end)];
    held =
      held.slice(0, from - start) + layer.digits.slice(from - layer.start, to - layer.start) + held.slice(to - start);
  }
  return held === digits;
}

/**
 * A quick look at whether two lists of writes leave the same memory, however they are cut into blocks. It may miss that
 * they do, as with capital digits or a block that wraps around.
 */
export function leaveSameMemory(before: () => readonly Block[], a: readonly Block[], b: readonly Block[]): boolean {
  const isAlike = ({ address, bytes }: Block, index: number): boolean =>
    address === b[index]?.address && bytes === b[index].bytes;
  if (a.length === b.length && a.every(isAlike)) return true;
  const [old, first, second] = [before().map(spanOf), a.map(spanOf), b.map(spanOf)];
  const [afterFirst, afterSecond] = [old.concat(first), old.concat(second)];
  return (
    afterFirst.concat(second).every(({ end }) => end <= 2 * ADDRESS_SPACE) &&
    second.every((span) => isHeldBy(span, afterFirst)) &&
    first.every((span) => isHeldBy(span, afterSecond))
  );
}
