import { LONG_BITS, pack, powerOfTwo, signed16 } from "../../reference/core/bits.js";
import type { Form } from "../../spec/form.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { cross, range } from "../../support/lists.js";
import { KIB } from "../../support/sizes.js";
import { BOUNDARIES } from "../coverage/history.js";
import { HOT, WARM } from "./again.js";
import { Entry } from "./drafting/entry.js";
import {
  BRANCHES,
  call,
  FIRM_CALLS,
  GOTOS,
  goTo,
  leave,
  loop,
  marker,
  type Routine,
  routineOf,
} from "./drafting/flow.js";
import { anySet } from "./drafting/operands.js";
import { PAGE_BYTES, type Scene } from "./drafting/scene.js";
import { anyLong } from "./drafting/values.js";
import { byName, type Family, type Maker, written } from "./family.js";
import { log } from "./long/fold.js";

// What an implementation remembers by an address must be of that address, and of that way into it.

/** Code for two addresses, which differs in its first word, only in a later one, or only in where it stands. */
const TWINS: Readonly<Record<string, (scene: Scene) => () => void>> = {
  "other-code": (scene) => () => scene.add(anySet(scene, { size: 1 }), marker(scene)),
  "other-number": (scene) => () => scene.add(`move.l #${anyLong(scene.chooser)},${scene.cast.data[0]}`),
  "same-code": (scene) => () => {
    const [next, result] = [scene.newLabel("next"), scene.cast.data[0]];
    scene.add(`dosetup0 @${next}`, `bra <@${next}`, "nop", `${next}:`, `move.l sa0,${result}`);
  },
};

const SHARED_BITS = range(LONG_BITS).slice(BOUNDARIES[0]);

const codeTwins = (twin: (scene: Scene) => () => void, bits: number): Maker =>
  written((scene) => {
    const [body, first] = [twin(scene), scene.vectors + KIB + WORD_BYTES * scene.chooser.below(KIB)];
    const routines = [first, (first ^ powerOfTwo(bits)) >>> 0].map((address) => routineOf(scene, body, address));
    const form = FIRM_CALLS.filter(({ operands: [slot] }) => slot?.kind !== "target" || !slot.relative);
    for (const routine of [...routines, routines[0]!]) {
      call(scene, routine, scene.chooser.pick(form));
      log(scene, scene.cast.data[0]!);
    }
  });

const dataTwins = (bits: number): Maker =>
  written((scene) => {
    const { cast, chooser, draft } = scene;
    const pointers = [cast.pointerFor(4), cast.pointerFor(8)] as const;
    draft.set(pointers[1], draft.get(pointers[0]) ^ powerOfTwo(bits));
    for (const name of cast.data) {
      const place = `(${chooser.pick(pointers)})`;
      scene.add(chooser.oneIn(2) ? `move.l ${place},${name}` : `move.l ${name},${place}`);
    }
  });

/** More pages than a small table of them holds, each written and later read. */
const manyPages = (pages: number): Maker =>
  written((scene) => {
    const { cast, draft } = scene;
    const [pointer, [value, sum]] = [cast.pointerFor(4), cast.data];
    draft.set("n0", 4 * KIB + 1);
    draft.set(pointer, scene.vectors + 64 * KIB);
    draft.set(cast.log, draft.get(pointer));
    loop(scene, pages, () => scene.add(`inc ${value}  move.l ${value},(${pointer})+n0`));
    loop(scene, pages, () => scene.add(`move.l (${cast.log})+n0,${value}`, `add ${value},${sum},${sum}`));
    scene.mostSteps += 3 * pages;
  });

/** Code that has run is entered in its middle, and code that has run from its middle at its start. */
const entries = (order: readonly number[]): Maker =>
  written((scene) => {
    const labels = order.map(() => scene.newLabel("entry"));
    const code = scene.apart(() => {
      for (const label of labels) scene.listing.settle().label(label).add(marker(scene)).add(anySet(scene));
      leave(scene);
    });
    scene.listing.needs.add(code);
    for (const place of order) goTo(scene, scene.chooser.pick(FIRM_CALLS), labels[place]!);
  });

/** A set that has been a delay slot is entered by a jump, or the other way round. */
const slotEntered = (form: Form, isSlotFirst: boolean): Maker =>
  written((scene) => {
    const [slot, jump, target, end] = ["slot", "jump", "target", "end"].map((stem) => scene.newLabel(stem)) as [
      string,
      string,
      string,
      string,
    ];
    const { listing, draft, cast } = scene;
    const again = (label: string): void =>
      scene.add(marker(scene), `deceqa ${cast.index}`, `bt <@${end}`, `bra <@${label}`);
    draft.set(cast.index, 2);
    scene.add(...(isSlotFirst ? [] : [`bra <@${slot}`]), `${jump}:`);
    if (form.reads.includes("T"))
      scene.add(`${form.traits.has("if-true") ? "cmpeq" : "cmphi"} ${cast.spare},${cast.spare}`);
    goTo(scene, form, target);
    listing.parts.splice(-1, 0, { label: slot });
    again(jump);
    scene.add(`${target}:`);
    again(slot);
    scene.add(`${end}:`);
  });

