import { powerOfTwo } from "../../reference/core/bits.js";
import { SLOT_BYTES } from "../../reference/core/stack.js";
import { LOOPS } from "../../reference/encoding/effects.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import { checkSource } from "../../reference/rules/check.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { InputError } from "../../support/input.js";
import { cross, range } from "../../support/lists.js";
import { BOUNDARIES } from "../coverage/history.js";
import { PIECES, type Way, waysOf } from "../coverage/ways.js";
import { indented } from "../drafting/draft.js";
import { CLEARANCE } from "../programs/loops.js";
import { BRANCHES, call, GOTOS, handlerOf, loop, marker, markers, routineOf, skip, trap } from "./drafting/flow.js";
import type { Linked } from "./drafting/link.js";
import { anySet } from "./drafting/operands.js";
import { BUFFER_SIZES, type Scene } from "./drafting/scene.js";
import { anyStep } from "./drafting/values.js";
import { byName, type Family, type Maker, written } from "./family.js";
import { countedLoop } from "./long/counted-loop.js";
import { readerOf } from "./pairs/uses.js";

// A counter or an address that is kept in too few bits goes wrong where a carry leaves them.

const TOP = BOUNDARIES.at(-1)!;

/** An address at which a carry goes exactly so far. The small ones lie near the scene's own places. */
function boundaryOf({ vectors, chooser }: Scene, bits: number): number {
  const unit = powerOfTwo(bits);
  const near = vectors + powerOfTwo(BOUNDARIES[2]!) + chooser.below(powerOfTwo(BOUNDARIES[1]!));
  return bits === TOP ? ADDRESS_SPACE : (2 * Math.floor(near / (2 * unit)) + 1) * unit;
}

const fullSet = (scene: Scene): void => scene.add(anySet(scene, { size: DALU_UNITS + AGU_UNITS }));
const someSets = (scene: Scene, count: number) => (): void => {
  for (const _ of range(count)) scene.add(scene.chooser.oneIn(2) ? marker(scene) : anySet(scene));
};

const SHAPES: Readonly<Record<string, (scene: Scene) => void>> = {
  straight(scene) {
    fullSet(scene);
    fullSet(scene);
  },
  jump: (scene) => skip(scene, scene.chooser.pick([...GOTOS, ...BRANCHES]), someSets(scene, 1)),
  "short-loop": (scene) => loop(scene, 3, someSets(scene, 1 + scene.chooser.below(2))),
  "long-loop": (scene) => loop(scene, 3, someSets(scene, 3)),
  "counted-loop": (scene) =>
    countedLoop(
      scene,
      3,
      () => scene.add(marker(scene)),
      () => markers(scene),
    ),
  call: (scene) => call(scene, routineOf(scene, someSets(scene, 1))),
  trap: (scene) =>
    trap(
      scene,
      handlerOf(scene, () => scene.add(marker(scene))),
    ),
};
const CUTS = 16;

