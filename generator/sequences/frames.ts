import { C, RM, SM, T } from "../../reference/core/flags.js";
import { type Form, stemOf } from "../../spec/form.js";
import { maskOf } from "../../spec/spec.js";
import { cross, range } from "../../support/lists.js";
import { RETURNS } from "../programs/flow.js";
import { STEPS_OF_A_LEVEL } from "./depths.js";
import { asBase } from "./drafting/cast.js";
import {
  call,
  FIRM_CALLS,
  GOTOS,
  goTo,
  handlerOf,
  leave,
  loop,
  marker,
  routineOf,
  SR_RETURNS,
  trap,
  vectorOf,
} from "./drafting/flow.js";
import type { Scene } from "./drafting/scene.js";
import { byName, type Family, type Maker, written } from "./family.js";
import { log } from "./long/fold.js";

// A return goes where its frame says, whatever the program has done to the frame or the stack.

/** Each replaces the return address of the frame on top by the one in a register. */
const EDITS: Readonly<Record<string, (address: string, scene: Scene) => string[]>> = {
  store: (address) => [`move.l ${address},(sp-8)`],
  pointer: (address, { cast }) => [`adda #-8,sp,${cast.index}`, `move.l ${address},(${cast.index})`],
  halves(address, { cast, draft }) {
    const [high, low] = draft.endian === "big" ? [8, 6] : [6, 8];
    return [
      `move.l ${address},${cast.spare}`,
      `move.w ${cast.spare},(sp-${low})`,
      `asrw ${cast.spare},${cast.spare}`,
      `move.w ${cast.spare},(sp-${high})`,
    ];
  },
  "pop-and-push": (address, { cast }) => [
    `move.l ${address},${cast.data[0]}`,
    `pop ${cast.data[2]}  pop ${cast.data[1]}`,
    `push ${cast.data[0]}  push ${cast.data[1]}`,
  ],
  "new-frame": (address, { cast }) => [
    `move.l (sp-4),${cast.spare}`,
    `move.l ${address},(sp+0)`,
    `move.l ${cast.spare},(sp+4)`,
    "adda #8,sp",
  ],
};

/** The frame is left alone so many times first, so that its return has become a habit. */
const edited = (edit: (typeof EDITS)[string], back: string, before: number): Maker =>
  written((scene) => {
    const { cast, draft } = scene;
    const [address, flag] = cast.numbers;
    const [elsewhere, kept, callee] = ["elsewhere", "kept", "callee"].map((stem) => scene.newLabel(stem));
    const isException = SR_RETURNS.includes(back);
    const body = (): void => {
      // RTS may not meet a valid RAS that differs from the stack (J.4), so an inner call uses it up.
      if (/^rtsd?$/.test(back))
        call(
          scene,
          routineOf(scene, () => {}),
          undefined,
          { slot: "nop" },
        );
      scene.add(
        `deceqa ${flag}`,
        `bf <@${kept}`,
        `move.l #@${elsewhere},${address}`,
        ...edit(address, scene),
        `${kept}:`,
      );
      scene.listing.add(back, marker(scene));
    };
    const section = isException ? vectorOf(scene, body) : scene.apart(() => [scene.add(`${callee}:`), body()]);
    const again = scene.newLabel("again");
    scene.listing.needs.add(section);
    draft.set(flag, before + 1);
    scene.add(`${again}:`);
    if (isException) scene.add("trap");
    else goTo(scene, scene.chooser.pick(FIRM_CALLS), callee!);
    scene.add(marker(scene), `bra <@${again}`, `${elsewhere}:`, marker(scene));
    scene.mostSteps += STEPS_OF_A_LEVEL * before;
  });

/** RTE takes all of SR from the frame, and the code after it must obey that. */
const editedStatus = (bit: number): Maker =>
  written((scene) => {
    const { cast, draft } = scene;
    const [a, b, c] = cast.data;
    const isHigh = bit > 0xffff;
    const offset = isHigh === (draft.endian === "big") ? 4 : 2;
    const handler = handlerOf(scene, () => scene.add(`bmchg.w #${isHigh ? bit >>> 16 : bit},(sp-${offset})`));
    for (const name of ["S0", "S1"]) draft.setBit(name, false);
    draft.set(a!, 0x7fff_0000);
    draft.set(b!, 0x2_8000);
    loop(scene, 3, () => {
      scene.add(`ift ${marker(scene)}`, `rol ${cast.spare}`, `tfra sp,${cast.index}`);
      for (const text of [`add ${a},${b},${c}`, `rnd ${b},${c}`]) [scene.add(text), log(scene, c!)];
      log(scene, cast.index);
      scene.add(`cmpeq ${a},${a}`, `lsr ${c}`);
      trap(scene, handler);
    });
  });

