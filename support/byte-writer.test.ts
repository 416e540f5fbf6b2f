import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteWriter } from "./byte-writer.js";

const piece = fc.oneof(
  fc.string({ unit: "grapheme", maxLength: 200, size: "max" }),
  fc.string(),
  fc.maxSafeNat(),
  fc.nat(1000),
  fc.uint8Array({ max: 127, maxLength: 300, size: "max" }),
  fc.constant("é".repeat(150_000)),
);

function write(out, each) {
  if (typeof each === "string") out.text(each);
  else if (typeof each === "number") out.count(each);
  else out.bytes(Buffer.from([0, ...each]), 1);
}

test("it gives the pieces in order, and later writes leave alone what was taken", () => {
  const property = fc.property(fc.array(fc.array(piece)), (batches) => {
    const out = new ByteWriter();
    const taken = batches.map((pieces) => {
      for (const each of pieces) write(out, each);
      return out.take();
    });
    const textOf = (each) => String(each instanceof Uint8Array ? Buffer.from(each) : each);
    expect(taken.map(String)).toEqual(batches.map((pieces) => pieces.map(textOf).join("")));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("recycling loses nothing that is still to be taken", () => {
  const out = new ByteWriter();
  out.text("one").take();
  out.text("two").recycle();
  expect(String(out.text(" three").take())).toBe("two three");
});
