import { loopFlag } from "../../../reference/core/loops.js";
import { formNamed } from "../../../spec/spec.js";
import { cross, range } from "../../../support/lists.js";
import type { Case } from "../../contract/case.js";
import { LOOP_PIECES, linksOf } from "../../coverage/links.js";
import { PIECES, type Piece, type Way, waysOf } from "../../coverage/ways.js";
import { conditionalSet } from "../drafting/conditions.js";
import { needsLowMemory } from "../drafting/operands.js";
import type { Scene } from "../drafting/scene.js";
import { attempt, type Family, isMostlyFirm, type Maker } from "../family.js";
import { AT_ONCE, type Between, GAPS, TWICE } from "./gaps.js";
import { SUBJECTS, type Subject } from "./subjects.js";
import { tuneReader, tuneWriter } from "./tuning.js";
import { readerOf, type Use, writerOf } from "./uses.js";

// Every way to write a piece of state meets every way to read it at the least legal distance, and each of those ways
// meets each thing that can lie between them.

/** Stands for a set's condition, which reads T. */
const CONDITION: Way = { form: formNamed("NOP") };

type Ways = Readonly<Record<"writer" | "reader" | "other", Way>>;
type Kinds = readonly (readonly Way[])[];

/** Ways that differ only in the length of a field, or in the registers that they reach, count as one. */
function kindsOf(ways: readonly Way[]): Way[][] {
  const kinds = new Map<string, Way[]>();
  for (const way of ways) {
    const { form, place, mode, role } = way;
    const slots = form.operands.map(({ kind }, at) =>
      kind === "memory" && at === place ? form.operands[at]!.name : kind,
    );
    const key = mode
      ? `${role} ${mode.name.replace(/\+N\d$/, "+Ni")} ${form.reads.includes(place!)}`
      : `${form.mnemonic} ${slots}`;
    kinds.set(key, [...(kinds.get(key) ?? []), way]);
  }
  return [...kinds.values()];
}

/** The others have their cases among those of the loops' state. */
const needsNoLoop = ({ form }: Way): boolean => form.group !== "loop" || form.operands[0]?.kind !== "target";

/** The rules keep DOENn away from much, and a jump through a register comes back to one place only. */
const mayStandAnywhere = ({ form, place }: Way): boolean =>
  form.group !== "loop" && (place === undefined || !form.traits.has("cof") || form.traits.has("call"));

const PLAINEST_WRITES = ["MOVE.W #s7,DR", "MOVE.L (EA),DR", "TFR Da,Dn", "TFRA rx,Rx"];

/** As the second of two writes: any store, one that keeps some of a register, and a few that make the first look needless. */
function isWorthWritingOver(piece: Piece, { form, place, role }: Way): boolean {
  if (piece !== PIECES.data && piece !== PIECES.pointer) return piece === PIECES.memory;
  const keepsSome = form.reads.includes("T") || /\.[HLE]$/.test(form.operands[place!]!.name);
  return !role && !form.reads.includes(place!) && (keepsSome || PLAINEST_WRITES.includes(form.name));
}

/** What a write of all of SR must keep set, so that the loop around it goes on. */
const flagsKeptBy = ({ isLoop }: Between, { form }: Way): number =>
  isLoop && form.group !== "bit-mask" ? loopFlag(0) : 0;

/** Writes the program of a pair into a scene, and says whether there is one. */
function writePair(scene: Scene, { piece, stager }: Subject, between: Between, ways: Ways): boolean {
  const stage = stager(scene, ways.writer, ways.reader);
  const setting = { scene, piece, stage };
  const { register, wish } = stage;
  const undoing = wish === undefined || ways.other.form.group === "bit-mask" ? wish : scene.draft.get(register!);
  const other = between === AT_ONCE ? undefined : writerOf(setting, ways.other, undoing);
  const kept = register === "sr" ? flagsKeptBy(between, ways.writer) : 0;
  const writer = writerOf(setting, ways.writer, kept ? (wish! | kept) >>> 0 : wish);
  const reader =
    between === TWICE ? writer : ways.reader === CONDITION ? conditionOf(scene) : readerOf(setting, ways.reader);
  if (!writer || !reader || (!other && between !== AT_ONCE)) return false;
  const pair = { scene, piece, stage, writer, reader, other: other ?? writer };
  if (between.needsPlain?.some((role) => !pair[role].instruction)) return false;
  tuneWriter(setting, writer);
  tuneReader(setting, reader);
  between.add(pair);
  return true;
}

function conditionOf(scene: Scene): Use {
  const set = conditionalSet(scene);
  return { add: () => scene.add(set) };
}

/** Some pairs have no legal program, such as a POP in a subroutine. */
const TRIES = 6;

