import { Modifier } from "../../../reference/core/agu.js";
import { LONG_BYTES } from "../../../reference/core/bits.js";
import { SCALING, SCALING_SHIFT, Scaling } from "../../../reference/core/flags.js";
import { EVEN, ODD, SLOT_BYTES } from "../../../reference/core/stack.js";
import { LOOPS } from "../../../reference/encoding/effects.js";
import { modifiedPointer, tagOf } from "../../../reference/encoding/names.js";
import type { Form } from "../../../spec/form.js";
import { statusBitNamed } from "../../../spec/spec.js";
import { KIB } from "../../../support/sizes.js";
import { bitsOf, PIECES, type Piece, type Way } from "../../coverage/ways.js";
import { SCALING_BIT_EDGES } from "../../drafting/corners.js";
import { modifierShift } from "../../oracle/observation.js";
import { physical } from "../../oracle/places.js";
import { BUFFER_SIZES, baseOf, MODE_BITS, PAGE_BYTES, type Scene } from "../drafting/scene.js";
import { anyData, anyStep, HUGE, LARGE, SCALED, TIED } from "../drafting/values.js";

// For each piece of state, a first state in which it is likely to matter whether a reader sees the write.

export interface Stage {
  /** The register as an operand names it. Memory has none. */
  readonly register?: string;
  /** For a piece that instructions compute as they go, its bit. */
  readonly flag?: { readonly register: string; readonly mask: number };
  /** Draws anew the values on which it depends whether the piece matters. */
  readonly roll?: () => void;
  /** The value that the writer should give, where any value will not do. */
  readonly wish?: number;
  /** The pointer whose buffer the piece shapes. */
  readonly pointer?: string;
  /** The byte that writer and reader share. */
  readonly byte?: number;
}

export type Stager = (scene: Scene, writer: Way, reader: Way) => Stage;

const plain = (register: string, wish?: number): Stage => ({ register, wish });

/** A form with fixed operands decides the register. */
function dataRegisterFor({ cast, chooser }: Scene, ...ways: Way[]): string {
  const fixed = ways.flatMap(({ form, place }) => {
    const slot = form.operands[place ?? -1];
    return slot?.kind === "register" && slot.register.values.length === 1 ? slot.register.values[0]!.split(":") : [];
  });
  return chooser.pick(fixed.length > 0 ? fixed : cast.data);
}

/** Fills the data registers from a list, and gives the means to do that again. */
function rolled(scene: Scene, values?: readonly number[]): () => void {
  const roll = (): void => scene.roll(scene.cast.data, values ? (chooser) => chooser.pick(values) : anyData);
  roll();
  return roll;
}

function clearModes({ draft }: Scene): void {
  for (const bit of MODE_BITS) draft.setBit(bit, false);
}

export const data: Stager = (scene, writer, reader) => plain(dataRegisterFor(scene, writer, reader));

export const overflowed: Stager = (scene, writer, reader) => {
  scene.draft.setBit("SM", false);
  const flag = statusBitNamed("DOVF");
  return { ...data(scene, writer, reader), flag, roll: rolled(scene, HUGE) };
};

export const saturated: Stager = (scene, writer, reader) => {
  scene.draft.setBit("SM", true);
  return { ...data(scene, writer, reader), flag: statusBitNamed("DOVF"), roll: rolled(scene, LARGE) };
};

export const tag: Stager = (scene, writer, reader) => {
  const register = dataRegisterFor(scene, writer, reader);
  if (scene.chooser.oneIn(2)) clearModes(scene);
  const roll = writer.form.reads.includes("SM") ? rolled(scene, LARGE) : undefined;
  return { register, flag: { register: tagOf(register), mask: 1 }, roll };
};

export const pointer: Stager = (scene, _, { form, role }) => {
  const { cast, chooser } = scene;
  if (role === "index") return plain(cast.index, anyStep(chooser));
  const isJump = form.traits.has("cof");
  return plain(cast.pointerFor(SLOT_BYTES), isJump ? scene.vectors + KIB : scene.addressFor(SLOT_BYTES));
};

export const offset: Stager = ({ cast, chooser }, _, { mode }) =>
  plain(mode?.index?.values[0] ?? chooser.pick(cast.steps), anyStep(chooser));

/** The pointer stands at one end of what its buffer is before and after the write. */
const buffer =
  (
    change: (scene: Scene, pointer: string) => { register: string; wish: number; base?: number; size?: number },
  ): Stager =>
  (scene, _, { form }) => {
    const { draft, chooser, cast } = scene;
    const pointer = chooser.pick(cast.buffered);
    draft.set("m0", chooser.pick(BUFFER_SIZES));
    scene.giveBuffer(pointer);
    const [oldBase, oldSize] = [draft.get(baseOf(pointer)), draft.get("m0")];
    const { register, wish, base = oldBase, size = oldSize } = change(scene, pointer);
    const [first, end] = [Math.max(base, oldBase), Math.min(base + size, oldBase + oldSize)];
    const roll = (): void => {
      draft.set(pointer, chooser.oneIn(2) ? first : end - (form.width || 1));
      scene.roll([...cast.numbers, ...cast.counters, ...cast.steps, cast.index], anyStep);
    };
    roll();
    return { register, wish, pointer, roll };
  };

