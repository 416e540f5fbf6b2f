import { Modifier } from "../../reference/core/agu.js";
import { signed16 } from "../../reference/core/bits.js";
import { SLOT_BYTES } from "../../reference/core/stack.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { effectsOf, LOOPS } from "../../reference/encoding/effects.js";
import { encodeSet } from "../../reference/encoding/encode.js";
import type { ExecutionSet, Member } from "../../reference/encoding/instruction.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import { checkSets } from "../../reference/rules/check.js";
import type { Form } from "../../spec/form.js";
import { WORD_BITS } from "../../spec/pattern.js";
import { cross, range } from "../../support/lists.js";
import { isLegalAlone } from "../drafting/picker.js";
import { asBase } from "./drafting/cast.js";
import { conditionalSet, testSet } from "./drafting/conditions.js";
import { call, loop, marker, markers, routineOf } from "./drafting/flow.js";
import { anySet, DATA_FORMS, instructionOf, needsLowMemory } from "./drafting/operands.js";
import type { Scene } from "./drafting/scene.js";
import { anyStep, LARGE } from "./drafting/values.js";
import { byName, type Family, type Maker, written } from "./family.js";
import { countedLoop } from "./long/counted-loop.js";
import { log } from "./long/fold.js";
import { IDIOMS, type Idiom, LOOP_IDIOMS, wordsFor } from "./long/idioms.js";
import { STEPS_OF_A_HOT_PASS } from "./long/index.js";

// Code for which an implementation may have a short cut, in the circumstances that the short cut is apt to forget.

const IDIOM_SAMPLES = 24;
/** Around the sizes at which a special case may start, or unroll. */
const COUNTS = [0, 1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 33, 70];
const HOT_COUNTS = [260, 260, 260, 1100];
const OVERLAPPING_COUNTS = [5, 9, 12, 18, 35, 67];
const CUT_COUNT = 40;

/** In buffers, close enough to overlap, or just anywhere. */
function placePointers(scene: Scene, areClose = scene.chooser.oneIn(3)): void {
  const { cast, chooser, draft } = scene;
  const start = scene.addressFor(SLOT_BYTES);
  if (areClose)
    for (const name of cast.pointers) draft.set(name, start + (chooser.below(2 * SLOT_BYTES) & -cast.widthOf(name)));
  else if (!chooser.oneIn(3)) scene.giveSomeBuffers();
}

function inLoop(scene: Scene, count: number, body: () => void): void {
  scene.mostSteps += count * STEPS_OF_A_HOT_PASS;
  if (count > 0 && scene.chooser.oneIn(5)) countedLoop(scene, count, body, () => markers(scene));
  else loop(scene, count, body, { number: scene.chooser.pick(LOOPS) });
}

const looped = (idiom: Idiom, count: number, areClose?: boolean): Maker =>
  written((scene) => {
    placePointers(scene, areClose);
    inLoop(scene, count, () => scene.add(...idiom(wordsFor(scene))));
  });

/** The steps run out in the middle of the loop, and all that was put off must be there all the same. */
const cutShort = (idiom: Idiom): Maker =>
  written((scene) => {
    placePointers(scene);
    inLoop(scene, CUT_COUNT, () => scene.add(...idiom(wordsFor(scene))));
    scene.finish();
    scene.draft.until = undefined;
    scene.draft.steps = CUT_COUNT / 2 + scene.chooser.below(CUT_COUNT / 2);
  });

/** Any two sets, the second perhaps under a condition that the first decides. */
const anyShortLoop: Maker = written((scene) => {
  const { chooser } = scene;
  const conditional = (): ExecutionSet =>
    conditionalSet(
      scene,
      DATA_FORMS.filter(({ group }) => group === "dalu"),
    );
  const sets = chooser.oneIn(3) ? [testSet(scene), conditional()] : [anySet(scene), anySet(scene)];
  placePointers(scene);
  inLoop(scene, chooser.pick(COUNTS.slice(2)), () => scene.add(...sets));
});

const bitReversed = (points: number): Maker =>
  written((scene) => {
    const { cast, chooser, draft } = scene;
    const [from, to] = chooser.shuffled(cast.buffered) as [string, string];
    const [value] = cast.data;
    draft.set(from, scene.vectors + 2 * points * SLOT_BYTES);
    draft.set(to, scene.window);
    draft.set("n0", points / 2);
    draft.setModifier(from, Modifier.reverseCarry);
    const [load, store] = [`move.l (${from})+n0,${value}`, `move.l ${value},(${to})+`];
    // After the last point the carry would be dropped, which is doubtful.
    inLoop(scene, points - 1, () => scene.add(...(chooser.oneIn(2) ? [load, store] : [`${load}  ${store}`])));
  });

const walksTwoPointers = (name: string): boolean => name.startsWith("copy") || name === "scale";

