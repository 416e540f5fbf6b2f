import type { Mask } from "../../generator/contract/case.js";
import { wholeMask } from "../../generator/oracle/places.js";
import { common, Uncertainty } from "../../generator/oracle/uncertainty.js";
import { BANK_SIZE } from "../../reference/encoding/names.js";
import { registerNamed, spec } from "../../spec/spec.js";
import { InputError, suggestion } from "../../support/input.js";
import { range } from "../../support/lists.js";
import { fieldKindOf } from "../judge/verdict.js";

/** Some bits of some registers, under the name that findings use. */
interface Part {
  readonly name: string;
  readonly registers: readonly string[];
  /** Without it, all their bits. */
  readonly mask?: number;
}

const STATUS_REGISTERS = ["sr", "emr"];

function* partsByName(): Generator<[typed: string, Part]> {
  const named = (name: string, registers: readonly string[], mask?: number): [string, Part] => [
    name,
    { name, registers, mask },
  ];
  const names = spec.registers.map(({ name }) => name).filter((name) => name !== "pc");
  for (const name of names) yield named(STATUS_REGISTERS.includes(name) ? name.toUpperCase() : name, [name]);
  for (const file of new Set(names.map(fieldKindOf).filter((kind) => !names.includes(kind)))) {
    const members = names.filter((name) => fieldKindOf(name) === file);
    yield named(file, members);
  }
  const bases = range(BANK_SIZE).map((n) => `r${n + BANK_SIZE}`);
  yield named("Bn", bases);
  for (const [n, name] of bases.entries()) yield [`b${n}`, { name, registers: [name] }];
  for (const name of STATUS_REGISTERS) yield named(`${name.toUpperCase()}.reserved`, [name], ~registerNamed(name).mask);
  for (const { name, register, mask } of spec.statusBits.values()) {
    const entry = named(`${register.toUpperCase()}.${name}`, [register], mask);
    yield entry;
    yield [name, entry[1]];
  }
}

let parts: ReadonlyMap<string, Part> | undefined;

function partNamed(typed: string): Part {
  parts ??= new Map([...partsByName()].map(([name, part]) => [name.toLowerCase(), part]));
  const part = parts.get(typed.trim().toLowerCase());
  if (part) return part;
  if (/^\s*pc\s*$/i.test(typed)) throw new InputError("PC cannot be ignored, as everything is computed from it");
  const known = [...parts.values()].map(({ name }) => name);
  throw new InputError(
    `cannot ignore ${JSON.stringify(typed)}: it is no register (d3), register file (Ln) or status bit (SR.S).${suggestion(typed, known)}`,
  );
}

/** The state that an implementation does not model. */
export class Ignored {
  /** Each once, as findings spell them. */
  readonly names: readonly string[];
  readonly mask: Mask;
  private readonly marks = new Uncertainty(false);

  constructor(typed: readonly string[]) {
    const parts = typed.map(partNamed);
    for (const { registers, mask } of parts)
      for (const name of registers) this.marks.add(name, mask === undefined ? wholeMask(name) : mask >>> 0);
    this.names = [...new Set(parts.map(({ name }) => name))];
    this.mask = this.marks.toMask() ?? { points: [] };
  }

  /** The bits of one register. */
  of(register: string): number {
    return this.marks.of(register);
  }

  addTo(marks: Uncertainty): void {
    for (const [name, bits] of this.marks.registers) marks.add(name, bits);
  }

  /** Whether a field of a difference, or one of a case's inputs, has any of it. */
  touches(field: string): boolean {
    const part = parts?.get(field.toLowerCase());
    return part?.registers.some((name) => common(this.of(name), (part.mask ?? -1) >>> 0) !== 0) ?? false;
  }
}

const known = new WeakMap<readonly string[], Ignored>();

/** For the `ignore` of a hello. Gives nothing if all state is modelled. */
export function ignoredOf(names: readonly string[] | undefined): Ignored | undefined {
  if (!names?.length) return undefined;
  if (!known.has(names)) known.set(names, new Ignored(names));
  return known.get(names);
}
