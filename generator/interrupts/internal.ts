import { TWO_31, TWO_39 } from "../../reference/core/bits.js";
import { HIGHEST_LEVEL } from "../../reference/core/exceptions.js";
import { OVE } from "../../reference/core/flags.js";
import { IMPRECISE_DELAY, Vector } from "../../reference/core/sequencer.js";
import { checkSource } from "../../reference/rules/check.js";
import { cross, range } from "../../support/lists.js";
import type { CaseGroup } from "../contract/case.js";
import { indented } from "../drafting/draft.js";
import type { Chooser } from "../drafting/random.js";
import { CHECKING, count, RETURNS, SURELY } from "./handlers.js";
import { BOTH } from "./masks.js";
import { CALLS, LOOPS, type Shape, SLOTS, STRAIGHT, trace } from "./shapes.js";
import { type Act, groupsOf, nops, PARK, type Scene, type Stage } from "./stage.js";
import { SR_WRITERS } from "./status.js";

// TRAP, ILLEGAL and the overflow exception in running code. They need no request, so every simulator gets these.

type Cause = keyof typeof Vector;
const CAUSES = Object.keys(Vector) as Cause[];
export const RAISERS: Readonly<Record<Cause, string>> = { trap: "trap", illegal: "illegal", overflow: "add d8,d8,d9" };

/** Makes the raiser overflow, past 32 bits under SM and else past 40. */
export function armOverflow(stage: Stage, isEnabled: boolean): void {
  stage.set("d8", (stage.has("SM") ? TWO_31 : TWO_39) - 1);
  stage.setBit("OVE", isEnabled);
}

/** Each cause counts in a digit of its own. M3 shows that one ran, where their number depends on the timing. */
function handlersOf(stage: Stage, causes: readonly Cause[], chooser: Chooser, checksSlot = false): string[] {
  const opening = checksSlot ? CHECKING : ["move.w #1,m3", "nop"];
  return [...new Set(causes)].flatMap((cause) =>
    stage.at(Vector[cause], [
      ...opening,
      count(3 ** CAUSES.indexOf(cause)),
      "bmtstc #1,r7.l",
      ...chooser.pick(RETURNS),
    ]),
  );
}

/** The sets before a shape from which an exception usually reaches into it. */
const LEAD = IMPRECISE_DELAY + 2;

const NOWHERE = -1;
const DELAYED = /\b(brad|jmpd|[bj][tf]d|[bj]srd|rtsd|rtstkd|contd)\b/;

/** A shape after some plain sets, with the raiser in the place of one of them all. */
function withRaiser(shape: Shape, cause: Cause, place: number, plain: () => string): string[] {
  let next = 0;
  const set = (): string => (next++ === place ? RAISERS[cause] : plain());
  const lines = [...range(LEAD).map(set), ...shape(set)];
  return place < next ? lines.slice(place === NOWHERE ? LEAD : Math.min(place, LEAD)) : [];
}

/** The places at which the rules allow it. TRAP is precise, so only the last set before the shape matters. */
function placesIn(shape: Shape, cause: Cause): number[] {
  const places: number[] = [];
  for (let place = cause === "trap" ? LEAD - 1 : 0; ; place++) {
    const lines = withRaiser(shape, cause, place, () => "nop");
    if (lines.length === 0) return places;
    if (checkSource(indented(lines.join("\n"))).length === 0) places.push(place);
  }
}

const raisedIn =
  (shape: Shape, cause: Cause, place: number): Scene =>
  (stage, chooser) => {
    armOverflow(stage, cause === "overflow");
    stage.setBit("EXP", chooser.oneIn(2));
    const lines = withRaiser(shape, cause, place, () => trace(chooser));
    const hasSlot = lines.some((line) => line.startsWith("slot:"));
    const slot = stage.addProgram([...lines, ...handlersOf(stage, [cause], chooser, hasSlot)]).get("slot");
    if (slot !== undefined) stage.set("r7", slot);
  };

/** The overflow shares a set with each delayed jump in turn. */
function besideJumps(shape: Shape): Scene[] {
  const jumps = shape(() => "nop").flatMap((line, index) => (DELAYED.test(line) ? [index] : []));
  const beside =
    (index: number): Shape =>
    (set) =>
      shape(set).map((line, at) => (at === index ? `${line}  ${RAISERS.overflow}` : line));
  return jumps.map((index) => raisedIn(beside(index), "overflow", NOWHERE));
}

const around = (subject: string, page: string, shapes: readonly Shape[], causes = CAUSES): Act => ({
  subject: `exceptions ${subject}`,
  page,
  scenes: () =>
    shapes
      .flatMap(besideJumps)
      .concat(
        cross(shapes, causes).flatMap(([shape, cause]) =>
          placesIn(shape, cause).map((place) => raisedIn(shape, cause, place)),
        ),
      ),
});

const running =
  (causes: readonly Cause[], lines: (stage: Stage, chooser: Chooser) => string[]): Scene =>
  (stage, chooser) => {
    armOverflow(stage, true);
    stage.addProgram([...lines(stage, chooser), trace(chooser), PARK, ...handlersOf(stage, causes, chooser)]);
  };

const GAPS = [0, 1, 2, IMPRECISE_DELAY, IMPRECISE_DELAY + 1, SURELY];

const twice: Act = {
  subject: "exceptions twice in a row",
  page: "5-51 5-52",
  scenes: () => [
    ...cross(CAUSES, CAUSES, GAPS).map(([first, second, gap]) =>
      running([first, second], (_, chooser) => [
        RAISERS[first],
        ...range(gap).map(() => trace(chooser)),
        RAISERS[second],
      ]),
    ),
    ...(["trap", "illegal"] as const).map((cause) =>
      running(["overflow", cause], () => [`${RAISERS.overflow}  ${RAISERS[cause]}`]),
    ),
  ],
};

const masking: Act = {
  subject: "exceptions masked and unmasked",
  page: "5-52 3-4 A-148",
  scenes: () => [
    // OVE changes, with or without an overflow before that, and one after.
    ...cross(SR_WRITERS, BOTH, BOTH, BOTH).map(([writer, wasEnabled, before, after]) =>
      running(["overflow"], (stage) => {
        stage.setBit("OVE", wasEnabled);
        const first = before ? [RAISERS.overflow, ...nops(wasEnabled ? SURELY : 1)] : [];
        return [...first, ...writer(stage, OVE, wasEnabled ? 0 : OVE), ...(after ? [RAISERS.overflow] : [])];
      }),
    ),
    // What holds an interrupt holds none of these.
    ...cross(CAUSES, BOTH, BOTH).map(([cause, disables, isHighest]) =>
      running([cause], (stage) => {
        stage.setLevel(isHighest ? HIGHEST_LEVEL : 0);
        stage.setBit("NMID", isHighest);
        return [disables ? "di" : "ei", RAISERS[cause]];
      }),
    ),
  ],
};

export const exceptionGroups = (): CaseGroup[] =>
  groupsOf("sequences", [
    // The arithmetic there may overflow by itself, in ways that are not all firm.
    around("in straight code", "5-52 A-178", STRAIGHT, ["trap", "illegal"]),
    around("around delay slots", "5-53 5-19", SLOTS),
    around("around calls", "5-53 5-36", CALLS),
    around("around loop ends", "5-53 3-3", LOOPS),
    twice,
    masking,
  ]);
