import { WORD_BYTES } from "../../spec/pattern.js";
import { range } from "../../support/lists.js";
import { testSet } from "./drafting/conditions.js";
import { BRANCHES, call, loop, marker, routineOf, skip } from "./drafting/flow.js";
import { anySet, DATA_FORMS } from "./drafting/operands.js";
import type { Scene } from "./drafting/scene.js";
import { byName, type Family, type Maker, written } from "./family.js";
import { log } from "./long/fold.js";

// A translator cuts straight code into blocks of some greatest length. Whatever is under way at the cut must survive it.

const CARRY_WRITERS = DATA_FORMS.filter(({ writes }) => writes.includes("C"));
const DELAYED = BRANCHES.filter(({ traits }) => traits.has("delayed"));

/** Each ends a run of some length that touches no flag. */
const ENDINGS: Readonly<Record<string, (scene: Scene, run: () => void) => void>> = {
  "loop-end": (scene, run) => loop(scene, 2, run),
  "short-loop"(scene, run) {
    run();
    loop(scene, 3, () => scene.add(marker(scene), marker(scene)));
  },
  "delay-slot"(scene, run) {
    const form = scene.chooser.pick(DELAYED.filter(({ operands }) => operands[0]?.kind === "target"));
    scene.draft.setBit("T", form.traits.has("if-true"));
    run();
    skip(scene, form, () => scene.add(marker(scene)));
  },
  flags(scene, run) {
    scene.add(anySet(scene, { forms: CARRY_WRITERS, size: 1 }), testSet(scene));
    run();
    scene.add(`ift ${marker(scene)}`, `rol ${scene.cast.spare}`);
    log(scene, "sr");
  },
};

const runOf = (scene: Scene, sets: number) => (): void => {
  const { chooser, cast } = scene;
  for (const _ of range(sets))
    scene.add(chooser.oneIn(8) ? `addl1a ${cast.counters[0]},${cast.counters[1]}` : marker(scene));
};

const straight = (ending: (typeof ENDINGS)[string], sets: number): Maker =>
  written((scene) => {
    const routine = routineOf(scene, () => ending(scene, runOf(scene, sets)));
    call(scene, routine);
    // The second call finds what the first has left in the caches.
    if (sets > NEAR || scene.chooser.oneIn(4)) call(scene, routine);
    scene.mostSteps += 4 * sets;
  });

/** More blocks than a small cache holds, each linked to the next. */
const manyBlocks = (blocks: number): Maker =>
  written((scene) => {
    const routine = routineOf(scene, () => {
      for (const _ of range(blocks)) {
        runOf(scene, 1)();
        scene.add(`bra *+${WORD_BYTES}`);
      }
    });
    for (const _ of range(2)) call(scene, routine);
    scene.mostSteps += 4 * blocks;
  });

const NEAR = 300;
/** Every length up to a little over 64, and those about the next round numbers. */
const LENGTHS = [
  ...range(66).slice(3),
  ...[100, 128, 256].flatMap((length) => range(12).map((less) => length + 1 - less)),
];

export const STRAIGHT_RUNS: Family = {
  subject: "long straight runs",
  page: "5-19 5-27",
  copyOneIn: 32,
  makers: () => ({
    ...byName(ENDINGS, (ending) => LENGTHS.map((sets) => straight(ending, sets))),
    blocks: [70, 270, 1100].map(manyBlocks),
    longest: [520, 1030, 4200].map((sets) => straight(ENDINGS["loop-end"]!, sets)),
  }),
};
