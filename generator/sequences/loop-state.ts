import { WORD_BITS } from "../../reference/core/bits.js";
import { loopFlag } from "../../reference/core/loops.js";
import { LOOPS } from "../../reference/encoding/effects.js";
import { cross, range } from "../../support/lists.js";
import { CLEARANCE } from "../programs/loops.js";
import { call, handlerOf, loop, marker, routineOf, trap } from "./drafting/flow.js";
import type { Scene } from "./drafting/scene.js";
import { type Family, type Maker, written } from "./family.js";
import { log } from "./long/fold.js";

// A running loop lives in SAn, LCn and SR alone. A program may read and write them, and the next mark must obey.

const PASSES = 4;

/** Each moves a data register into a loop register. */
const WRITES: readonly ((register: string, source: string) => string[])[] = [
  (register, source) => [`move.l ${source},${register}`],
  (register, source) => [`move.l ${source},(sp+${register.startsWith("lc") ? 4 : 0})`, "adda #8,sp", `pop ${register}`],
];

/** Where some code of a loop's body may run. */
const PLACES: Readonly<Record<string, (scene: Scene, code: () => void) => void>> = {
  body: (_, code) => code(),
  callee: (scene, code) => call(scene, routineOf(scene, code)),
  handler: (scene, code) => trap(scene, handlerOf(scene, code)),
};
type Place = (typeof PLACES)[string];

/** A pass ends at its mark, or by an instruction. */
const ENDS = ["", "cont", "contd"];

/** A loop whose passes are logged, and in whose second `code` runs. `again` labels a set in the middle of its body. */
function withSecondPass(scene: Scene, number: number, end: string, code: (again: string) => void): void {
  const { cast, draft } = scene;
  const [again, past] = [scene.newLabel("again"), scene.newLabel("past")];
  draft.set(cast.index, 2);
  const body = (labels: { end: string }): void => {
    scene.add(marker(scene));
    scene.listing.settle().label(again);
    log(scene, `lc${number}`);
    scene.add(`deceqa ${cast.index}`, `bf <@${past}`);
    code(again);
    scene.listing.pad(CLEARANCE).label(past);
    if (end) scene.listing.add(`${end} @${labels.end}`);
  };
  loop(scene, PASSES, body, { number });
}

const rewritten = (file: string, write: (typeof WRITES)[number], place: Place, end: string): Maker =>
  written((scene) => {
    const { chooser, cast } = scene;
    const number = chooser.pick(LOOPS);
    withSecondPass(scene, number, end, (again) =>
      place(scene, () => {
        // A handler starts with the loop disabled, and whether a load leaves it so is doubtful.
        const value = file === "sa" ? `@${again}` : chooser.pick([0, 1, 2, PASSES + 2]);
        scene.add(`move.l #${value},${cast.spare}`, ...write(`${file}${number}`, cast.spare));
      }),
    );
  });

/** The loop's own instructions set it up anew while it runs. */
const setUpAgain = (file: string, place: Place, end: string): Maker =>
  written((scene) => {
    const number = scene.chooser.pick(LOOPS);
    withSecondPass(scene, number, end, (again) =>
      place(scene, () => scene.add(file === "sa" ? `dosetup${number} @${again}` : `doen${number} #${PASSES + 1}`)),
    );
  });

/** Other code saves the loop, runs one of its own under the same number, and restores it. */
const borrowed = (place: Place, end: string, sets: number): Maker =>
  written((scene) => {
    const number = scene.chooser.pick(LOOPS);
    const both = (verb: string): string => `${verb} sa${number}  ${verb} lc${number}`;
    withSecondPass(scene, number, end, () =>
      place(scene, () => {
        scene.add(both("push"), "push sr");
        loop(scene, 1 + scene.chooser.below(3), () => scene.add(...range(sets).map(() => marker(scene))), { number });
        scene.add("pop sr", both("pop"));
      }),
    );
  });

/** The loop is switched off for a while through its flag. */
const suspended = (place: Place, end: string): Maker =>
  written((scene) => {
    const number = scene.chooser.pick(LOOPS);
    const mask = loopFlag(number) >>> WORD_BITS;
    withSecondPass(scene, number, end, () =>
      place(scene, () => {
        scene.add(`bmclr #${mask},sr.h`);
        log(scene, "sr");
        if (number > 0) loop(scene, 2, () => scene.add(marker(scene)), { number: number - 1 });
        scene.add(`bmset #${mask},sr.h`);
      }),
    );
  });

/** One loop is entered with another count each time, and at last with none. */
const counts = (sets: number, register: "spare" | "index", exit: string): Maker =>
  written((scene) => {
    const { cast, chooser } = scene;
    const count = cast[register];
    const body = ({ end }: { end: string }): void => {
      scene.add(...range(sets).map(() => marker(scene)));
      if (exit) scene.add(`decgea ${cast.numbers[0]}`, `iff ${exit} @${end}`, marker(scene));
    };
    const number = chooser.pick(LOOPS);
    const routine = routineOf(scene, () => loop(scene, count, body, { number, skipsIfNone: true }));
    for (const passes of [3, 1, 5, 0, 2]) {
      scene.add(`move.w #${passes},${count}`, `move.w #${chooser.below(3)},${cast.numbers[0]}`);
      call(scene, routine);
      // After a loop that was left early, the flags are the first thing to go wrong.
      log(scene, cast.counters[0]);
      log(scene, "sr");
    }
    scene.mostSteps *= 2;
  });

const ALL_PLACES = Object.values(PLACES);
const ELSEWHERE = ALL_PLACES.slice(1);

export const LOOP_STATE: Family = {
  subject: "the state of a running loop",
  page: "5-25 5-26 A-221",
  makers: () => ({
    load: cross(["lc", "sa"], WRITES, ALL_PLACES, ENDS, range(2)).map(([file, write, place, end]) =>
      rewritten(file, write, place, end),
    ),
    "set-up": cross(["lc", "sa"], ELSEWHERE, ENDS, range(2)).map(([file, place, end]) => setUpAgain(file, place, end)),
    borrowed: cross(ELSEWHERE, ENDS, [1, 2, 4]).map((each) => borrowed(...each)),
    suspended: cross(ELSEWHERE, ENDS, range(3)).map(([place, end]) => suspended(place, end)),
    counts: cross([1, 2, 3], ["spare", "index"] as const, ["", "break", "cont", "contd"]).map((each) =>
      counts(...each),
    ),
  }),
};
