import type { Chooser } from "../drafting/random.js";
import { labelled } from "../programs/family.js";
import { loopOf } from "../programs/loops.js";
import { PARK } from "./stage.js";

/** Running code for an exception to cut into. `set` gives each plain set. `slot` labels the slot of a jump that is taken. */
export type Shape = (set: () => string) => string[];

const LARGEST_MARK = 31;

/** A set that leaves a trace of having run, in a register that no handler uses. */
export const trace = (chooser: Chooser): string => `adda #${1 + chooser.below(LARGEST_MARK)},n${chooser.below(2)}`;

const sets = (count: number, set: () => string): string[] => Array.from({ length: count }, set);

/** The flags that one set leaves, the next one uses. */
const flags: Shape = (set) => [
  set(),
  "add d0,d1,d1",
  "adc d2,d3",
  "cmphi d0,d2",
  set(),
  "ift tfr d0,d4  iff tfr d2,d4",
  "sub d3,d4,d5",
  "sbc d0,d1",
  PARK,
];

/** A push and its pop, and a pointer's load and its use. */
const stack: Shape = (set) => [
  "push d0  push d1",
  set(),
  "adda #8,sp",
  "move.l d2,(sp-4)",
  "pop d3",
  "pop d4  pop d5",
  PARK,
];

export const STRAIGHT: readonly Shape[] = [flags, stack];

const jump =
  (test: string, verb: string, isTaken: boolean): Shape =>
  (set) => [
    "move.w #0,r0",
    "nop",
    `${test} r0`,
    set(),
    `${verb} there`,
    isTaken ? `slot: ${set()}` : set(),
    set(),
    ...labelled("there", sets(2, set)),
    PARK,
  ];

/** Each jump's target is the next jump, so that one boundary in two is a slot's. */
const chain: Shape = (set) => [
  "brad second",
  set(),
  set(),
  "second: jmpd third",
  `slot: ${set()}`,
  set(),
  "third: brad park",
  set(),
  set(),
  PARK,
];

export const SLOTS: readonly Shape[] = [
  jump("tsteqa.l", "brad", true),
  jump("tsteqa.l", "btd", true),
  jump("tstgta", "jfd", true),
  jump("tstgta", "btd", false),
  chain,
];

const call =
  (verb: string, back: string, inner?: string): Shape =>
  (set) => {
    const slotOf = (mnemonic: string, label = ""): string[] => (mnemonic.endsWith("d") ? [label + set()] : []);
    return [
      `${verb} callee`,
      ...slotOf(verb, "slot: "),
      set(),
      PARK,
      `callee: ${set()}`,
      ...(inner ? [`${inner} leaf`, ...slotOf(inner), set()] : []),
      back,
      ...slotOf(back, verb.endsWith("d") ? "" : "slot: "),
      ...(inner ? [`leaf: ${set()}`, "rts"] : []),
    ];
  };

export const CALLS: readonly Shape[] = [
  call("bsr", "rts", "jsr"),
  call("jsrd", "rts"),
  call("bsr", "rtsd"),
  call("bsrd", "rtstkd", "bsrd"),
];

const PASSES = "#3";
const idle = (): string => "nop";

const loop =
  (length: number, number: number): Shape =>
  (set) => [...loopOf({ loop: number, count: PASSES, body: sets(length, set) }, idle), set(), PARK];

const nested =
  (length: number): Shape =>
  (set) => {
    const first = set();
    const inner = loopOf({ loop: 2, count: "#2", body: sets(length, set) }, idle);
    return [...loopOf({ loop: 1, count: "#2", body: [first, ...inner, ...sets(3, set)] }, idle), set(), PARK];
  };

/** CONTD ends each pass early. */
const continued: Shape = (set) => [
  ...loopOf({ loop: 0, count: PASSES, body: [set(), "contd park", `slot: ${set()}`, ...sets(4, idle)] }, idle),
  "nop",
  PARK,
];

export const LOOPS: readonly Shape[] = [
  loop(1, 3),
  loop(2, 0),
  loop(3, 1),
  loop(6, 2),
  nested(1),
  nested(3),
  continued,
];
