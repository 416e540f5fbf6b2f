import { describe, expect, test } from "vitest";
import { readingsOf } from "../judge/styles.js";
import { setAt } from "./listed-sets.js";
import { readListing } from "./listing.js";

/** `push d6  push d7`, `bf $0`, and a NOP. The bytes of the last two begin as a mnemonic would. */
const FILE = Buffer.from("94c09620972083bf90c0", "hex");

function setsOf(listing: string, style = {}) {
  const { entries, labels } = readListing(listing, FILE);
  return [
    [0, 3],
    [6, 1],
  ].map(([address, words]) => {
    const set = setAt(
      entries,
      entries.findIndex((entry) => entry.address === address),
      words,
      style,
    );
    const reading = readingsOf(set?.text ?? "", address, { labels })[0];
    return (
      reading.reason ?? [
        set?.length,
        ...reading.set.members.map(
          ({ instruction }) =>
            `${instruction.form.mnemonic} ${instruction.operands[0].name ?? instruction.operands[0].address}`,
        ),
      ]
    );
  });
}

const RIGHT = [
  [3, "PUSH d6", "PUSH d7"],
  [1, "BF 0"],
];

const LISTINGS = {
  objdump: `
cases.bin:     file format binary

Disassembly of section .data:

00000000 <.data>:
   0:\t94 c0 96 20 \tpush d6 || push d7
   4:\t97 20 
   6:\t83 bf       \tbf 0 <.data>
   8:\t90 c0       \tnop`,
  "objdump with words": "   0:\t94c0 9620 9720\t[push d6; push d7]\n   6:\t83bf\tbf\t0x0\n   8:\t90c0\tnop",
  "objdump without bytes": "   0:\tpush d6 push d7\n   6:\tbf 00\n   8:\tnop",
  "objdump with --prefix-addresses":
    "00000000 <f> push d6 push d7\n00000006 <f+0x6> bf 00000000 <f>\n00000008 <f+0x8> nop",
  Ghidra: `
                             *************************
                             undefined FUN_00000000()
             undefined         D0:1           <RETURN>
                             FUN_00000000                XREF[2]:     00000006(j), 
                                                                      00000008(*)  
        00000000 94 c0 96        push       d6 push d7
                 20 97 20
        00000006 83 bf           bf         FUN_00000000
                             -- Flow Override: CALL_RETURN (CALL_TERMINATOR)
        00000008 90 c0           _nop`,
  "Ghidra's export":
    "ram:00000000 94c09620...  push d6 push d7\nram:00000006 83bf  bf LAB_ram_00000000\nram:00000008 90c0  nop",
  IDA: `ROM:00000000                 ; Segment type: Pure code
ROM:00000000                             .section ROM
ROM:00000000
ROM:00000000                 start:                  ; CODE XREF: ROM:00000006↓j
ROM:00000000 94 C0 96 20+                push    d6 ; push d7
ROM:00000000 97 20
ROM:00000006                 ; ---------------------------
ROM:00000006 83 BF                       bf      start
ROM:00000006                 start endp
ROM:00000008 90 C0                       nop`,
  "IDA without bytes":
    "seg000:0000 loc_0:\nseg000:0000   push d6\nseg000:0000   push d7\nseg000:0006   bf loc_0\nseg000:0008   nop",
  radare2: `            ;-- entry0:
┌ 10: fcn.00000000 ();
│           ; CODE XREF from fcn.00000000 @ 0x6
│       ┌─> \u001b[32m0x00000000\u001b[0m      94c0962097..   push d6; push d7
│       └─< 0x00000006      83bf           bf 0x0                      ; [0x0:4]=-1
└           0x00000008      90c0           nop`,
  "radare2 in ASCII": "|  .-> 0x00000000  push d6; push d7\n|  `=< 0x00000006  bf 0\n\\      0x00000008  nop",
  rasm2: "0x00000000   6   94c096209720  push d6 push d7\n0x00000006   2   83bf  bf 0\n0x00000008   2   90c0  nop",
  "a line each, under one address":
    "0000  94c0 9620 9720  push d6\n                      push d7\n0006  83bf  bf 0\n0008  90c0  nop",
  "a line each, with bars before": "0: 94c0 9620  push d6\n4: 9720  || push d7\n6: 83bf  bf 0\n8: 90c0  nop",
  "a line each, with bars after": "0: 94c0\n2: 9620  push d6 ||\n4: 9720  push d7\n6: 83bf  bf 0\n8: 90c0  nop",
  "a line each, in braces": "0: 94c0 { \n2: 9620   push d6;\n4: 9720   push d7 }\n6: 83bf { bf 0 }\n8: 90c0 { nop }",
  "brackets on their own lines":
    "    [\np:00000000  push d6\np:00000004  push d7\n    ]\n    [\np:00000006  bf 0\n    ]\np:00000008  nop",
};

test.each(Object.entries(LISTINGS))("reads the shape of %s", (_, listing) => {
  expect(setsOf(listing)).toEqual(RIGHT);
});

describe("a set that ends too early", () => {
  const listing = "0: push d6\n4: push d7\n6: bf 0\n8: nop";

  test("is short", () => expect(setsOf(listing)[0]).toEqual([2, "PUSH d6"]));
  test("is whole only for a tool that never groups", () =>
    expect(setsOf(listing, { isUngrouped: true })).toEqual(RIGHT));
});

test("a mnemonic is not taken for bytes that the file has", () => {
  const { entries } = readListing(
    "0: 21 7a dc $217a ; unknown\n2: dc 82 dc $dc82\n4: bf 0040\n6: nop",
    Buffer.from("217adc82bf0090c0", "hex"),
  );
  expect(entries.map(({ text }) => text)).toEqual(["dc $217a ; unknown", "dc $dc82", "bf 0040", "nop"]);
});

test("an unknown instruction stays, to be named", () => {
  expect(setsOf("0: 94c0 9620 9720 shove d6\n6: [ bf 0\n    frob ]\n8: nop")).toEqual([
    expect.stringContaining('"shove d6"'),
    expect.stringContaining('"frob"'),
  ]);
});