/** The set whose words differ in one bit, if that is a legal one of instructions on data. */
function twinOf({ chooser }: Scene, set: ExecutionSet): ExecutionSet | undefined {
  const words = encodeSet(set, 0);
  words[chooser.below(words.length)]! ^= 1 << chooser.below(WORD_BITS);
  const twin = decodeSet(words, 0);
  if (twin.illegal !== undefined || twin.words.length !== words.length || twin.markA || twin.markB) return undefined;
  const { members } = twin;
  const isPlain = ({ instruction }: Member): boolean =>
    DATA_FORMS.includes(instruction.form) && isLegalAlone(instruction);
  return members.length > 0 && members.every(isPlain) && checkSets([twin]).length === 0 ? { members } : undefined;
}

/** An implementation that keeps decoded sets by their content must look at all of it. */
const twins: Maker = written((scene) => {
  const { chooser, cast } = scene;
  if (chooser.oneIn(2)) cast.crowd();
  const set = anySet(scene, { size: 1 + chooser.below(DALU_UNITS + AGU_UNITS) });
  const twin = twinOf(scene, set) ?? twinOf(scene, set);
  if (twin) scene.add(set, twin);
  return twin !== undefined;
});

/** One block that keeps all registers busy. */
const crowded: Maker = written((scene) => {
  const { chooser, cast } = scene;
  cast.crowd();
  const forms = DATA_FORMS.filter(
    ({ group, banksStanding, reads }) => group !== "bit-mask" && banksStanding === "firm" && !reads.includes("T"),
  );
  const block = routineOf(scene, () => scene.add(...range(CUT_COUNT / 2).map(() => anySet(scene, { forms }))));
  call(scene, block);
  log(scene, chooser.pick(cast.data));
  call(scene, block);
});

const FOLDING_SAMPLES = 6;

/** All that an instruction reads was just loaded with constants, so a translator may work it out by other code. */
const folded = (form: Form): Maker =>
  written(
    (scene) => {
      const { cast, chooser, draft } = scene;
      scene.giveSomeBuffers();
      const pointer = { kind: "register", name: chooser.pick(cast.buffered) } as const;
      const isOnPointer = form.modified !== undefined && chooser.oneIn(2);
      if (isOnPointer) scene.roll([...cast.numbers, ...cast.counters], anyStep);
      const instruction = instructionOf(scene, form, isOnPointer ? { [form.modified!]: pointer } : {});
      if (!instruction) return false;
      const { reads, addressing } = effectsOf(instruction);
      for (const name of new Set([...reads.registers, ...addressing].filter((each) => /^[drn]\d/.test(each)))) {
        const value = draft.get(name) | 0;
        scene.add(`move.${value === signed16(value) ? "w" : "l"} #${value},${asBase(name)}`);
      }
      return scene.add(instruction);
    },
    { isLow: needsLowMemory(form) },
  );

export const SPECIAL_CASES: readonly Family[] = [
  {
    subject: "idioms",
    page: "7-1",
    makers: () =>
      byName(IDIOMS, (idiom) =>
        range(IDIOM_SAMPLES).map(() =>
          written((scene) => {
            placePointers(scene);
            if (scene.chooser.oneIn(3)) scene.roll(scene.cast.data, (chooser) => chooser.pick(LARGE));
            scene.add(...idiom(wordsFor(scene)));
          }),
        ),
      ),
  },
  {
    subject: "loop idioms",
    page: "5-26",
    makers: () => ({
      ...byName(LOOP_IDIOMS, (idiom, name, index) => [
        ...[...COUNTS, ...COUNTS.slice(2), HOT_COUNTS[index % HOT_COUNTS.length]!].map((count) => looped(idiom, count)),
        ...range(3).map(() => cutShort(idiom)),
        ...(walksTwoPointers(name)
          ? cross(OVERLAPPING_COUNTS, range(3)).map(([count]) => looped(idiom, count, true))
          : []),
      ]),
      "closed-by-a-branch": cross([20, 40, 70, 140, 300, 1100], range(4)).map(([count]) =>
        written((scene) => {
          scene.mostSteps += count * STEPS_OF_A_HOT_PASS;
          countedLoop(
            scene,
            count,
            () => scene.add(marker(scene)),
            () => markers(scene),
          );
        }),
      ),
      "any-two-sets": range(300).map(() => anyShortLoop),
      "bit-reversed": cross([4, 8, 16, 64, 256], range(2)).map(([points]) => bitReversed(points)),
    }),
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
            placePointers(scene);
            return inLoop(scene, count, () => scene.add(...scene.chooser.shuffled([instruction, ...company])));
          },
          { isLow: needsLowMemory(form) },
        ),
      ),
    }),
  },
  {
    subject: "constant operands",
    page: "7-1",
    makers: () => ({
      form: DATA_FORMS.flatMap((form) =>
        range(FOLDING_SAMPLES * (form.modified === undefined ? 1 : 4)).map(() => folded(form)),
      ),
    }),
  },
  { subject: "sets that are nearly alike", page: "5-1", makers: () => ({ twins: range(800).map(() => twins) }) },
  { subject: "many registers at once", page: "2-7 2-37", makers: () => ({ block: range(40).map(() => crowded) }) },
];
