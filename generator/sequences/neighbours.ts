import { LONG_BYTES } from "../../reference/core/bits.js";
import { AGU_UNITS, DALU_UNITS } from "../../reference/encoding/units.js";
import type { Form } from "../../spec/form.js";
import type { FormOperand } from "../../spec/operands.js";
import { cross, range } from "../../support/lists.js";
import { modesOf } from "../coverage/goals.js";
import { RETURNS } from "../programs/flow.js";
import { BRANCHES, call, FIRM_CALLS, GOTOS, goTo, leave, loop, marker, routineOf, skip } from "./drafting/flow.js";
import { anySet, DATA_FORMS, instructionOf, memoryOperand, modesFor } from "./drafting/operands.js";
import { BUFFER_SIZES, baseOf, type Scene } from "./drafting/scene.js";
import { type Family, type Maker, written } from "./family.js";
import { log } from "./long/fold.js";

// An optimizer looks at a few neighbours at a time. These are short runs of accesses, of jumps and of common code.

/** A store or not, through which of two pointers, and with which of two registers. */
const ACCESSES = cross([false, true], [0, 1], [0, 1]);
type Access = (typeof ACCESSES)[number];
const SIZES = { b: 1, w: 2, l: LONG_BYTES };

/** Both pointers hold one address, which nothing in the code gives away. */
const accesses = (pick: (scene: Scene) => readonly Access[], isMixed: boolean, passes = 0): Maker =>
  written((scene) => {
    const { cast, chooser, draft } = scene;
    const pointers = [cast.pointerFor(LONG_BYTES), chooser.oneIn(4) ? "sp" : cast.pointerFor(2 * LONG_BYTES)] as const;
    const distance = pointers[1] === "sp" ? -2 * LONG_BYTES : 0;
    draft.set(pointers[0], draft.get(pointers[1]) + distance);
    const sizes = Object.entries(SIZES);
    const usual = chooser.pick([...sizes, sizes.at(-1)!]);
    const lines = pick(scene).map(([stores, through, register]) => {
      const [size, width] = isMixed ? chooser.pick(sizes) : usual;
      const offset = (isMixed ? chooser.below(LONG_BYTES) & -width : 0) + (through ? distance : 0);
      const place = `(${pointers[through]}${offset === 0 ? "" : offset < 0 ? offset : `+>${offset}`})`;
      const data = cast.data[register];
      return stores ? `move.${size} ${data},${place}` : `move${width < LONG_BYTES ? "u" : ""}.${size} ${place},${data}`;
    });
    if (passes === 0) return scene.add(...lines);
    // What is stored changes from pass to pass.
    const [first, ...rest] = lines as [string, ...string[]];
    const counted = cast.data.find((name) => !first.endsWith(name));
    loop(scene, passes, () => scene.add(`inc ${counted}  ${first}`, ...rest));
  });

const anyAccesses = ({ chooser }: Scene): Access[] => range(3 + chooser.below(4)).map(() => chooser.pick(ACCESSES));

const TRANSFERS = [...GOTOS, ...BRANCHES, ...FIRM_CALLS];
const isDirect = ({ operands }: Form): boolean => operands[0]?.kind !== "register";

/** The first goes straight to the second, which shares its set with arithmetic. Neither may be passed over. */
const transfers = (first: Form, second: Form): Maker =>
  written((scene) => {
    const { cast, chooser, draft } = scene;
    const [middle, end] = [scene.newLabel("middle"), scene.newLabel("end")];
    const company = { before: chooser.oneIn(4) ? "" : `not ${cast.data[0]},${cast.data[1]}  ` };
    draft.setBit("T", chooser.oneIn(8) !== first.traits.has("if-true"));
    const body = (): void => {
      goTo(scene, first, middle);
      scene.add(marker(scene), `${middle}:`);
      if (second.traits.has("return")) scene.listing.add(company.before + second.mnemonic.toLowerCase(), marker(scene));
      else goTo(scene, second, end, company);
      scene.add(marker(scene), `${end}:`);
    };
    if (second.traits.has("return")) call(scene, routineOf(scene, body));
    else body();
  });

