import { range } from "../../support/lists.js";
import { call, FIRM_CALLS, goTo, handlerOf, marker, routineOf, trap } from "./drafting/flow.js";
import type { Scene } from "./drafting/scene.js";
import { type Family, type Maker, written } from "./family.js";

// Where a return goes is a matter of the stack, however deep it is.

export const STEPS_OF_A_LEVEL = 40;

/** Goes down from one of two places by turns that do not repeat, and on the way up notes which it was. */
function descend(scene: Scene, deeper: () => void): void {
  const { cast } = scene;
  const [depth, pattern] = cast.numbers;
  const [other, out] = [scene.newLabel("other"), scene.newLabel("out")];
  const note = (): string => `addl1a ${cast.counters[0]},${cast.counters[1]}`;
  scene.add(
    `deceqa ${depth}`,
    `bt <@${out}`,
    `addl2a ${depth},${pattern}`,
    `bmtsts #$20,${pattern}.l`,
    `bt <@${other}`,
  );
  deeper();
  scene.add(marker(scene), `bra <@${out}`, `${other}:`);
  deeper();
  scene.add(note(), `${out}:`);
}

const nested = (depth: number, write: (scene: Scene) => void): Maker =>
  written((scene) => {
    scene.draft.set(scene.cast.numbers[0], depth);
    scene.mostSteps += STEPS_OF_A_LEVEL * depth;
    write(scene);
  });

function recursion(scene: Scene): void {
  const self = scene.newLabel("self");
  const routine = routineOf(scene, () => {
    scene.add(`${self}:`);
    descend(scene, () => goTo(scene, scene.chooser.pick(FIRM_CALLS), self));
  });
  call(scene, routine);
}

const trapsInTraps = (scene: Scene): void =>
  trap(
    scene,
    handlerOf(scene, () => descend(scene, () => scene.add("trap"))),
  );

/** Each level is a subroutine of its own, which saves a register. */
const chain = (depth: number) => (scene: Scene) => {
  const [saved] = scene.cast.data;
  const level = (left: number) => (): void => {
    scene.add(`push ${saved}`, `move.w #${left},${saved}`);
    if (left > 0) call(scene, routineOf(scene, level(left - 1)));
    scene.add(`pop ${saved}`, `addl1a ${scene.cast.counters[0]},${scene.cast.counters[1]}`, marker(scene));
  };
  level(depth)();
};

export const DEPTHS: Family = {
  subject: "deep calls and exceptions",
  page: "5-36 5-48",
  makers: () => ({
    recursion: [...range(20).map((depth) => depth + 2), 34, 35, 66, 70, 130, 260, 520, 1030].map((depth) =>
      nested(depth, recursion),
    ),
    chain: [2, 3, 4, 5, 8, 9, 16, 17, 33, 65].map((depth) => nested(depth, chain(depth))),
    trap: [2, 2, 3, 3, 4, 5, 6, 9, 10, 18, 34, 70, 260].map((depth) => nested(depth, trapsInTraps)),
  }),
};
