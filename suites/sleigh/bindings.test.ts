import { expect, test } from "vitest";
import { Bindings } from "./bindings.js";

const EXP = "00040000";
const bindings = new Bindings(
  { D0: 8, D0L: 2, D0E: 1, R8: 4, B0: 4, SP: 4, OSP: 4, NSP: 4, ESP: 4, SR: 4, T: 1, Tn: 1 },
  {},
);
const stored = (before, changed, each = bindings) => each.store(before, each.load(before), changed);

test("each register starts with the state that its name stands for", () => {
  expect(bindings.load({ d0: "8000000001", r8: "8", nsp: "10", esp: "20", sr: "00040002" })).toEqual({
    D0: "ffffff8000000001",
    R8: "8",
    B0: "8",
    NSP: "10",
    ESP: "20",
    SP: "20",
    OSP: "10",
    SR: "40002",
    T: "1",
  });
});

test.each([
  ["a wide register is cut to 40 bits", {}, { D0: "fffffffffffffffe" }, { d0: "fffffffffe" }],
  ["B0 is R8", {}, { B0: "5" }, { r8: "5" }],
  ["SP is NSP", {}, { SP: "8" }, { nsp: "8" }],
  ["SP is ESP in exception mode", { sr: EXP }, { SP: "8", OSP: "10" }, { esp: "8", nsp: "10" }],
  [
    "SP goes by the mode at the end",
    { nsp: "8" },
    { SR: EXP, SP: "10", OSP: "8" },
    { sr: "40000", esp: "10", nsp: "8" },
  ],
  ["T goes into SR", { sr: "1" }, { T: "1" }, { sr: "3" }],
  ["a write to SR that forgets T does not set it", {}, { SR: "3" }, { sr: "1" }],
])("%s", (_, before, changed, after) => {
  expect(stored(before, changed)).toEqual(after);
});

test("a data register may come in parts, and a flag in a range of bits", () => {
  const parts = new Bindings(
    { d0: 4, d0_e: 1, flags: 1, AR3: 4, S: 4 },
    { C: "flags[3,1]", r3: "ar{n}", "SR.S": null },
  );
  const before = { d0: "8000000001", sr: "41", r3: "7" };
  expect(parts.load(before)).toEqual({ d0: "1", d0_e: "80", flags: "8", AR3: "7" });
  expect(stored(before, { d0_e: "1", flags: "7" }, parts)).toEqual({ d0: "100000001", sr: "40" });
  expect(parts.lacking).toEqual(expect.arrayContaining(["d1", "Ln", "nsp", "SR.S", "SR.T"]));
  expect(parts.lacking).not.toContain("SR.C");
});
