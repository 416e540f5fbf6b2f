import type { Block } from "../../generator/contract/protocol.js";
import type { Space } from "../../generator/placement/space.js";
import type { Core } from "../../reference/core/core.js";
import { hex32, parseHex } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import { intercept } from "../../support/intercept.js";

// A user's program cannot be moved, so it has to keep to the memory that the implementation has.

/** Makes a core refuse to fetch, read or write outside a space. */
export function confine(core: Core, space: Space): void {
  let isFetching = false;
  const check = (address: number, length: number): void => {
    if (!isFetching && !space.holds(address >>> 0, length))
      throw new InputError(`the program uses address $${hex32(address)}, which is outside the adapter's memory`);
  };
  // The decoder reads on past the end of a set.
  intercept(core, "fetch", (fetch) => () => {
    isFetching = true;
    const set = fetch();
    isFetching = false;
    check(set.address, (set.next - set.address) | 0);
    return set;
  });
  intercept(core.memory, "read", (read) => (address, width) => {
    check(address, width);
    return read(address, width);
  });
  intercept(core.memory, "write", (write) => (address, width, value) => {
    check(address, width);
    write(address, width, value);
  });
}

/** The parts of some blocks that lie in a space. */
export const clipped = (blocks: readonly Block[], { stretches }: Space): Block[] =>
  blocks.flatMap(({ address, bytes }) =>
    stretches.flatMap(({ start, end }) => {
      const first = parseHex(address);
      const [from, to] = [Math.max(start, first), Math.min(end, first + bytes.length / 2)];
      return from < to ? [{ address: hex32(from), bytes: bytes.slice(2 * (from - first), 2 * (to - first)) }] : [];
    }),
  );
