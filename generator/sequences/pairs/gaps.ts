import { signed16 } from "../../../reference/core/bits.js";
import { effectsOf } from "../../../reference/encoding/effects.js";
import type { Instruction } from "../../../reference/encoding/instruction.js";
import { isDataRegister } from "../../../reference/encoding/names.js";
import type { Form } from "../../../spec/form.js";
import { maskOf } from "../../../spec/spec.js";
import { range } from "../../../support/lists.js";
import { Gap } from "../../coverage/links.js";
import { PIECES, type Piece, type Way, waysOf } from "../../coverage/ways.js";
import { asBase } from "../drafting/cast.js";
import { BRANCHES, call, GOTOS, handlerOf, loop, marker, routineOf, skip, trap } from "../drafting/flow.js";
import { anySet } from "../drafting/operands.js";
import { anyLong } from "../drafting/values.js";
import { type Setting, type Use, writerOf } from "./uses.js";

// What can lie between a write and its reader.

export interface Pair extends Setting {
  readonly writer: Use;
  readonly reader: Use;
  /** Another writer, of the value that was there at first. */
  readonly other: Use;
}

export interface Between {
  /** What the run must show, where that is left to chance. */
  readonly gap?: number;
  readonly suits?: (piece: Piece) => boolean;
  /** The uses that it takes only as single instructions. */
  readonly needsPlain?: readonly ("writer" | "reader" | "other")[];
  /** Where only some writers are meant. */
  readonly writers?: (form: Form) => boolean;
  /** Whether every way meets it, however many the piece has. */
  readonly meetsAll?: boolean;
  readonly isLoop?: boolean;
  add(pair: Pair): void;
}

const inTurn = (...uses: readonly Pick<Use, "add">[]): void => {
  for (const use of uses) use.add();
};

/** Loading the writer's sources anew must not change what it wrote, however late that is worked out. */
function overwriteSources({ scene, stage, piece, writer }: Pair): void {
  const { chooser, cast } = scene;
  const { reads, writes } = effectsOf(writer.instruction!);
  const keepsPiece = ({ form }: Way): boolean =>
    form.group === "move" || (form.group === "address" && !form.writes.includes("T"));
  for (const register of new Set([...reads.registers, ...writes.registers])) {
    if (register === stage.register || !cast.variables.includes(register)) continue;
    const own = [PIECES.data, PIECES.pointer, PIECES.offset].find(({ names }) => names.test(register))!;
    const ways = waysOf(own, "writes").filter(
      (way) => !way.role && (keepsPiece(way) || (isGeneral(piece) && way.form.group === "dalu")),
    );
    writerOf({ scene, piece: own, stage: { register } }, chooser.pick(ways), undefined)?.add();
  }
}

/** Nor must a change of the modes under which it ran. */
function changeModes({ scene }: Pair): void {
  const { draft, chooser } = scene;
  const scaled = ["S0", "S1"].find((bit) => draft.has(bit));
  scene.add(`bmchg #${maskOf(chooser.oneIn(3) ? "SM" : (scaled ?? chooser.pick(["S0", "S1"])))},sr.l`);
}

/** What the register holds at first is written into it once more, in a way that a translator can follow. */
function makeKnown({ scene, stage: { register } }: Pair, asCopy: boolean): void {
  const { draft, cast, chooser } = scene;
  const isData = isDataRegister(register!);
  if (isData && !asCopy && chooser.oneIn(2)) return void scene.add(`move.w #${signed16(anyLong(chooser))},${register}`);
  const value = draft.get(register!) | 0;
  const source = isData ? cast.spare : cast.log;
  if (asCopy) draft.set(source, value);
  scene.add(asCopy ? `${isData ? "tfr" : "tfra"} ${source},${register}` : `move.l #${value},${asBase(register!)}`);
}

const isGeneral = (piece: Piece): boolean => [PIECES.data, PIECES.pointer, PIECES.offset].includes(piece);

function bystanders({ scene, stage, piece }: Pair): void {
  const accept = (instruction: Instruction): boolean => {
    const { writes, updated } = effectsOf(instruction);
    const written = [...writes.registers, updated];
    return (
      !written.includes(stage.register) &&
      !written.includes(stage.pointer ?? "") &&
      !writes.bits.some((bit) => piece.names.test(bit))
    );
  };
  for (const _ of range(1 + scene.chooser.below(3))) scene.add(anySet(scene, { accept, size: 1 }));
}

/** A data register is saved whole, with its extension and its tag. */
function saved({ piece, stage: { register } }: Pair): string[] {
  return piece === PIECES.data || piece === PIECES.tag ? [`${register}.e`, register!] : [asBase(register!)];
}

export const AT_ONCE: Between = { add: ({ writer, reader }) => inTurn(writer, reader) };

/** The second write must leave alone what it does not write itself, and the first must not be taken for needless. */
export const TWICE: Between = { add: ({ writer, other }) => inTurn(writer, other) };

