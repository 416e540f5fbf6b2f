import { TWO_16, TWO_32 } from "../../reference/core/bits.js";
import type { Instruction, Operand } from "../../reference/encoding/instruction.js";
import { BANK_SIZE } from "../../reference/encoding/names.js";
import { forbiddenOperand, SelectionError, type Size, select } from "../../reference/encoding/select.js";
import { mnemonicOf, spell } from "../../reference/syntax/print.js";
import type { Standing } from "../../spec/evidence.js";
import type { Form } from "../../spec/form.js";
import type { NumberField } from "../../spec/operands.js";
import { range } from "../../support/lists.js";
import { randomCodeAddress } from "../drafting/backgrounds.js";
import { numberFieldOf, pickAny, pickInstruction } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import type { EncodingCases } from "./cases.js";

/** Values just outside a field. One that fills a word or a long may be spelled signed or unsigned, so go past both. */
function outsideOf({ min, max, scale }: NumberField): number[] {
  const step = Math.abs(scale);
  const span = max - min + step;
  const ends = span === TWO_16 || span === TWO_32 ? [span, -span - step] : [max + step, min - step];
  return step > 1 ? [...ends, min + step / 2] : ends;
}

const FORBIDDEN_TRIES = 64;

/** Source that no form of the mnemonic can encode, which an assembler must refuse. */
export function rejectCases(cases: EncodingCases, form: Form, chooser: Chooser): void {
  const address = randomCodeAddress(chooser);
  const tryOut = (instruction: Instruction, standing: Standing, size?: Size): void => {
    const mnemonic = mnemonicOf(instruction);
    try {
      select(mnemonic, instruction.operands, address, { size });
    } catch (error) {
      if (!(error instanceof SelectionError)) throw error;
      cases.reject(spell(mnemonic, instruction.operands, { size }), address, error.message, standing);
    }
  };
  const legal = pickInstruction(form, chooser, address)!;
  const replaced = (place: number, operand: Operand): Instruction => ({
    ...legal,
    operands: legal.operands.with(place, operand),
  });

  for (const [place, slot] of form.operands.entries()) {
    const field = numberFieldOf(slot);
    const operand = legal.operands[place]!;
    for (const value of field ? outsideOf(field) : []) {
      if (operand.kind === "immediate") tryOut(replaced(place, { ...operand, value }), field!.standing);
      // A negative absolute address is a spelling of a high one.
      if (operand.kind === "memory" && (operand.base || value > 0))
        tryOut(replaced(place, { ...operand, offset: value }), field!.standing);
      if (slot.kind !== "target") continue;
      const target = replaced(place, { kind: "target", address: slot.relative ? address + value : value });
      tryOut(target, slot.number.standing, slot.name.startsWith("<") ? "<" : undefined);
    }
    // The second register of a fixed pair, such as Dh in `MAX Dg,Dh`, has only one right value.
    const previous = form.operands[place - 1];
    const paired =
      slot.kind === "register" && previous?.kind === "register" && slot.register.letter === previous.register.letter;
    for (const number of paired ? range(BANK_SIZE) : [])
      tryOut(replaced(place, { kind: "register", name: `d${number}` }), form.standing);
  }
  const forbidden = range(form.traits.has("no-sp") || form.traits.has("distinct") ? FORBIDDEN_TRIES : 0)
    .map(() => pickAny(form, chooser, address))
    .find((instruction) => forbiddenOperand(instruction));
  if (forbidden) tryOut(forbidden, "firm");
}
