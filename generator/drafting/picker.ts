import { DATA_BITS } from "../../reference/core/bits.js";
import { effectsOf } from "../../reference/encoding/effects.js";
import { spellingsOf } from "../../reference/encoding/fit.js";
import { type FieldSource, instantiate, valueOfCode } from "../../reference/encoding/instantiate.js";
import { type Instruction, usesHighBank } from "../../reference/encoding/instruction.js";
import { isHighName, registersIn } from "../../reference/encoding/names.js";
import { forbiddenOperand } from "../../reference/encoding/select.js";
import type { Form } from "../../spec/form.js";
import type { Choice, FormOperand, NumberField, RegisterChoice } from "../../spec/operands.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { range } from "../../support/lists.js";
import type { Chooser } from "./random.js";

/** The parts of an instruction that are not left to chance. */
export interface Pins {
  /** By the pattern's letter. */
  readonly codes?: Readonly<Record<string, number>>;
  /** Values by operand place. */
  readonly numbers?: Readonly<Record<number, number>>;
  /** By high-bank bit. */
  readonly banks?: Readonly<Record<string, boolean>>;
  /** For the high-bank bits that `banks` leaves out. They are clear unless this says otherwise. */
  readonly high?: "all" | "some";
}

export const mergePins = (a: Pins, b: Pins): Pins => ({
  codes: { ...a.codes, ...b.codes },
  numbers: { ...a.numbers, ...b.numbers },
  banks: { ...a.banks, ...b.banks },
  high: b.high ?? a.high,
});

export const validCodes = ({ values }: Choice<unknown>): number[] =>
  range(values.length).filter((code) => values[code] !== undefined);

export const pinCode = ({ letter }: Choice<unknown>, code: number): Pins => ({ codes: { [letter]: code } });

/** Pins a register by name. Of a pair's codes that hold it, it takes the last. */
export function pinRegister(choice: RegisterChoice, name: string): Pins {
  const { codes, high } = spellingsOf(choice).get(name)!;
  return { ...pinCode(choice, 31 - Math.clz32(codes)), banks: choice.bank ? { [choice.bank]: high } : {} };
}

/** The field that holds an operand's number, if it has one. */
export const numberFieldOf = (slot: FormOperand): NumberField | undefined =>
  slot.kind === "memory" ? slot.mode.values[0]?.offset : slot.kind === "register" ? undefined : slot.number;

/** What an operand's number must be a multiple of for the instruction to be defined. */
export const alignmentOf = (form: Form, slot: FormOperand): number =>
  slot.kind === "memory" ? form.width : slot.kind === "target" ? WORD_BYTES : 1;

/** The register field of each operand that has one: its own, or its pointer's. */
export const registerChoiceOf = (slot: FormOperand): RegisterChoice | undefined =>
  slot.kind === "register" ? slot.register : slot.kind === "memory" ? slot.mode.values[0]?.base : undefined;

class Picker implements FieldSource {
  /** The two operands of a pair follow each other, and share one code. */
  private lastLetter = "";
  private lastCode = 0;

  constructor(
    private readonly form: Form,
    private readonly chooser: Chooser,
    private readonly pins: Pins,
  ) {}

  code({ letter, values }: Choice<unknown>): number {
    if (letter === "") return 0;
    if (letter === this.lastLetter) return this.lastCode;
    let code = this.pins.codes?.[letter] ?? this.chooser.below(values.length);
    while (values[code] === undefined) code = (code + 1) % values.length;
    this.lastLetter = letter;
    this.lastCode = code;
    return code;
  }

  isHigh(bank: string): boolean {
    const { banks, high } = this.pins;
    return banks?.[bank] ?? (high === "all" || (high === "some" && this.chooser.oneIn(2)));
  }

  number(field: NumberField, place: number): number {
    const pinned = this.pins.numbers?.[place];
    if (pinned !== undefined) return pinned;
    const value = valueOfCode(field, this.chooser.bits(field.places.length));
    return value - (value % alignmentOf(this.form, this.form.operands[place]!));
  }
}

export const mixesBanks = ({ operands }: Instruction): boolean =>
  new Set(operands.map((operand) => operand.kind === "register" && isHighName(operand.name))).size > 1;

/** Whether an instruction keeps to Appendix A, and does not move the pointer that it updates (G.G.4, A.4). */
export function isLegalAlone(instruction: Instruction): boolean {
  if (forbiddenOperand(instruction) || (instruction.form.traits.has("one-bank") && mixesBanks(instruction)))
    return false;
  if (!instruction.operands.some((operand) => operand.kind === "memory" && operand.update)) return true;
  const { reads, writes, updated } = effectsOf(instruction);
  return !reads.registers.includes(updated!) && !writes.registers.includes(updated!);
}

export const hasFirmBanks = (instruction: Instruction): boolean =>
  instruction.form.banksStanding === "firm" || !usesHighBank(instruction);

/** The manual allows no empty bit field and none past bit 39, so an assembler may refuse one. */
export function isInRange({ form, operands: [width, offset] }: Instruction): boolean {
  if (!form.traits.has("field") || width?.kind !== "immediate" || offset?.kind !== "immediate") return true;
  return width.value > 0 && width.value + offset.value <= DATA_BITS;
}

/** The whole registers that each operand names, pointers and offsets too. */
export const registersByPlace = ({ operands }: Instruction): (readonly string[])[] =>
  operands.map((operand) => {
    if (operand.kind === "register") return registersIn(operand.name);
    return operand.kind === "memory" ? [operand.base, operand.index].filter((name) => name !== undefined) : [];
  });

const TRIES = 400;

/** Any instruction of a form, legal or not. */
export const pickAny = (form: Form, chooser: Chooser, address: number, pins: Pins = {}): Instruction =>
  instantiate(form, new Picker(form, chooser, pins), address);

/** A legal instruction of a form that `accept` takes, if the pins allow one. */
export function pickInstruction(
  form: Form,
  chooser: Chooser,
  address: number,
  pins: Pins = {},
  accept?: (instruction: Instruction) => boolean,
  tries = TRIES,
): Instruction | undefined {
  for (let left = tries; left > 0; left--) {
    const instruction = pickAny(form, chooser, address, pins);
    if (isLegalAlone(instruction) && (accept?.(instruction) ?? true)) return instruction;
  }
  return undefined;
}
