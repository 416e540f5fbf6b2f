import fc from "fast-check";
import { expect, test } from "vitest";
import { Queue } from "./queue.js";

test("a queue does what an array does", () => {
  const property = fc.property(fc.array(fc.boolean(), { size: "medium" }), (pushes) => {
    const [queue, array] = [new Queue(), []];
    for (const [item, isPush] of pushes.entries()) {
      if (isPush) for (const each of [queue, array]) each.push(item);
      else expect(queue.shift()).toBe(array.shift());
      expect([queue.length, queue.at(1), queue.at(-1)]).toEqual([array.length, array[1], undefined]);
    }
    expect([queue.takeAll(), queue.length]).toEqual([array, 0]);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