/** Ways to get about that break the pairing of calls and returns. */
const UNPAIRED: Readonly<Record<string, (scene: Scene, back: Form) => void>> = {
  "tail-call"(scene, back) {
    const last = scene.newLabel("last");
    const routine = routineOf(scene, () => {
      goTo(scene, scene.chooser.pick(GOTOS), last);
      scene.add(marker(scene), `${last}:`);
      leave(scene, back);
    });
    for (const _ of range(2)) [call(scene, routine), scene.add(marker(scene))];
  },
  "long-jump"(scene, back) {
    const inner = routineOf(scene, () => {
      call(
        scene,
        routineOf(scene, () => {}),
      );
      scene.add("suba #8,sp");
      leave(scene, back);
    });
    call(
      scene,
      routineOf(scene, () => [call(scene, inner), scene.add(marker(scene))]),
    );
    call(
      scene,
      routineOf(scene, () => scene.add(marker(scene))),
    );
  },
  "other-stack"(scene, back) {
    const { cast, draft } = scene;
    const [other, own] = cast.numbers;
    const task = scene.newLabel("task");
    const change = routineOf(scene, () => {
      call(
        scene,
        routineOf(scene, () => {}),
      );
      scene.add(`tfra sp,${own}`, `tfra ${other},sp`, `tfra ${own},${other}`);
      leave(scene, back);
    });
    draft.set(other, scene.window);
    scene.add(
      `move.l #@${task},${asBase(cast.link)}`,
      `move.l ${asBase(cast.link)},${cast.spare}`,
      `move.l ${cast.spare},(${other}-8)`,
    );
    for (const _ of range(3)) [call(scene, change), log(scene, cast.counters[0])];
    scene.listing.needs.add(
      scene.apart(() => [scene.add(`${task}:`, marker(scene)), call(scene, change), scene.add(`bra <@${task}`)]),
    );
  },
  /** Each would upset the return if it ran. */
  "failed-conditions"(scene, back) {
    const { chooser, draft } = scene;
    const before = draft.has("T") ? "iff " : "ift ";
    const other = routineOf(scene, () => scene.add(marker(scene)));
    const skipped = [
      () => call(scene, other, undefined, { before }),
      () => call(scene, other, undefined, { before }),
      () => scene.listing.add(before + stemOf(chooser.pick(RETURNS).mnemonic), marker(scene)),
      () => scene.add(before + chooser.pick(["trap", `push ${scene.cast.spare}`, `pop ${scene.cast.spare}`])),
    ];
    const body = (): void => {
      for (const _ of range(2)) [chooser.pick(skipped)(), scene.add(marker(scene))];
      leave(scene, back);
    };
    for (const _ of range(2)) [call(scene, routineOf(scene, body)), scene.add(marker(scene))];
  },
  "trap-in-a-call"(scene, back) {
    const handler = handlerOf(
      scene,
      () =>
        scene.chooser.oneIn(2) &&
        call(
          scene,
          routineOf(scene, () => {}),
        ),
    );
    call(
      scene,
      routineOf(scene, () => [trap(scene, handler), scene.add(marker(scene)), leave(scene, back)]),
    );
  },
};

export const EDITED_FRAMES: Family = {
  subject: "edited frames",
  page: "5-36 A-366 A-374",
  makers: () => ({
    ...byName(EDITS, (edit, name) =>
      cross(
        [...RETURNS.map(({ mnemonic }) => stemOf(mnemonic)), ...SR_RETURNS],
        name === "store" ? [0, 2, 130] : [0, 2],
      ).map(([back, before]) => edited(edit, back, before)),
    ),
    status: cross([C, T, SM, RM, maskOf("S0"), maskOf("S1"), maskOf("EXP")], range(4)).map(([bit]) =>
      editedStatus(bit),
    ),
    ...byName(UNPAIRED, (write) => cross(RETURNS, range(3)).map(([back]) => written((scene) => write(scene, back)))),
  }),
};