/** One jump or call goes to other targets in turn. The first is taken so many times before. They may share low bits. */
const targets = (form: Form, before: number, sharedBits?: number): Maker =>
  written((scene) => {
    const { cast, chooser } = scene;
    const [target, back] = [cast.numbers[0], scene.newLabel("back")];
    const isCall = form.traits.has("call");
    const landings = range(3).map((place): Routine => {
      const address = sharedBits && (scene.vectors + KIB + place * powerOfTwo(sharedBits)) >>> 0;
      const routine = routineOf(
        scene,
        () => scene.add(`move.w #${chooser.bits(15)},${cast.spare}`, ...(isCall ? [] : [`jmp @${back}`])),
        address,
      );
      scene.listing.needs.add(routine);
      return routine;
    });
    const site = routineOf(scene, () => {
      scene.listing.add(`${form.mnemonic.toLowerCase()} ${target}`, "nop");
      scene.add("nop", `${back}:`);
    });
    scene.draft.setBit("T", form.traits.has("if-true"));
    scene.add(`move.l #@${landings[0]!.label},${target}`);
    loop(scene, before, () => call(scene, site, undefined, { slot: "nop" }));
    for (const place of [1, 0, 2, 1]) {
      scene.add(`move.l #@${landings[place]!.label},${target}`);
      call(scene, site);
      log(scene, cast.spare);
    }
    scene.mostSteps += 20 * before;
  });

const INDIRECT = [...GOTOS, ...BRANCHES, ...FIRM_CALLS].filter(({ operands }) => operands[0]?.kind === "register");

/** Each changes the second of two words at P. A and B hold the two as they should be, and L holds both. */
const REWRITES = ["move.w B,(P+2)", "move.w #W,(Q)", "bmchg.w #F,(Q)", "move.l L,(P)", "move.2w A:B,(P)"];
/** That word is the last of an instruction, or an instruction of its own. */
const REWRITTEN = [["move.w #>N,R"], ["nop", "move.w #<N,R"]];

const filled = (text: string, parts: Readonly<Record<string, unknown>>): string =>
  text.replace(/[A-Z]/g, (letter) => String(parts[letter]));

/** A subroutine is stored over between two calls. */
const rewritten = (store: string, code: readonly string[], isLoaded: boolean): Maker =>
  written(
    (scene) => {
      const { cast, draft } = scene;
      // Where one word is stored, the two lie on either side of a page's end.
      const start = scene.vectors + PAGE_BYTES - (store.includes("(P)") ? 0 : WORD_BYTES);
      const [[A, B, L, R], [P, Q]] = [cast.data, cast.numbers];
      const [before, after] = [1, 2].map((N) => code.map((line) => filled(line, { N, R }))) as [string[], string[]];
      const wordsOf = (lines: string[]): number[] => lines.flatMap((line) => new Entry(line).facts.words);
      const [first, second] = wordsOf(after) as [number, number];
      const routine = routineOf(scene, () => scene.add(...before), start);
      const both = draft.endian === "big" ? pack(first, second) : pack(second, first);
      const values = { [A!]: first, [B!]: second, [L!]: both, [P]: start, [Q]: start + WORD_BYTES };
      for (const [name, value] of Object.entries(values)) draft.set(name, value);
      draft.touchesCode = true;
      // Code that is loaded first was data before it was code.
      if (isLoaded) scene.add(`move.l (${P}),${cast.spare}`, `move.l ${cast.spare},(${P})`);
      call(scene, routine);
      log(scene, R!);
      scene.add(filled(store, { A, B, L, P, Q, W: signed16(second), F: second ^ wordsOf(before)[1]! }));
      call(scene, routine);
    },
    { isDoubtful: true },
  );

export const REMEMBERED_CODE: readonly Family[] = [
  {
    subject: "addresses that share their low bits",
    page: "2-55",
    makers: () => ({
      ...byName(TWINS, (twin) => SHARED_BITS.map((bits) => codeTwins(twin, bits))),
      data: cross(SHARED_BITS, range(8)).map(([bits]) => dataTwins(bits)),
      pages: [20, 70, 300, 1100].map(manyPages),
    }),
  },
  {
    subject: "other ways into the same code",
    page: "5-17",
    makers: () => ({
      entry: cross(
        [
          [0, 1, 2],
          [2, 1, 0],
          [1, 0, 2],
          [1, 2, 0],
        ],
        range(6),
      ).map(([order]) => entries(order)),
      slot: cross(
        [...GOTOS, ...BRANCHES].filter(({ traits }) => traits.has("delayed")),
        [true, false],
      ).map((each) => slotEntered(...each)),
      "twin-target": cross(INDIRECT, BOUNDARIES.slice(0, -2)).map(([form, bits]) => targets(form, 1, bits)),
      target: cross(INDIRECT, [1, WARM, HOT]).map(([form, before]) => targets(form, before)),
    }),
  },
  {
    subject: "rewritten code",
    page: "2-55 2-56",
    makers: () => ({
      store: cross(REWRITES, REWRITTEN, [false, true]).map((each) => rewritten(...each)),
    }),
  },
];
