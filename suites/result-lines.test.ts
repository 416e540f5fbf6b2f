import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteWriter } from "../support/byte-writer.js";
import { writeResultLine } from "./result-lines.js";

const text = fc.constantFrom("a/b-1", "", 'say "x"\\', "é\n\ud800");
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const record = fc.record({
  type: fc.constant("case"),
  id: text,
  suite: text,
  op: fc.constantFrom("decode", "execute"),
  subject: text,
  form: maybe(text),
  outcome: fc.constantFrom("passed", "skipped"),
  features: fc.array(fc.nat(2000)),
  baseline: maybe(text),
  bins: maybe(fc.array(text)),
  reason: maybe(text),
});

test("a line is what JSON.stringify gives, whatever came before it", () => {
  const out = new ByteWriter();
  for (const each of fc.sample(record, { seed: 1, numRuns: 3000 })) {
    writeResultLine(each, out);
    expect(String(out.take())).toBe(`${JSON.stringify(each)}\n`);
  }
});
