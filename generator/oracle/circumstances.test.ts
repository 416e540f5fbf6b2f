import { expect, test } from "vitest";
import { assemble } from "../../reference/assembler/assemble.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { predictRequest } from "./oracle.js";

/** Runs every set of some lines, which `|` separates, from address 0. */
function predicted(code, registers = {}) {
  const { segments, sets } = assemble(` ${code.replaceAll("|", "\n")}`);
  const memory = [{ address: "00000000", bytes: Buffer.from(segments[0].bytes).toString("hex") }];
  return predictRequest({ op: "execute", endian: "big", steps: sets.length, registers, memory });
}

const MODULO = { mctl: "8", r0: "1008", r8: "1000", m0: "10" };

test.each([
  ["move.w (r0+4),d0", MODULO, []],
  ["move.w (r0-100),d0", { ...MODULO, m0: "100" }, ["inferred-cycles"]],
  ["deceqa r0", MODULO, ["inferred-cycles"]],
  ["lsra r0", MODULO, []],
  ["asra r0", MODULO, ["unmodified-arithmetic"]],
  ["zxta.w r0", MODULO, ["inferred-cycles", "unmodified-arithmetic"]],
  ["sbr d0,d1", { d0: "7f00000000", d1: "8100000000" }, []],
  ["sbr d0,d1", { d0: "1", d1: "8000000000" }, ["overflow-before-rounding"]],
  ["adr d0,d1", { d0: "7f00000000", d1: "7f00000000" }, ["adr-overflow", "carry-kept", "true-kept"]],
  ["mac -d0,d1,d2", {}, ["carry-kept", "true-kept"]],
  ["rte", { nsp: "1000" }, []],
  ["bsrd *+8 | nop", {}, ["call-cycles"]],
  ["btd >*+8 | nop", {}, []],
  ["btd >*+8 | nop", { sr: "2" }, ["slot-cycles"]],
])("%s with %j is in doubt by %j", (code, registers, points) => {
  expect(predicted(code, registers).doubtful?.points.toSorted() ?? []).toEqual(points);
});

test("what a store limits under SM is firm", () => {
  const { expected, doubtful } = predicted("moves.f d0,($1000)", { sr: "4", d0: "0100000000", l0: "1" });
  expect([expected.memory, doubtful.memory]).toEqual([[{ address: "00001000", bytes: "7fff" }], undefined]);
});

test("a reserved operand code is only doubtfully illegal", () => {
  expect(decodeSet([0x9030], 0)).toMatchObject({ standing: "doubtful", points: ["reserved-code"] });
});