const maker =
  (subject: Subject, between: Between, kinds: Readonly<Record<keyof Ways, Kinds>>): Maker =>
  (order) => {
    const { chooser } = order;
    const { gaps } = linksOf(subject.piece);
    const wanted = gaps.get(subject.only?.gap ?? between.gap ?? 0)?.id;
    const pick = (among: Kinds): Way => chooser.pick(chooser.pick(among));
    let usable: Case<"execute"> | undefined;
    for (let tries = 0; tries < TRIES; tries++) {
      const ways = { writer: pick(kinds.writer), reader: pick(kinds.reader), other: pick(kinds.other) };
      // A word holds an address only in low memory.
      const scene = order.scene(
        needsLowMemory(ways.writer.form) || needsLowMemory(ways.reader.form) || tries >= TRIES / 2,
      );
      const made = attempt(scene, order.label, () => writePair(scene, subject, between, ways));
      if (!isMostlyFirm(made)) continue;
      if (!wanted || made.bins.includes(wanted)) return made;
      usable ??= made;
    }
    return usable;
  };

/** The fewest cases of one gap, for a piece with few ways, and the most. Beyond that the gaps share out the ways. */
const [FEWEST_CASES, MOST_CASES] = [12, 48];
const SAMPLES_OF_EACH = 4;

function makersOf(subject: Subject): Record<string, Maker[]> {
  const { piece, only } = subject;
  const isMeant = ({ form }: Way): boolean => !only || only.form(form);
  const writers = kindsOf(waysOf(piece, "writes").filter(isMeant).filter(needsNoLoop));
  const readers = kindsOf([
    ...waysOf(piece, "reads").filter(needsNoLoop),
    ...(piece === PIECES.truth ? [CONDITION] : []),
  ]);
  /** Writers and readers go round side by side, so that each is in some case. */
  const sample = (between: Between, firsts: Kinds, seconds: Kinds, count: number, start: number): Maker[] =>
    range(count).map((index) => {
      const turn = start * count + index;
      const reader = seconds[(turn + start + Math.floor(index / seconds.length)) % seconds.length]!;
      return maker(subject, between, { writer: [firsts[turn % firsts.length]!], reader: [reader], other: firsts });
    });
  const free = (kinds: Kinds): Kinds => kinds.filter(([way]) => mayStandAnywhere(way!));
  const most = Math.max(writers.length, readers.length);
  const atOnce = (seconds: Kinds): Maker[] =>
    cross(writers, seconds).map(([writer, reader]) =>
      maker(subject, AT_ONCE, { writer: [writer], reader: [reader], other: [writer] }),
    );
  const seconds = kindsOf(waysOf(piece, "writes").filter((way) => isWorthWritingOver(piece, way)));
  // The stage is set for the first write, whose flags and pointer must outlast it.
  const twice = cross(writers, seconds).map(([writer, other]) =>
    maker(subject, TWICE, { writer: [writer], reader: [writer], other: [other] }),
  );
  if (only)
    return {
      "at-once": range(SAMPLES_OF_EACH).flatMap((start) => sample(AT_ONCE, writers, readers, most, start)),
      alike: range(Math.ceil(MOST_CASES / writers.length)).flatMap(() =>
        atOnce(readers.filter(([way]) => only.form(way!.form))),
      ),
      twice,
    };
  const suits = ({ suits, isLoop }: Between): boolean =>
    (suits?.(piece) ?? true) && !(isLoop && LOOP_PIECES.includes(piece));
  const gaps = Object.entries(GAPS).filter(([, between]) => suits(between));
  // A flag is right by chance half of the time, and SP is one of two registers.
  const isChancy = [PIECES.carry, PIECES.truth, PIECES.stack].includes(piece);
  const inGap = (between: Between, index: number): Maker[] => {
    const firsts = free(writers).filter(([way]) => between.writers?.(way!.form) ?? true);
    const every = Math.max(firsts.length * (isChancy ? SAMPLES_OF_EACH : 1), readers.length);
    const pairs = Math.min(firsts.length * readers.length, MOST_CASES);
    const count = between.meetsAll ? Math.max(every, pairs) : Math.min(most, MOST_CASES);
    // What a translator knows of a pointer, it uses above all for addresses.
    const addressing = between.meetsAll
      ? readers.filter(([way]) => way!.role === "base" && piece === PIECES.pointer)
      : [];
    // Any of a group's registers may be the one that is overlooked.
    const groups = between.meetsAll
      ? firsts.filter(([way]) => way!.form.operands[way!.place ?? -1]?.name.includes(":"))
      : [];
    return [
      ...sample(between, firsts, free(readers), Math.max(count, FEWEST_CASES), index),
      ...sample(between, groups, free(readers), SAMPLES_OF_EACH * groups.length, index),
      ...(addressing.length > 0 ? sample(between, firsts, addressing, SAMPLES_OF_EACH * firsts.length, index) : []),
    ];
  };
  return {
    "at-once": atOnce(readers),
    twice,
    ...Object.fromEntries(gaps.map(([name, between], index) => [name, inGap(between, index)])),
  };
}

export const PAIR_FAMILIES: readonly Family[] = SUBJECTS.map((subject) => ({
  subject: `writing and reading ${subject.only?.name ?? subject.piece.name}`,
  page: subject.page,
  copyOneIn: subject.piece === PIECES.memory ? 6 : 24,
  makers: () => makersOf(subject),
}));
