import { LOOPS } from "../../reference/encoding/effects.js";
import { cross, range } from "../../support/lists.js";
import type { Chooser } from "../drafting/random.js";
import { type Builder, END, type Family, labelled, marker, markers, startPlain } from "./family.js";
import { build } from "./flow.js";

export const LONGEST_SHORT_LOOP = 2;
const COUNTS = [0, 1, 2, 3];
/** Sets around the parts of a loop. It is more than any rule that was read asks for, as some rules were not. */
export const CLEARANCE = 4;

interface LoopPlan {
  readonly loop: number;
  /** An operand of DOEN. */
  readonly count: string;
  readonly body: readonly string[];
  /** The label that SKIPLS goes to. */
  readonly skipTo?: string;
  readonly label?: string;
}

const isSet = (line: string): boolean => !line.startsWith("loop");

/** `spacer` gives the sets that keep the loop's parts apart. */
export function loopOf({ loop, count, body, skipTo, label = `top${loop}` }: LoopPlan, spacer: () => string): string[] {
  const isShort = body.filter(isSet).length <= LONGEST_SHORT_LOOP;
  const gap = (): string[] => range(CLEARANCE / 2).map(spacer);
  return [
    ...(isShort ? [`doensh${loop} ${count}`] : [`dosetup${loop} ${label}`, `doen${loop} ${count}`]),
    ...gap(),
    ...(skipTo ? [`skipls ${skipTo}`] : []),
    ...gap(),
    `loopstart${loop}`,
    ...labelled(label, body),
    `loopend${loop}`,
  ];
}

const markedLoop = (plan: LoopPlan, chooser: Chooser): string[] => loopOf(plan, () => marker(chooser));

const program =
  (lines: (chooser: Chooser) => string[], registers: Readonly<Record<string, number>> = {}): Builder =>
  (draft, chooser) => {
    startPlain(draft);
    for (const [name, value] of Object.entries(registers)) draft.set(name, value);
    build(draft, [...lines(chooser), END]);
  };

const BODIES = [1, 2, 3, 4, 7];

const plain: Family = {
  subject: "hardware loops",
  page: "5-26 5-27 A-221",
  builders: () => [
    ...cross(BODIES, LOOPS, COUNTS, [undefined, "done"]).map(([sets, loop, count, skipTo]) =>
      program((chooser) => [
        ...markedLoop({ loop, count: `#${count}`, body: markers(sets, chooser), skipTo }, chooser),
        marker(chooser),
      ]),
    ),
    // A count is signed, and may come from a register.
    ...cross(BODIES, ["d5", "r5"], [-1, -(2 ** 31), 0, 1, 2, 70], [undefined, "done"]).map(
      ([sets, register, count, skipTo]) =>
        program(
          (chooser) =>
            markedLoop({ loop: chooser.pick(LOOPS), count: register, body: markers(sets, chooser), skipTo }, chooser),
          { [register]: count },
        ),
    ),
    // Marks act whatever the set's condition is (7-52), and beside high registers.
    ...cross(BODIES, ["ift inc d0", "iff inc d0  ifa inc d1", "add d8,d9,d10"], [1, 3]).map(([sets, set, count]) =>
      program((chooser) =>
        markedLoop({ loop: chooser.pick(LOOPS), count: `#${count}`, body: Array(sets).fill(set) }, chooser),
      ),
    ),
    // A long loop after a short one finds SLF clear, whether the short one ran or was skipped.
    ...cross([1, 2], COUNTS).map(([sets, count]) =>
      program((chooser) => [
        ...markedLoop({ loop: 3, count: `#${count}`, body: markers(sets, chooser), skipTo: "after" }, chooser),
        ...labelled("after", markers(CLEARANCE, chooser)),
        ...markedLoop({ loop: 2, count: "#2", body: markers(4, chooser) }, chooser),
      ]),
    ),
  ],
};

/** Leaves on the pass in which R5 reaches 0. */
const leaving = (verb: string, label: string, chooser: Chooser): string[] => [
  "deceqa r5",
  marker(chooser),
  `ift ${verb} ${label}`,
  ...markers(CLEARANCE + 1, chooser),
];

const exits: Family = {
  subject: "loop exits",
  page: "5-29 A-103 A-133",
  builders: () =>
    cross(["break", "cont", "contd"], LOOPS, COUNTS, [1, 2, 3]).map(([verb, loop, count, pass]) =>
      program(
        (chooser) => [
          ...markedLoop({ loop, count: `#${count}`, body: leaving(verb, "done", chooser) }, chooser),
          marker(chooser),
        ],
        { r5: pass },
      ),
    ),
};

const NESTINGS = cross(LOOPS, LOOPS).filter(([outer, inner]) => outer < inner);
const around = (loop: number, count: number, inside: readonly string[], chooser: Chooser): string[] =>
  markedLoop({ loop, count: `#${count}`, body: [marker(chooser), ...inside] }, chooser);

const nested: Family = {
  subject: "nested loops",
  page: "5-28 5-30",
  builders: () => [
    // With two sets after a one-set loop, its LPMARKA and the outer LPMARKB share a set.
    ...cross(NESTINGS, [1, 2, 3], [1, 2], [0, 1, 2], [2, 3, CLEARANCE]).map(
      ([[outer, loop], sets, passes, count, after]) =>
        program((chooser) => {
          const inner = markedLoop({ loop, count: `#${count}`, body: markers(sets, chooser) }, chooser);
          return around(outer, passes, [...inner, ...markers(after, chooser)], chooser);
        }),
    ),
    // An inner loop that leaves for the outer one's last sets passes its LPMARKB by, so LPMARKA must end the pass.
    ...cross(NESTINGS, ["skipls", "break", "cont"], [1, 2, 3], [1, 2, CLEARANCE]).map(
      ([[outer, loop], verb, passes, tail]) =>
        program(
          (chooser) => {
            const body = verb === "skipls" ? markers(3, chooser) : leaving(verb, "tail", chooser);
            const inner = markedLoop(
              { loop, count: verb === "skipls" ? "r5" : "#1", body, skipTo: verb === "skipls" ? "tail" : undefined },
              chooser,
            );
            return around(
              outer,
              passes,
              [...inner, ...markers(CLEARANCE, chooser), ...labelled("tail", markers(tail, chooser))],
              chooser,
            );
          },
          { r5: verb === "skipls" ? 0 : passes },
        ),
    ),
    ...cross([1, 2, 3], [1, 2, 3]).map(([sets, count]) =>
      program((chooser) => {
        const from = (loop: number): string[] =>
          loop === LOOPS.length - 1
            ? markedLoop({ loop, count: "#2", body: markers(sets, chooser) }, chooser)
            : around(loop, count, [...from(loop + 1), ...markers(CLEARANCE, chooser)], chooser);
        return from(0);
      }),
    ),
    // A call in a loop returns into it.
    ...cross(["bsr", "jsr"], [1, 3]).map(([verb, count]) =>
      program((chooser) => [
        ...around(0, count, [`${verb} callee`, ...markers(CLEARANCE, chooser)], chooser),
        "bra done",
        ...labelled("callee", markers(1, chooser)),
        "rts",
      ]),
    ),
  ],
};

export const LOOP_FAMILIES: readonly Family[] = [plain, exits, nested];
