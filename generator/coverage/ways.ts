import { spellingsOf } from "../../reference/encoding/fit.js";
import { partOf, registersIn } from "../../reference/encoding/names.js";
import type { Form } from "../../spec/form.js";
import type { AddressMode, RegisterChoice } from "../../spec/operands.js";
import { WORD_BITS } from "../../spec/pattern.js";
import { spec, statusBitNamed } from "../../spec/spec.js";
import { numberFieldOf } from "../drafting/picker.js";
import { isModifiable, modesOf } from "./goals.js";

// The pieces of the core's state, and every way in which the tables let an instruction write or read each.

export interface Piece {
  readonly name: string;
  /** Matches the names of its registers or status bits, as operands and as `reads` and `writes` spell them. */
  readonly names: RegExp;
}

const registers = (name: string, names: RegExp): Piece => ({ name, names });
const bits = (name: string, names = new RegExp(`^${name}$`)): Piece => ({ name, names });

export const PIECES = {
  data: registers("Dn", /^d\d+$/),
  tag: registers("Ln", /^(l\d+|Ln)$/),
  pointer: registers("Rn", /^r\d+$/),
  offset: registers("Nn", /^n\d$/),
  modulus: registers("Mn", /^m\d$/),
  /** Comes after Rn, which its registers are too. */
  base: registers("Bn", /^r(8|9|1\d)$/),
  mctl: registers("MCTL", /^mctl$/),
  stack: registers("SP", /^[eno]?sp$/i),
  vba: registers("VBA", /^vba$/i),
  start: registers("SAn", /^(sa\d|SAn)$/),
  count: registers("LCn", /^(lc\d|LCn)$/),
  memory: registers("memory", /^stack$/),
  carry: bits("C"),
  truth: bits("T"),
  saturation: bits("SM"),
  rounding: bits("RM"),
  scaling: bits("S1 S0", /^S[01]$/),
  scalingBit: bits("S"),
  viterbi: bits("VFn", /^VF\d$/),
  mode: bits("EXP"),
  disabled: bits("DI"),
  level: bits("I2 I1 I0", /^I\d$/),
  overflowEnable: bits("OVE"),
  loopFlag: bits("LFn", /^LF[\dn]$/),
  shortLoop: bits("SLF"),
  overflow: bits("DOVF"),
} as const satisfies Record<string, Piece>;

const BITS = new Map<Piece, readonly string[]>(
  Object.values(PIECES).map((piece) => [piece, [...spec.statusBits.keys()].filter((bit) => piece.names.test(bit))]),
);
export const bitsOf = (piece: Piece): readonly string[] => BITS.get(piece)!;

export type Side = "reads" | "writes";

export interface Way {
  readonly form: Form;
  /** Through which operand, if through one. */
  readonly place?: number;
  /** With a memory operand, its mode, and which of the mode's registers is meant. Neither is, for memory itself. */
  readonly mode?: AddressMode;
  readonly role?: "base" | "index" | "buffer";
  /** It reads EXP only in that it uses a stack pointer. */
  readonly isOfStack?: boolean;
}

/** Whether an operand's spelling covers some of a piece. A half of SR has only some of its bits. */
export function covers(piece: Piece, spelling: string): boolean {
  const [bit] = bitsOf(piece).map(statusBitNamed);
  const names = registersIn(spelling);
  if (!bit) return names.some((name) => (piece === PIECES.tag ? PIECES.data : piece).names.test(name));
  return names[0] === bit.register && partOf(spelling) !== (bit.bit < WORD_BITS ? "h" : "l");
}

/** Hundreds of forms share a few dozen choices. */
const offered = new Map<string, boolean>();

function offers(piece: Piece, choice: RegisterChoice | undefined, { banksStanding, traits }: Form): boolean {
  if (piece === PIECES.stack && traits.has("no-sp")) return false;
  if (!choice) return false;
  const key = `${piece.name} ${choice.name} ${choice.values} ${choice.bank && banksStanding}`;
  if (!offered.has(key)) {
    const spellings = [...spellingsOf(choice)];
    offered.set(
      key,
      spellings.some(([name, { high }]) => (!high || banksStanding === "firm") && covers(piece, name)),
    );
  }
  return offered.get(key)!;
}

function operandWays(piece: Piece, side: Side, form: Form): Way[] {
  // How software writes EMR is open, and a base is read as one only by its buffer.
  const isMeant =
    piece === PIECES.tag ? form[side].includes("Ln") : piece !== (side === "reads" ? PIECES.base : PIECES.overflow);
  return form.operands.flatMap((slot, place): Way[] => {
    if (slot.kind === "register")
      return isMeant && form[side].includes(place) && offers(piece, slot.register, form) ? [{ form, place }] : [];
    if (slot.kind !== "memory" || piece === PIECES.tag) return [];
    if (piece === PIECES.memory) return form[side].includes(place) ? [{ form, place }] : [];
    return modesOf(form).flatMap((mode) =>
      (side === "reads" ? (["base", "index"] as const) : mode.update ? (["base"] as const) : [])
        .filter((role) => isMeant && offers(piece, mode[role], form))
        .map((role) => ({ form, place, mode, role })),
    );
  });
}

function bufferWays(form: Form): Way[] {
  const place = form.modified ?? form.operands.findIndex(({ kind }) => kind === "memory");
  const modes = form.modified === undefined ? modesOf(form).filter(isModifiable) : [undefined];
  return modes.map((mode) => ({ form, place, mode, role: "buffer" }));
}

const BUFFER_PIECES: readonly Piece[] = [PIECES.mctl, PIECES.modulus, PIECES.base];
const ALWAYS_ASTRAY = [...spec.points.values()].filter(
  ({ when, affects }) => when === "" && affects.includes("address"),
);

/** The forms that can run without putting all that follows in doubt, by their opcode or by where they store. */
export const FIRM_FORMS: readonly Form[] = spec.forms.filter(
  (form) =>
    form.standing === "firm" &&
    form.operands.every((slot) => (numberFieldOf(slot)?.standing ?? "firm") === "firm") &&
    !ALWAYS_ASTRAY.some(({ forms }) => forms.has(form)),
);

const known = new Map<string, readonly Way[]>();

export function waysOf(piece: Piece, side: Side): readonly Way[] {
  const key = `${side} ${piece.name}`;
  if (!known.has(key)) known.set(key, findWays(piece, side));
  return known.get(key)!;
}

function findWays(piece: Piece, side: Side): Way[] {
  const [bit] = bitsOf(piece).map(statusBitNamed);
  const isImplicit = (use: unknown): boolean =>
    typeof use === "string" && use !== "Ln" && (piece.names.test(use) || use.toLowerCase() === bit?.register);
  const own = FIRM_FORMS.flatMap((form) => [
    ...operandWays(piece, side, form),
    // Frames have cases of their own.
    ...(form[side].some(isImplicit) && !(piece === PIECES.memory && form.traits.has("cof")) ? [{ form }] : []),
    ...(side === "reads" && BUFFER_PIECES.includes(piece) ? bufferWays(form) : []),
  ]);
  // EXP decides which register SP is.
  return piece === PIECES.mode && side === "reads"
    ? [...own, ...waysOf(PIECES.stack, side).map((way) => ({ ...way, isOfStack: true }))]
    : own;
}
