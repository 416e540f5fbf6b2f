import { spec } from "./loaded.js";
import type { RegisterSpec } from "./registers.js";

export { spec };

function lookUp<T>(table: ReadonlyMap<string, T>, what: string): (name: string) => T {
  return (name) => {
    const row = table.get(name);
    if (!row) throw new Error(`the spec has no ${what} named ${name}`);
    return row;
  };
}

export const registersByName: ReadonlyMap<string, RegisterSpec> = new Map(spec.registers.map((row) => [row.name, row]));
export const registerNamed = lookUp(registersByName, "register");
export const registerIndex = (name: string): number => registerNamed(name).index;
/** Such as `d0` to `d15` for `d`. */
export const registersOfFamily = (letters: string): string[] =>
  spec.registers.flatMap(({ name }) => (name.replace(/\d+$/, "") === letters ? [name] : []));
export const formNamed = lookUp(new Map(spec.forms.map((form) => [form.name, form])), "form");
export const pointNamed = lookUp(spec.points, "point");
export const statusBitNamed = lookUp(spec.statusBits, "status bit");

/** The mask of some status bits, all in SR or all in EMR. */
export const maskOf = (...names: string[]): number => names.reduce((mask, name) => mask | statusBitNamed(name).mask, 0);
