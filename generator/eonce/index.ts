import { LONG_BYTES } from "../../reference/core/bits.js";
import { COUNT_CLOCKS, eonceRegister, USUAL_WIRING } from "../../reference/core/eonce.js";
import { Vector } from "../../reference/core/sequencer.js";
import { dollarHex } from "../../support/hex.js";
import { cross, range } from "../../support/lists.js";
import type { CaseGroup } from "../contract/case.js";
import { wiringFieldOf } from "../contract/lines.js";
import type { Chooser } from "../drafting/random.js";
import { dawdle, SURELY } from "../interrupts/handlers.js";
import { armOverflow, RAISERS } from "../interrupts/internal.js";
import { type Act, groupsOf, nops, PARK, parked, type Scene, type Stage } from "../interrupts/stage.js";
import { BASE_POINTER } from "./wiring.js";

const placeOf = (name: string): string => {
  const { offset } = eonceRegister(name);
  return offset === 0 ? `(${BASE_POINTER})` : `(${BASE_POINTER}+${dollarHex(offset * LONG_BYTES)})`;
};

/** How long a write takes to have its effect is not known. */
const SETTLING = nops(8);

const read = (name: string, into: string): string => `move.l ${placeOf(name)},${into}`;
const write = (name: string, value: number): string[] => [
  `move.l #${dollarHex(value >>> 0)},r1`,
  `move.l r1,${placeOf(name)}`,
  ...SETTLING,
];

const running =
  (lines: (stage: Stage, chooser: Chooser) => string[]): Scene =>
  (stage, chooser) => {
    stage.eonce = wiringFieldOf(USUAL_WIRING);
    stage.set(BASE_POINTER, USUAL_WIRING.base);
    stage.addProgram(lines(stage, chooser));
  };

const ending = (lines: (chooser: Chooser) => string[]): Scene => running((_, chooser) => [...lines(chooser), PARK]);

/** Values to write. The last is a random one. */
const PATTERNS = [0, -1, 0x55555555, 0xaaaaaaaa, 2 ** 31, undefined];
const patterned = (lines: (value: number) => string[]): Scene[] =>
  PATTERNS.map((pattern) => ending((chooser) => lines(pattern ?? chooser.next())));

/** Nothing else of EMCR is safe to set, as the places of its other bits are not known. */
const FREE_FLAGS = eonceRegister("EMCR").readable;

const instructions: Act = {
  subject: "debug instructions",
  page: "A-138 A-245 4-16",
  scenes: () =>
    cross(["debugev", "mark"], ["", "inc d0  ", "add d0,d1,d2  cmpeq d3,d4  "]).map(([verb, company]) =>
      ending(() => [company + verb, ...SETTLING, read("ESR", "r2")]),
    ),
};

const identity: Act = {
  subject: "core identity",
  page: "B-1 B-2 4-38",
  scenes: () => [
    ...["r2", "n1", "d0"].map((register) => ending(() => [read("ESR", register)])),
    ...patterned((value) => [...write("ESR", value), read("ESR", "r2")]),
  ],
};

const offender: Act = {
  subject: "PC_EXCP",
  page: "4-49",
  scenes: () =>
    cross(["illegal", "overflow"] as const, ["", "tfr d2,d3  "], range(3)).map(([cause, company, lead]) =>
      running((stage) => {
        armOverflow(stage, true);
        const handler = stage.at(Vector[cause], [...SETTLING, read("PC_EXCP", "r2"), parked("stay")]);
        // Any write switches the debug unit on (4-16).
        return [...write("ECNT_EXT", 0), ...nops(lead), company + RAISERS[cause], ...nops(lead), PARK, ...handler];
      }),
    ),
};

const control: Act = {
  subject: "EMCR",
  page: "4-41 4-42",
  scenes: () => [
    ending(() => [read("EMCR", "r2")]),
    ...patterned((value) => [
      ...write("EMCR", value & FREE_FLAGS),
      read("EMCR", "r2"),
      ...write("EMCR", ~value & FREE_FLAGS),
      read("EMCR", "r3"),
    ]),
  ],
};

const START = 2 ** 20;
/** Far more clocks than any timing gives the program. */
const MOST_CLOCKS = 2 ** 12;

/** No count is known exactly, so only these stay: whether it fell (N0), by too much (N1), and on after the stop (N2). */
const stopwatch = (steps: number): Scene =>
  ending(() => {
    const tally = (test: string, into: string): string[] => [test, "nop", `ift adda #1,${into}`];
    return [
      ...write("ECNT_VAL", START),
      ...write("ECNT_CTRL", COUNT_CLOCKS),
      ...dawdle("timed", steps),
      ...write("ECNT_CTRL", 0),
      read("ECNT_VAL", "r2"),
      `move.l #${START - steps},r4`,
      `move.l #${START - MOST_CLOCKS},r5`,
      ...SETTLING,
      read("ECNT_VAL", "r3"),
      ...tally("cmphia r2,r4", "n0"),
      ...tally("cmphia r2,r5", "n1"),
      ...tally("cmphia r3,r2", "n2"),
      "move.w #0,r2  move.w #0,r3",
    ];
  });

const counter: Act = {
  subject: "event counter",
  page: "4-19 4-50 4-53",
  scenes: () => [
    ending(() => [read("ECNT_VAL", "r2"), read("ECNT_EXT", "r3")]),
    ...["ECNT_VAL", "ECNT_EXT"].flatMap((name) => patterned((value) => [...write(name, value), read(name, "r2")])),
    ...[SURELY, 10 * SURELY].map(stopwatch),
  ],
};

export const eonceGroups = (): CaseGroup[] => groupsOf("eonce", [instructions, identity, offender, control, counter]);