const eitherWay = ({ chooser }: Scene, amount: number): number => (chooser.oneIn(2) ? amount : -amount);

export const mctl = buffer(({ draft, chooser }, pointer) => {
  const { linear, modulo, reverseCarry } = Modifier;
  const [old, next] = chooser.shuffled(chooser.oneIn(8) ? [linear, modulo, reverseCarry] : [linear, modulo]);
  draft.setModifier(pointer, old!);
  return { register: "mctl", wish: next! << modifierShift(modifiedPointer(pointer)) };
});

export const modulus = buffer((scene) => {
  const size = scene.chooser.pick(BUFFER_SIZES.filter((each) => each !== scene.draft.get("m0")));
  return { register: "m0", wish: size, size };
});

export const base = buffer((scene, pointer) => {
  const base = scene.draft.get(baseOf(pointer)) + eitherWay(scene, SLOT_BYTES);
  return { register: baseOf(pointer), wish: base, base };
});

const names = ({ form }: Way, name: string): boolean =>
  [...form.reads, ...form.writes, ...form.operands.map((slot) => slot.name)].includes(name);

/** Each way that names a stack pointer in its own manner must mean the same one. */
export const stack: Stager = (scene, ...ways) => {
  const { draft } = scene;
  const isOther = ways.some((way) => names(way, "OSP"));
  const meant = ways.some((way) => names(way, "NSP"))
    ? "nsp"
    : ways.some((way) => names(way, "ESP"))
      ? "esp"
      : undefined;
  const register = isOther ? "osp" : "sp";
  if (meant && physical(register, draft.get("sr")) !== meant) draft.setBit("EXP", !draft.has("EXP"));
  return plain(register, draft.get(register) + SLOT_BYTES * anyStep(scene.chooser));
};

export const vba: Stager = (scene) => plain("vba", scene.vectors + PAGE_BYTES);

export const loopRegister =
  (file: string): Stager =>
  ({ chooser }) =>
    plain(`${file}${chooser.pick(LOOPS)}`);

/** The long of a slot that a push or a pop takes. */
export const halfOf = ({ operands }: Form): number => (operands[0]?.name === "Do" ? ODD : EVEN);

/** SP ends up just above the shared slot, so that the stack's own modes reach it too. */
export const memory: Stager = (scene, { form }, reader) => {
  const { draft, chooser } = scene;
  const slot = scene.addressFor(SLOT_BYTES);
  const half = [form, reader.form].find(({ group }) => group === "stack");
  // At the start of a long, accesses of several widths have one address.
  const within = chooser.oneIn(2) ? 0 : chooser.below(LONG_BYTES);
  const byte = slot + (half ? halfOf(half) : chooser.pick([EVEN, EVEN, ODD])) + within;
  for (const name of ["esp", "nsp"]) draft.set(name, slot + SLOT_BYTES);
  if (form.writes.includes("stack")) draft.set(form.writes.includes("NSP") ? "nsp" : "sp", slot);
  return { byte };
};

/** A carry that comes in runs through all bits, and goes out again. */
export const carried: Stager = (scene, writer, reader) => ({
  ...statusBit(PIECES.carry)(scene, writer, reader),
  flag: undefined,
  roll: rolled(scene, [0, -1, 0, -1, 1]),
});

const VALUES_FOR = new Map<Piece, readonly number[]>([
  [PIECES.saturation, LARGE],
  [PIECES.rounding, TIED],
  [PIECES.scaling, [...LARGE, ...TIED, ...SCALED]],
  [PIECES.scalingBit, SCALING_BIT_EDGES],
  [PIECES.overflow, [...LARGE, ...HUGE]],
]);

export const statusBit =
  (piece: Piece): Stager =>
  (scene, writer, reader) => {
    const { draft, chooser } = scene;
    const used = bitsOf(piece).filter((bit) => names(writer, bit) || names(reader, bit));
    const { name, register, mask: one } = statusBitNamed(chooser.pick(used.length > 0 ? used : bitsOf(piece)));
    const roll = rolled(scene, VALUES_FOR.get(piece));
    if (MODE_BITS.includes(name)) clearModes(scene);
    if (piece === PIECES.shortLoop) draft.setBit(`LF${LOOPS.at(-1)}`, true);
    // Entering an exception clears most of the bits that it writes.
    const isCleared = writer.form.writes.includes("ESP");
    if (piece !== PIECES.overflow)
      draft.setBit(name, isCleared ? piece !== PIECES.mode && piece !== PIECES.level : chooser.oneIn(2));
    const old = draft.get(register);
    if (writer.form.writes.includes(name) && writer.form.group !== "flow")
      return { register, wish: (old ^ one) >>> 0, flag: { register, mask: one }, roll };
    if (piece !== PIECES.scaling || isCleared) return { register, wish: (old ^ one) >>> 0, roll };
    const modes = [Scaling.none, Scaling.down, Scaling.up].map((mode) => mode << SCALING_SHIFT);
    const next = chooser.pick(modes.filter((mode) => mode !== (old & SCALING)));
    return { register, wish: ((old & ~SCALING) | next) >>> 0, roll };
  };
