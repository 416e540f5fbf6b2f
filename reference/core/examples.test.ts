import { expect, test } from "vitest";
import { maskOf, spec } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { assemble } from "../assembler/assemble.js";
import { Machine } from "../machine.js";
import { machineWith, START, stateOf } from "./fixtures/run.js";

const placeOf = (machine, name) => {
  const [, kind, at] = /^([wl])\[(\w+)\]$/.exec(name) ?? [];
  return kind && { address: at.startsWith("r") ? machine.get(at) : parseHex(at), width: kind === "w" ? 2 : 4 };
};

test.each(spec.examples.map((example) => [example.page, example.code.join(" | "), example]))(
  "%s: %s",
  (_page, _code, { code, before, after }) => {
    const address = before.has("pc") ? parseHex(before.get("pc")) : START;
    const machine = new Machine().load(assemble(code.map((set) => ` ${set}`).join("\n"), { address }));
    for (const [name, value] of before) if (!placeOf(machine, name)) machine.set(name, parseHex(value));
    for (const [name, value] of before)
      if (placeOf(machine, name))
        machine.write(
          placeOf(machine, name).address,
          Buffer.from(value.padStart(placeOf(machine, name).width * 2, "0"), "hex"),
        );
    machine.run(code.length);
    for (const [name, value] of after) {
      const place = placeOf(machine, name);
      const actual = place
        ? Buffer.from(machine.read(place.address, place.width)).readUIntBE(0, place.width)
        : machine.get(name);
      // The manual prints EMR as on a little-endian core.
      expect((name === "emr" ? actual & ~maskOf("BEM") : actual).toString(16), name).toBe(parseHex(value).toString(16));
    }
  },
);

// Worked out from the manual's definitions, without the reference.
test.each([
  ["mpy d0,d0,d1", "d0=ff80000000", "d1=0080000000 l1=1 DOVF=0"],
  ["mpy d0,d0,d1", "d0=ff80000000 SM=1", "d1=007fffffff l1=0 DOVF=1"],
  ["mpyr d0,d0,d1", "d0=ff80000000 SM=1", "d1=007fff0000 DOVF=1"],
  ["mac d0,d0,d1", "d0=ff80000000 d1=ffffff0000 SM=1", "d1=007fff0000 DOVF=0"],
  ["dmacss d0,d1,d2", "d0=ff80000000 d1=ff80000000 SM=1", "d2=0080000000 l2=0 DOVF=0"],
  ["mpyuu d0,d1,d2", "d0=ffff d1=ffff", "d2=01fffc0002 l2=0"],
  ["neg d0", "d0=ff80000000 SM=1 C=1", "d0=007fffffff DOVF=1 C=1"],
  ["abs d0", "d0=8000000000", "d0=8000000000 l0=1 DOVF=1"],
  ["decge d0", "d0=8000000000 T=1", "d0=7fffffffff l0=0 T=0 C=0 DOVF=1"],
  ["rnd d0,d1", "d0=28000", "d1=0000020000"],
  ["rnd d0,d1", "d0=28000 RM=1", "d1=0000030000"],
  ["rnd d0,d1", "d0=7fff8000", "d1=0080000000 l1=1 DOVF=0"],
  ["rnd d0,d1", "d0=ff7fff8000 SM=1", "d1=ff80000000 DOVF=0"],
  ["tfr d0,d1", "d0=0080000000 SM=1", "d1=0080000000 l1=1 DOVF=0"],
  ["iadd d0,d1", "d0=8000000000 d1=ffffffffff", "d1=7fffffffff l1=0 C=1 DOVF=1"],
  ["asll d1,d0", "d0=1 d1=28", "d0=0000000000 C=1 DOVF=1"],
  ["asrr d1,d0", "d0=8000000000 d1=28", "d0=ffffffffff C=1 DOVF=0"],
  ["maxm d0,d4", "d0=fffffffffb d4=5", "d4=0000000005"],
  ["clb d0,d1", "d0=ffffffffff", "d1=ffffffffe1"],
  ["move.w (r0)+n0,d0", "mctl=8 r8=100 m0=c r0=10a n0=2", "r0=00000102"],
  ["move.w (r0)-,d0", "mctl=8 r8=100 m0=c r0=100", "r0=0000010a"],
  ["bmclr #$fffb,emr.l", "DOVF=1 ILIN=1", "DOVF=0 ILIN=1"],
])("%s with %s", (code, before, after) => {
  expect(stateOf(machineWith(code, before).run(1), after)).toBe(after);
});
