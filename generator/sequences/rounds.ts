import { Modifier } from "../../reference/core/agu.js";
import { LONG_BYTES } from "../../reference/core/bits.js";
import { C, RM, S, SCALING, SCALING_SHIFT, Scaling, SM, T } from "../../reference/core/flags.js";
import { loopFlag } from "../../reference/core/loops.js";
import { effectsOf, memoryOperandOf } from "../../reference/encoding/effects.js";
import type { Instruction } from "../../reference/encoding/instruction.js";
import { BANK_SIZE, isDataRegister, modifiedPointer } from "../../reference/encoding/names.js";
import type { Form } from "../../spec/form.js";
import { dollarHex } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import type { Draft } from "../drafting/draft.js";
import { modifierShift } from "../oracle/observation.js";
import { predict, Unusable } from "../oracle/oracle.js";
import { call, loop, routineOf } from "./drafting/flow.js";
import { partsNeededBy } from "./drafting/listing.js";
import { instructionOf } from "./drafting/operands.js";
import { BUFFER_SIZES, baseOf, type Scene } from "./drafting/scene.js";
import { anyLong, anyStep, TIED } from "./drafting/values.js";
import { extensionOf, hasExtensionMove, log } from "./long/fold.js";

// One piece of code runs in rounds, and takes its modes and operands for each from a row of a table, into which it also
// logs its results. The first row leads back to itself, so that any number of equal rounds can make the code hot.

const ROUNDS = 10;
/** Enough to show whether the equal rounds leave all as it was. */
const TRIAL_ROUNDS = 40;
const MOST_STEPS = 5_000_000;
const SMALL = 0x7f;
const ROOM_BYTES = 64;

/** Gives the values of some cells of a row. */
type Cells = (round: number) => number[];

export class Rounds {
  private readonly cells: Cells[] = [];
  private readonly sizes: readonly number[];
  /** Whether the first row has small numbers, so that no sticky flag is set until the code is hot. */
  private readonly startsSmall: boolean;
  private rooms = 0;

  constructor(private readonly scene: Scene) {
    this.sizes = range(ROUNDS + 1).map(() => scene.chooser.pick(BUFFER_SIZES));
    this.startsSmall = scene.chooser.oneIn(2);
  }

  private load(registers: readonly string[], cells: Cells): void {
    const { log: row, spare } = this.scene.cast;
    for (const name of registers) {
      if (/^[dr]\d/.test(name)) this.scene.add(`move.l (${row})+,${name}`);
      else this.scene.add(`move.l (${row})+,${spare}`, `move.l ${spare},${name}`);
    }
    this.cells.push(cells);
  }

  private log(operand: string): void {
    log(this.scene, operand);
    this.cells.push(() => [0]);
  }

  private loadStatus(): void {
    const { draft, chooser } = this.scene;
    const kept = (draft.get("sr") & ~(SM | RM | SCALING | C | T | S)) | loopFlag(0);
    const modes = (): number =>
      (chooser.next() & (SM | RM | C | T)) |
      (chooser.pick([Scaling.none, Scaling.none, Scaling.down, Scaling.up]) << SCALING_SHIFT);
    this.load(["sr"], (round) => [kept | (round === 0 && this.startsSmall ? 0 : modes())]);
  }

  private loadModifiers(): void {
    const { chooser, cast } = this.scene;
    const field = (pointer: string): number =>
      chooser.oneIn(2) ? Modifier.modulo << modifierShift(modifiedPointer(pointer)) : 0;
    this.load(["m0", "mctl"], (round) => [
      this.sizes[round]!,
      cast.buffered.reduce((mctl, name) => mctl | field(name), 0),
    ]);
  }

  /** A pointer that stores gets room of its own in each round. It often stands at an end of its buffer. */
  private loadRegister(name: string, stores: boolean, rounds = false): void {
    const { scene } = this;
    const { chooser, cast } = scene;
    if ([...cast.steps, cast.index].includes(name)) return void this.load([name], () => [anyStep(chooser)]);
    if (!cast.pointers.includes(name)) {
      // A tie needs the right value in every operand at once.
      const valueIn = (round: number): number => (rounds && round % 2 === 1 ? chooser.pick(TIED) : anyLong(chooser));
      this.load([name], (round) => [round === 0 && this.startsSmall ? chooser.below(SMALL) : valueIn(round)]);
      if (!rounds && isDataRegister(name) && chooser.oneIn(4))
        scene.add(`asll #${1 + chooser.below(BANK_SIZE)},${name}`);
      return;
    }
    const [width, isBuffered] = [cast.widthOf(name), cast.buffered.includes(name)];
    this.load(isBuffered ? [name, baseOf(name)] : [name], (round) => {
      const [base, size] = [
        stores ? scene.window - ROOM_BYTES * ++this.rooms : scene.addressFor(2 * LONG_BYTES),
        this.sizes[round]!,
      ];
      const pointer = base + chooser.pick([0, size - width, chooser.below(size) & -width]);
      return isBuffered ? [pointer, base] : [pointer];
    });
  }