/** What follows a slot lies as far on as the slot is long. */
const longSlot = (form: Form, size: number): Maker =>
  written((scene) => {
    const slot = anySet(scene, { size });
    if (form.traits.has("call"))
      call(
        scene,
        routineOf(scene, () => {}),
        form,
        { slot },
      );
    else if (form.traits.has("return"))
      call(
        scene,
        routineOf(scene, () => leave(scene, form, slot)),
      );
    else skip(scene, form, () => scene.add(marker(scene)), { slot });
    scene.add(marker(scene));
  });

const DELAYED = [...TRANSFERS, ...RETURNS].filter(({ traits }) => traits.has("delayed"));

/** Two accesses of one form through one pointer, which may wrap between them. */
const twoInARow = (form: Form): Maker =>
  written((scene) => {
    const { cast, chooser, draft } = scene;
    const place = form.operands.findIndex(({ kind }) => kind === "memory");
    const slot = form.operands[place] as Extract<FormOperand, { kind: "memory" }>;
    const modes = modesFor(scene, slot).filter(({ update }) => update);
    const pointer = chooser.pick(cast.buffered);
    const operand = memoryOperand(
      scene,
      chooser.oneIn(2) ? modes.find(({ update, index }) => update === "+" && !index)! : chooser.pick(modes),
      form.width,
      pointer,
    );
    draft.set("m0", chooser.pick(BUFFER_SIZES));
    scene.giveBuffer(pointer);
    const isDown = operand.update === "-" || (operand.index !== undefined && (draft.get(operand.index) | 0) < 0);
    draft.set(pointer, draft.get(baseOf(pointer)) + (isDown ? 0 : draft.get("m0") - form.width));
    if (chooser.oneIn(4)) draft.set("mctl", 0);
    const both = range(2).flatMap(() => instructionOf(scene, form, { [place]: operand }) ?? []);
    scene.add(...both);
    return both.length > 1;
  });

const UPDATING = DATA_FORMS.filter((form) => modesOf(form).some(({ update }) => update));

/** What compilers use most, so that a few instructions often make up some pattern. */
const COMMON = DATA_FORMS.filter(
  ({ mnemonic, name }) =>
    /^(TFR|TFRA|TFRT|ADD|SUB|ADDA|MPY|MAC|AND|ASLL|ASRR|SXT\.W|CMPEQ|TSTEQA\.L|MOVET|MOVE\.([WL]|2[WL]))$/.test(
      mnemonic,
    ) && !/a16|a32|C[1-3]|\.E/.test(name),
);
const DENSE_SETS = 10;

/** Some sets of a few common forms on two data registers, with nothing in between that would end a pattern. */
const dense: Maker = written((scene) => {
  const { cast, chooser } = scene;
  cast.narrow(2 + chooser.below(2));
  if (chooser.oneIn(2)) scene.giveSomeBuffers();
  const forms = range(3 + chooser.below(4)).map(() => chooser.pick(COMMON));
  for (const _ of range(DENSE_SETS)) {
    scene.add(anySet(scene, { forms, size: 1 }));
    if (chooser.oneIn(5)) log(scene, chooser.pick(cast.data));
  }
});

export const NEIGHBOURS: readonly Family[] = [
  {
    subject: "accesses to one place",
    page: "2-56",
    makers: () => ({
      three: cross(ACCESSES, ACCESSES, ACCESSES).map((three) => accesses(() => three, false)),
      looped: cross(ACCESSES, ACCESSES, [3, 9]).map(([a, b, passes]) => accesses(() => [a, b], false, passes)),
      mixed: range(400).map(() => accesses(anyAccesses, true)),
    }),
  },
  {
    subject: "a jump to a jump",
    page: "5-17",
    makers: () => ({
      pair: cross(TRANSFERS, [...TRANSFERS.filter(isDirect), ...RETURNS]).map((each) => transfers(...each)),
    }),
  },
  {
    subject: "delay slots of every length",
    page: "5-17 5-19",
    makers: () => ({
      slot: cross(DELAYED, range(DALU_UNITS + AGU_UNITS), range(3)).map(([form, size]) => longSlot(form, size + 1)),
    }),
  },
  {
    subject: "two accesses in a row",
    page: "2-39 2-46",
    makers: () => ({ form: cross(UPDATING, range(8)).map(([form]) => twoInARow(form)) }),
  },
  { subject: "dense code", page: "7-1", makers: () => ({ common: range(1500).map(() => dense) }) },
];
