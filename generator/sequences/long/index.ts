import { range } from "../../../support/lists.js";
import { loop } from "../drafting/flow.js";
import type { Scene } from "../drafting/scene.js";
import { type Family, type Maker, written } from "../family.js";
import { Author } from "./author.js";
import { checksum } from "./fold.js";
import { Weaver } from "./weaver.js";

const MOST_STEPS = 1_000_000;
export const STEPS_OF_A_HOT_PASS = 60;

/** The pointers start each pass where they were, and everything else goes on changing. */
function hotLoop(scene: Scene, author: Author, passes: number): void {
  const { cast } = scene;
  loop(scene, passes, () => {
    const straying = cast.pointers.filter((name) => !cast.buffered.includes(name));
    for (const name of straying) scene.add(`move.l #${scene.addressFor(cast.widthOf(name)) | 0},${name}`);
    author.statement();
    checksum(scene);
  });
  scene.add(`adda #4,${cast.log}`);
}

/** Blocks of random statements. With `hotPasses`, one in the middle is a hot loop. */
export function writeLongProgram(scene: Scene, blocks: number, hotPasses = 0): void {
  scene.giveSomeBuffers();
  if (hotPasses === 0 && scene.chooser.oneIn(5)) scene.cast.crowd();
  const [author, weaver] = [new Author(scene), new Weaver(scene)];
  for (const block of range(blocks)) {
    const forget = author.checkpoint();
    if (hotPasses > 0 && block === blocks >> 1)
      weaver.add(() => hotLoop(scene, author, hotPasses), forget, hotPasses * STEPS_OF_A_HOT_PASS);
    else weaver.add(() => author.statement(), forget);
  }
  scene.mostSteps = MOST_STEPS;
}

export const BLOCKS = 20;

const longProgram = (index: number, hotPasses = 0): Maker =>
  written((scene) => writeLongProgram(scene, hotPasses > 0 ? BLOCKS / 4 : BLOCKS, hotPasses), {
    isLow: index % 12 === 0,
  });

/** One in so many of the fuzzer's has a hot loop. */
const HOT_ONE_IN = 16;
const HOT_PASSES = [70, 70, 70, 70, 130, 130, 300, 300, 1100];

export const anyLongProgram: Maker = (order) => {
  const { chooser } = order;
  return longProgram(chooser.next(), chooser.oneIn(HOT_ONE_IN) ? chooser.pick(HOT_PASSES) : 0)(order);
};

export const LONG_PROGRAMS: Family = {
  subject: "long programs",
  page: "7-1",
  makers: () => ({
    mixed: range(120).map((index) => longProgram(index)),
    hot: HOT_PASSES.map((passes, index) => longProgram(index + 1, passes)),
  }),
};