/** For that, the top of memory must fall between two sets, and not after just any. */
function hasLegalSource({ code, lines }: Linked): boolean {
  try {
    return checkSource(indented(lines.join("\n")), { address: code[0]!.address }).length === 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The boundary falls after each word of the program in turn. */
const codeAcross = (shape: (scene: Scene) => void, bits: number, cut: number): Maker =>
  written(
    (scene) => {
      shape(scene);
      const { words } = scene.link().code[0]!;
      const back = bits === TOP ? scene.chooser.below(words.length) : words.length - 1 - (cut % words.length);
      const linked = scene.link((boundaryOf(scene, bits) - WORD_BYTES * (back + 1)) >>> 0);
      scene.finish(scene.draft, linked);
      return bits !== TOP || hasLegalSource(linked);
    },
    { isDoubtful: bits === TOP },
  );

const STACK_USES: Readonly<Record<string, (scene: Scene, data: readonly string[]) => void>> = {
  push: (scene, [a, b, c, d]) =>
    scene.add(`push ${a}  push ${b}`, `move.l (sp-4),${c}`, `push ${d}`, `tfra sp,${scene.cast.index}`),
  pop: (scene, [a, b, c]) => scene.add(`pop ${a}  pop ${b}`, `move.l ${c},(sp+4)`, `pop ${c}`),
  "push-and-pop": (scene, [a, b, c, d]) => scene.add(`push ${a}`, `push ${b}`, `pop ${d}`, `pop ${c}`),
  normal: (scene, [a, b, c, d]) => scene.add(`pushn ${a}`, `pushn ${b}`, `popn ${d}`, `popn ${c}`, `popn ${a}`),
  frame: (scene, [a, b]) => scene.add("adda #24,sp", `move.l ${a},(sp-12)`, `move.w (sp-20),${b}`, "suba #16,sp"),
  calls: (scene) =>
    call(
      scene,
      routineOf(scene, () =>
        call(
          scene,
          routineOf(scene, () => scene.add(`tfra sp,${scene.cast.index}`)),
        ),
      ),
    ),
  trap: (scene) =>
    trap(
      scene,
      handlerOf(scene, () => scene.add(`tfra sp,${scene.cast.index}`)),
    ),
};

const stackAcross = (use: (typeof STACK_USES)[string], bits: number, slots: number): Maker =>
  written((scene) => {
    const boundary = boundaryOf(scene, bits);
    for (const name of ["esp", "nsp"]) scene.draft.set(name, boundary + slots * SLOT_BYTES);
    use(scene, scene.cast.data);
  });

/** The pointer stands just below the boundary or on it, and the instruction runs twice. */
const pointerAcross = (way: Way, bits: number, isBelow: boolean): Maker =>
  written((scene) => {
    const { draft, chooser, cast } = scene;
    const [pointer, boundary] = [chooser.pick(cast.buffered), boundaryOf(scene, bits)];
    if (bits !== TOP && chooser.oneIn(4)) {
      draft.set("m0", chooser.pick(BUFFER_SIZES));
      scene.giveBuffer(pointer, boundary - SLOT_BYTES * (1 + chooser.below(2)));
    }
    draft.set(pointer, boundary - (isBelow ? way.form.width || 1 : 0));
    scene.roll([...cast.numbers, ...cast.counters], anyStep);
    const use = readerOf({ scene, piece: PIECES.mctl, stage: { pointer } }, way);
    use?.add();
    use?.add();
    return use !== undefined;
  });

/** Bodies of one, two and more sets. With `counts` they add up their passes, and else they leave all as it was. */
function loopBody(scene: Scene, kind: number, counts: boolean): (labels: { end: string }) => void {
  const line = (): string => (counts ? marker(scene) : `move.w #1,${scene.cast.data[0]}`);
  return ({ end }) => {
    if (kind > CLEARANCE) scene.listing.add(line()).add(`${kind % 2 ? "cont" : "contd"} @${end}`, line());
    else scene.add(...range(kind).map(line));
  };
}
const BODY_KINDS = [1, 2, 3, CLEARANCE + 1, CLEARANCE + 2];

/** The count is given in a register, or where it fits, as a number. */
function countOf({ chooser, cast, draft }: Scene, count: number): number | string {
  const register = chooser.pick([cast.spare, cast.index]);
  draft.set(register, count);
  return count < powerOfTwo(BOUNDARIES[2]!) && chooser.oneIn(2) ? count : register;
}

const wholeLoop = (kind: number, count: number): Maker =>
  written((scene) => {
    const isFollowed = count < powerOfTwo(BOUNDARIES[1]!);
    loop(scene, countOf(scene, count), loopBody(scene, kind, isFollowed), { number: scene.chooser.pick(LOOPS) });
    scene.mostSteps += kind * count;
  });

const FIRST_PASSES = 5;

/** Stops at the top of a pass, as the whole loop would take too long. */
const startOfLoop = (kind: number, count: number): Maker =>
  written((scene) => {
    loop(scene, countOf(scene, count), loopBody(scene, kind, true), {
      number: scene.chooser.pick(LOOPS),
      skipsIfNone: scene.chooser.oneIn(2),
    });
    const { parts } = scene.listing;
    const before = parts
      .slice(
        0,
        parts.findIndex((part) => "directive" in part),
      )
      .filter((part) => "entry" in part);
    scene.finish();
    scene.draft.until = undefined;
    scene.draft.steps = before.length + FIRST_PASSES * (kind > CLEARANCE ? 3 - (kind % 2) : kind);
  });

const POWERS = range(TOP - 1)
  .slice(6)
  .map(powerOfTwo);
const WHOLE_COUNTS = [255, 256, 257, 300, 4096, 4097, 32_768, 65_535, 65_536, 65_537];
const POINTER_WAYS = waysOf(PIECES.mctl, "reads").filter(
  ({ role, mode }) => role === "buffer" && !/N[1-3]/.test(mode?.name ?? ""),
);

export const WIDTH_FAMILIES: readonly Family[] = [
  {
    subject: "code across a boundary",
    page: "2-40 2-62",
    makers: () =>
      byName(SHAPES, (shape) =>
        cross(BOUNDARIES, range(CUTS))
          .filter(([bits, cut]) => bits !== TOP || cut < CUTS / 4)
          .map(([bits, cut]) => codeAcross(shape, bits, cut)),
      ),
  },
  {
    subject: "the stack across a boundary",
    page: "5-34",
    makers: () =>
      byName(STACK_USES, (use) => cross(BOUNDARIES, [-2, -1, 0, 1]).map((each) => stackAcross(use, ...each))),
  },
  {
    subject: "pointers across a boundary",
    page: "2-39 2-45",
    makers: () => ({ step: cross(POINTER_WAYS, BOUNDARIES, [true, false]).map((each) => pointerAcross(...each)) }),
  },
  {
    subject: "large loop counts",
    page: "5-26",
    makers: () => ({
      whole: cross(BODY_KINDS, WHOLE_COUNTS)
        .filter(([kind, count]) => kind <= CLEARANCE || count < powerOfTwo(BOUNDARIES[1]!))
        .map((each) => wholeLoop(...each)),
      start: cross(BODY_KINDS, [...POWERS, ...POWERS.map((power) => power + 2), powerOfTwo(TOP - 1) - 1]).map((each) =>
        startOfLoop(...each),
      ),
    }),
  },
];
