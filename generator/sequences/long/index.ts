import { cross, range } from "../../../support/lists.js";
import { loop, marker } from "../drafting/flow.js";
import { anySet, DATA_FORMS, instructionOf, needsLowMemory } from "../drafting/operands.js";
import type { Scene } from "../drafting/scene.js";
import { type Family, type Maker, written } from "../family.js";
import { Author, countedLoop } from "./author.js";
import { checksum } from "./fold.js";
import { IDIOMS, LOOP_IDIOMS, wordsFor } from "./idioms.js";
import { Weaver } from "./weaver.js";

const MOST_STEPS = 1_000_000;
const STEPS_OF_A_HOT_PASS = 60;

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

export const LONG_PROGRAMS: Family = {
  subject: "long programs",
  page: "7-1",
  makers: () => ({
    mixed: range(120).map((index) => longProgram(index)),
    hot: [70, 70, 70, 70, 130, 130, 300, 300, 1100].map((passes, index) => longProgram(index + 1, passes)),
  }),
};

const IDIOM_SAMPLES = 24;
/** Around the sizes at which a special case may start, or unroll. */
const COUNTS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 33, 70];
const HOT_COUNTS = [260, 1100];

function inLoop(scene: Scene, count: number, body: () => void): void {
  scene.giveSomeBuffers();
  scene.mostSteps += count * STEPS_OF_A_HOT_PASS;
  if (count > 0 && scene.chooser.oneIn(4)) countedLoop(scene, count, body, () => marker(scene));
  else loop(scene, count, body, { number: scene.chooser.below(4) });
}

export const IDIOM_FAMILIES: readonly Family[] = [
  {
    subject: "idioms",
    page: "7-1",
    makers: () =>
      Object.fromEntries(
        Object.entries(IDIOMS).map(([name, idiom]) => [
          name,
          range(IDIOM_SAMPLES).map(() =>
            written((scene) => {
              scene.giveSomeBuffers();
              scene.add(...idiom(wordsFor(scene)));
            }),
          ),
        ]),
      ),
  },
  {
    subject: "loop idioms",
    page: "5-26",
    makers: () =>
      Object.fromEntries(
        Object.entries(LOOP_IDIOMS).map(([name, idiom], index) => [
          name,
          [...COUNTS, ...COUNTS.slice(2), HOT_COUNTS[Number(index % 4 === 3)]!].map((count) =>
            written((scene) => inLoop(scene, count, () => scene.add(...idiom(wordsFor(scene))))),
          ),
        ]),
      ),
  },
  {
    subject: "each form in a loop",
    page: "5-26",
    makers: () => ({
      body: cross(DATA_FORMS, [3, 18]).map(([form, count]) =>
        written(
          (scene) => {
            const instruction = instructionOf(scene, form);
            if (!instruction) return false;
            const company = scene.chooser.oneIn(2) ? [anySet(scene, { size: 1 })] : [];
            return inLoop(scene, count, () => scene.add(...scene.chooser.shuffled([instruction, ...company])));
          },
          { isLow: needsLowMemory(form) },
        ),
      ),
    }),
  },
];
