import type { AddressMode, Choice, FormOperand, NumberField, RegisterChoice } from "../../spec/operands.js";
import { writeField } from "../../spec/pattern.js";
import { dollarHex } from "../../support/hex.js";
import type { Instruction, MemoryOperand, Operand } from "./instruction.js";
import { highName, registersIn } from "./names.js";

/** An instruction's own words, with the serial grouping bit clear, and the high-bank bits that it needs. */
export interface Fit {
  readonly words: number[];
  readonly banks: string[];
}

/** Why an operand does not fit its form. The text is made on demand, as most misfits are only tries. */
export class Misfit {
  constructor(
    readonly operand: number,
    /** True when the operand is of the right shape, and only its value is wrong. */
    readonly ofValue: boolean,
    readonly explain: () => string,
  ) {}
}

interface Encoded {
  readonly name: string;
  readonly codes: number;
  readonly high: boolean;
  readonly registers: readonly string[];
}

const spellings = new Map<RegisterChoice, Map<string, Encoded>>();

/** For each name that a choice can encode, the set of its codes, one bit each. */
export function spellingsOf(choice: RegisterChoice): ReadonlyMap<string, Encoded> {
  let table = spellings.get(choice);
  if (table) return table;
  table = new Map();
  for (const high of choice.bank ? [false, true] : [false]) {
    for (const [code, low] of choice.values.entries()) {
      const name = low && high ? highName(low) : low;
      if (name)
        table.set(name, {
          name,
          codes: (table.get(name)?.codes ?? 0) | (1 << code),
          high,
          registers: registersIn(name),
        });
    }
  }
  spellings.set(choice, table);
  return table;
}

const allows = (choice: RegisterChoice | undefined, name: string | undefined): boolean =>
  choice ? name !== undefined && spellingsOf(choice).has(name) : name === undefined;

/** The code of the address mode that has the operand's shape, or -1. */
const modeCodeOf = (modes: Choice<AddressMode>, operand: MemoryOperand): number =>
  modes.values.findIndex(
    (mode) =>
      mode !== undefined &&
      mode.update === operand.update &&
      (mode.offset === undefined) === (operand.offset === undefined) &&
      allows(mode.base, operand.base) &&
      allows(mode.index, operand.index),
  );

/** The address mode of an instruction's memory operand, if it has one. */
export function modeOf({ form, operands }: Instruction): AddressMode | undefined {
  for (let place = 0; place < operands.length; place++) {
    const slot = form.operands[place]!;
    if (slot.kind === "memory") return slot.mode.values[modeCodeOf(slot.mode, operands[place] as MemoryOperand)];
  }
  return undefined;
}

// Made in the fitter's own methods, these closures would cost something even where all fits.
const expected = (name: string) => (): string => `expected ${name}`;
const cannotBe = (name: string, choice: RegisterChoice) => (): string => `${name} cannot be ${choice.name} here`;
const shown = (what: string, value: number): string => `${what} ${value} (${dollarHex(value)})`;
const outside = (what: string, value: number, field: NumberField) => (): string =>
  `${shown(what, value)} is outside ${field.min}..${field.max}`;
const noMultiple = (what: string, value: number, step: number) => (): string =>
  `${shown(what, value)} is not a multiple of ${step}`;

class Fitter implements Fit {
  readonly words: number[];
  readonly banks: string[] = [];
  misfit: Misfit | undefined;
  private place = 0;
  /** The first register of a pair, whose code waits for the second. */
  private previous: RegisterChoice | undefined;
  private candidates = 0;

  constructor(
    { form, operands, loop }: Instruction,
    private readonly address: number,
  ) {
    this.words = form.pattern.values.slice();
    if (form.loop) writeField(form.loop.places, this.words, form.loop.values.indexOf(loop));
    for (; this.place < operands.length && this.misfit?.ofValue !== false; this.place++) {
      this.operand(form.operands[this.place]!, operands[this.place]!);
    }
    this.settle();
  }

  private refuse(ofValue: boolean, explain: () => string): void {
    // A wrong shape outweighs a wrong value, so that a range is never blamed on a form that does not apply.
    if (!ofValue || !this.misfit) this.misfit = new Misfit(this.place, ofValue, explain);
  }

  private operand(slot: FormOperand, operand: Operand): void {
    if (slot.kind === "register" && operand.kind === "register" && (slot.sign || !operand.negated)) {
      if (slot.sign) writeField(slot.sign.places, this.words, slot.sign.values.indexOf(operand.negated ? "-" : "+"));
      this.register(slot.register, operand.name);
    } else if (slot.kind === "immediate" && operand.kind === "immediate") {
      this.number(slot.number, operand.value, "the value");
    } else if (slot.kind === "target" && operand.kind === "target") {
      if (slot.relative) this.number(slot.number, (operand.address - this.address) | 0, "the distance");
      else this.number(slot.number, operand.address, "the address");
    } else if (slot.kind === "memory" && operand.kind === "memory") {
      this.memory(slot.name, slot.mode, operand);
    } else {
      this.refuse(false, expected(slot.name));
    }
  }

  private memory(name: string, modes: Choice<AddressMode>, operand: MemoryOperand): void {
    const code = modeCodeOf(modes, operand);
    const mode = modes.values[code];
    if (!mode) return void this.refuse(false, expected(name));
    writeField(modes.places, this.words, code);
    if (mode.base) this.register(mode.base, operand.base!);
    if (mode.index) this.register(mode.index, operand.index!);
    if (mode.offset) this.number(mode.offset, operand.offset!, mode.base ? "the offset" : "the address");
  }

  private register(choice: RegisterChoice, name: string): void {
    const spelling = spellingsOf(choice).get(name);
    const paired = choice.letter !== "" && choice.letter === this.previous?.letter;
    const codes = (spelling?.codes ?? 0) & (paired ? this.candidates : -1);
    if (codes === 0) return void this.refuse(false, cannotBe(name, choice));
    if (!paired) this.settle();
    this.previous = choice;
    this.candidates = codes;
    if (spelling?.high) this.banks.push(choice.bank!);
  }

  private settle(): void {
    if (this.previous) writeField(this.previous.places, this.words, 31 - Math.clz32(this.candidates));
  }

  private number(field: NumberField, value: number, what: string): void {
    const { places, scale, min, max } = field;
    if (value < min || value > max) this.refuse(true, outside(what, value, field));
    else if (value % scale !== 0) this.refuse(true, noMultiple(what, value, Math.abs(scale)));
    else writeField(places, this.words, value / scale);
  }
}

/** Encodes one instruction of a set that starts at `address`. */
export function fitInstruction(instruction: Instruction, address: number): Fit | Misfit {
  const fitter = new Fitter(instruction, address);
  return fitter.misfit ?? fitter;
}