export const GAPS: Readonly<Record<string, Between>> = {
  "read-before": { meetsAll: true, add: ({ writer, reader }) => inTurn(reader, writer, reader) },
  again: {
    meetsAll: true,
    add({ scene, writer, reader }) {
      const routine = routineOf(scene, reader.add);
      call(scene, routine);
      writer.add();
      call(scene, routine);
    },
  },
  bystanders: { add: (pair) => inTurn(pair.writer, { add: () => bystanders(pair) }, pair.reader) },
  "constant-before": {
    suits: isGeneral,
    meetsAll: true,
    add: (pair) => inTurn({ add: () => makeKnown(pair, false) }, pair.writer, pair.reader),
  },
  "copy-before": {
    suits: isGeneral,
    meetsAll: true,
    add: (pair) => inTurn({ add: () => makeKnown(pair, true) }, pair.writer, pair.reader),
  },
  "copy-kept": {
    suits: isGeneral,
    meetsAll: true,
    add({ scene, stage: { register }, writer, reader }) {
      const { spare, log, checksum } = scene.cast;
      const isData = isDataRegister(register!);
      scene.add(isData ? `tfr ${register},${spare}` : `tfra ${register},${log}`);
      writer.add();
      scene.add(isData ? `add ${spare},${checksum},${checksum}` : `move.b (${log}),${spare}`);
      reader.add();
    },
  },
  "modes-changed": {
    suits: (piece) => [PIECES.data, PIECES.tag, PIECES.scalingBit, PIECES.overflow].includes(piece),
    writers: ({ reads }) => reads.includes("SM"),
    meetsAll: true,
    add: (pair) => inTurn(pair.writer, { add: () => changeModes(pair) }, pair.reader),
  },
  "sources-overwritten": {
    meetsAll: true,
    needsPlain: ["writer"],
    add: (pair) => inTurn(pair.writer, { add: () => overwriteSources(pair) }, pair.reader),
  },
  "written-before": { add: ({ writer, reader, other }) => inTurn(other, writer, reader) },
  "written-again": { add: ({ writer, reader, other }) => inTurn(writer, other, reader) },
  "written-after": { meetsAll: true, add: ({ writer, reader, other }) => inTurn(writer, reader, other) },
  "failed-write": {
    gap: Gap.failed,
    needsPlain: ["other"],
    add({ scene, piece, writer, reader, other }) {
      writer.add();
      // A writer of T is made to change it.
      const t = scene.draft.has("T") !== (piece === PIECES.truth);
      scene.add({ members: [{ instruction: other.instruction!, condition: t ? "iff" : "ift" }] });
      reader.add();
    },
  },
  "only-a-failed-write": {
    needsPlain: ["writer"],
    meetsAll: true,
    add({ scene, writer, reader }) {
      scene.add({ members: [{ instruction: writer.instruction!, condition: scene.draft.has("T") ? "iff" : "ift" }] });
      reader.add();
    },
  },
  "conditional-write": {
    needsPlain: ["writer"],
    add({ scene, writer, reader, other }) {
      if (scene.chooser.oneIn(2)) other.add();
      scene.add({ members: [{ instruction: writer.instruction!, condition: scene.draft.has("T") ? "ift" : "iff" }] });
      reader.add();
    },
  },
  branch: {
    add({ scene, writer, reader, other }) {
      writer.add();
      skip(scene, scene.chooser.pick([...GOTOS, ...BRANCHES]), other.add);
      reader.add();
    },
  },
  "written-in-slot": {
    needsPlain: ["writer"],
    add({ scene, writer, reader }) {
      const form = scene.chooser.pick([...GOTOS, ...BRANCHES].filter(({ traits }) => traits.has("delayed")));
      skip(scene, form, () => scene.add(marker(scene)), { slot: writer.instruction! });
      reader.add();
    },
  },
  "read-in-slot": {
    needsPlain: ["reader"],
    add({ scene, writer, reader }) {
      writer.add();
      const form = scene.chooser.pick([...GOTOS, ...BRANCHES].filter(({ traits }) => traits.has("delayed")));
      skip(scene, form, () => scene.add(marker(scene)), { slot: reader.instruction! });
    },
  },
  call: {
    add({ scene, writer, reader }) {
      writer.add();
      call(scene, routineOf(scene, reader.add));
    },
  },
  return: {
    meetsAll: true,
    add({ scene, writer, reader }) {
      if (scene.chooser.oneIn(2)) reader.add();
      call(scene, routineOf(scene, writer.add));
      reader.add();
    },
  },
  wrap: {
    isLoop: true,
    add: ({ scene, writer, reader }) => loop(scene, 2 + scene.chooser.below(2), () => inTurn(reader, writer)),
  },
  "after-a-loop": {
    isLoop: true,
    add({ scene, writer, reader }) {
      loop(scene, 1 + scene.chooser.below(3), writer.add);
      reader.add();
    },
  },
  restore: {
    suits: (piece) => ![PIECES.memory, PIECES.overflow, PIECES.stack].includes(piece),
    add(pair) {
      const { scene, writer, reader, other } = pair;
      writer.add();
      scene.add(...saved(pair).map((name) => `push ${name}`));
      inTurn(other, reader);
      scene.add(
        ...saved(pair)
          .map((name) => `pop ${name}`)
          .sort(),
      );
      reader.add();
    },
  },
  exception: {
    add({ scene, stage, writer, reader, other }) {
      writer.add();
      // Of all that a handler writes, RTE undoes only SR.
      trap(
        scene,
        handlerOf(scene, () => (stage.register === "sr" ? inTurn(other, reader) : reader.add())),
      );
      reader.add();
    },
  },
  "written-in-handler": {
    meetsAll: true,
    add({ scene, writer, reader }) {
      reader.add();
      trap(scene, handlerOf(scene, writer.add));
      reader.add();
    },
  },
};
