import type { Form } from "../../../spec/form.js";
import type { Agu } from "../agu.js";
import type { Semantics } from "../bind.js";
import type { Dalu } from "../dalu.js";
import { addressSemantics } from "./address.js";
import { arithmeticSemantics } from "./arithmetic.js";
import { bitFieldSemantics } from "./bit-field.js";
import { bitMaskSemantics } from "./bit-mask.js";
import { type ControlParts, controlSemantics } from "./control.js";
import { type MoveParts, moveSemantics } from "./moves.js";

type Parts = MoveParts & ControlParts & { readonly dalu: Dalu; readonly agu: Agu };

/** Each unit gets only the parts that it may touch. */
export const semanticsFor = (parts: Parts): Semantics => ({
  ...arithmeticSemantics(parts.dalu, parts.registers.sr),
  ...bitFieldSemantics(parts.dalu),
  ...addressSemantics(parts.agu, parts.registers.sr),
  ...moveSemantics(parts),
  ...bitMaskSemantics(parts.registers.sr),
  ...controlSemantics(parts),
});

const keys = new WeakMap<Form, string>();

export function semanticsKeyOf(form: Form, semantics: Semantics): string {
  let key = keys.get(form);
  if (key) return key;
  const direction = form.operands.at(-1)?.kind === "memory" ? "store" : "load";
  key = [form.name, `${form.mnemonic} ${direction}`, form.mnemonic].find((each) => each in semantics);
  if (!key) throw new Error(`${form.name} has a table row but no semantics`);
  keys.set(form, key);
  return key;
}