  /** Runs an instruction on fresh operands, and logs all that it writes. */
  exercise(instruction: Instruction): void {
    const { scene } = this;
    const { form } = instruction;
    const { reads, writes, addressing, updated } = effectsOf(instruction);
    const isGeneral = (name: string): boolean => /^[drn]\d/.test(name);
    for (const name of new Set([...reads.registers, ...addressing].filter(isGeneral)))
      this.loadRegister(name, writes.memory, reads.bits.includes("RM"));
    if (form.reads.includes("Ln"))
      for (const name of reads.registers.filter(isDataRegister)) scene.add(`tfr ${name},${name}`);
    if (reads.bits.includes("C") || reads.bits.includes("T")) this.loadStatus();
    scene.add(instruction);
    if (writes.bits.some((bit) => bit !== "DOVF")) this.log("sr");
    const results = [...writes.registers.filter(isGeneral), ...(updated ? [updated] : [])];
    for (const name of results) this.log(name);
    const [data] = results.filter(hasExtensionMove);
    if (data) this.log(extensionOf(data));
    const { base, offset = 0 } = memoryOperandOf(instruction) ?? {};
    const aligned = offset & -LONG_BYTES;
    if (writes.memory && (base ?? "sp") === "sp") this.log(base ? `(sp${aligned})` : `(${dollarHex(aligned >>> 0)})`);
  }

  /** Runs any code on fresh values in the registers that it uses, and logs those that it writes. */
  surround(write: () => void): void {
    const { scene } = this;
    const { cast } = scene;
    const code = scene.apart(write).settle();
    const effects = [...code.parts, ...partsNeededBy(code)]
      .flatMap((part) => ("entry" in part ? part.entry.facts.set.members : []))
      .map(({ instruction }) => effectsOf(instruction));
    const own = [...cast.variables, ...cast.pointers, ...cast.steps, cast.index];
    const isRead = (name: string): boolean =>
      effects.some(({ reads, addressing }) => [...reads.registers, ...addressing].includes(name));
    const isWritten = (name: string): boolean =>
      effects.some(({ writes, updated }) => [...writes.registers, updated].includes(name));
    const stores = effects.some(({ writes }) => writes.memory);
    for (const name of own.filter(isRead)) this.loadRegister(name, stores);
    scene.listing.append(code);
    const results = own.filter(isWritten);
    for (const name of ["sr", ...results, ...new Set(results.filter(hasExtensionMove).map(extensionOf))])
      this.log(name);
  }

  /** Writes the whole program, and says whether its equal rounds change nothing. Only then can there be many. */
  write(equalRounds: number, body: () => void): boolean {
    const { scene } = this;
    const { cast, chooser, draft } = scene;
    const [, count] = cast.numbers;
    const driver = routineOf(scene, () =>
      loop(scene, count, () => {
        this.loadStatus();
        this.loadModifiers();
        if (chooser.oneIn(2)) call(scene, routineOf(scene, body));
        else body();
        scene.add(`move.l (${cast.log}),${cast.log}`);
      }),
    );
    const rows = range(ROUNDS + 1).map((round) => this.cells.flatMap((cells) => cells(round)));
    const addressOf = (round: number): number => scene.log + round * (rows[0]!.length + 1) * LONG_BYTES;
    draft.addData(
      scene.log,
      LONG_BYTES,
      rows.flatMap((row, round) => [...row, addressOf(round && round + 1)]).map((cell) => cell | 0),
    );
    call(scene, driver);
    scene.add(`move.l #${addressOf(1) | 0},${cast.log}`, `move.w #${ROUNDS},${count}`);
    call(scene, driver);
    scene.mostSteps = ROUNDS * ROUNDS * scene.mostSteps;
    scene.finish();
    draft.set(count, Math.min(equalRounds, TRIAL_ROUNDS));
    if (equalRounds <= TRIAL_ROUNDS) return true;
    if (!isIdle(draft)) return false;
    draft.set(count, equalRounds);
    draft.steps = MOST_STEPS;
    return true;
  }
}

/** The oracle skips rounds that change nothing, and then follows fewer sets than run. */
function isIdle(draft: Draft): boolean {
  let followed = 0;
  const outcome = predict(draft, { watcher: { beforeSet: () => void followed++ }, isTrial: true, mustBeFirm: true });
  return !(outcome instanceof Unusable) && 2 * followed < outcome.request.steps;
}

export function exerciseForms(scene: Scene, forms: readonly Form[], equalRounds: number): boolean {
  const rounds = new Rounds(scene);
  const instructions = scene.chooser.shuffled(forms).flatMap((form) => instructionOf(scene, form) ?? []);
  return rounds.write(equalRounds, () => {
    for (const instruction of instructions) rounds.exercise(instruction);
  });
}
