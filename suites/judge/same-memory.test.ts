import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf } from "../../generator/contract/state.js";
import { hex32 } from "../../support/hex.js";
import * as quick from "./same-memory.js";

const leaveSameMemory = (before, a, b) =>
  quick.leaveSameMemory(() => quick.spansOf(before()), quick.spansOf(a), quick.spansOf(b));

const blocksNear = (base) =>
  fc.array(
    fc.record({
      address: fc.nat(5).map((offset) => hex32((base + offset) >>> 0)),
      bytes: fc.string({ unit: fc.constantFrom("00", "01"), minLength: 1, maxLength: 3 }),
    }),
    { maxLength: 2 },
  );

test.for([0x100, 2 ** 32 - 3])("near %i, the quick look sees no sameness that a byte denies", (base) => {
  const contents = (...layers) => [...bytesOf(layers.flat())].filter(([, byte]) => byte !== 0).sort();
  const blocks = blocksNear(base);
  const same = fc
    .sample(fc.tuple(blocks, blocks, blocks), { seed: 1, numRuns: 2000 })
    .filter(([before, a, b]) => leaveSameMemory(() => before, a, b));
  expect(same.length).toBeGreaterThan(100);
  for (const [before, a, b] of same) expect(contents(before, a)).toEqual(contents(before, b));
});

test("a whole line around a store is the same as the store", () => {
  const before = () => [{ address: "10", bytes: "aabbccdd" }];
  const store = [{ address: "00000011", bytes: "ff" }];
  expect(leaveSameMemory(before, store, [{ address: "10", bytes: "aaffccdd0000" }])).toBe(true);
  expect(leaveSameMemory(before, store, [{ address: "10", bytes: "aaffccdd0001" }])).toBe(false);
});
