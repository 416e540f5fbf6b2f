import { type Cited, citation, type Standing, standingOf, witnesses } from "./evidence.js";
import { numberCell } from "./numbers.js";
import { cell, indexRows, readTable } from "./table.js";

/** A register of the debug unit, in memory at the chip's base. */
export interface EonceRegister extends Cited {
  readonly name: string;
  /** In longs. */
  readonly offset: number;
  readonly offsetStanding: Standing;
  /** The bits whose value a program can foresee, and those that keep what it writes. */
  readonly readable: number;
  readonly writable: number;
  /** Undefined where it is not known. */
  readonly reset?: number;
}

export interface EonceField extends Cited {
  readonly register: string;
  readonly mask: number;
  /** The one value whose meaning is known. */
  readonly code?: number;
}

/** A row of the StarCore registry. */
export interface RegisteredCore extends Cited {
  readonly scid: number;
  readonly core: string;
  readonly chips: readonly string[];
}

export interface EonceSpec {
  readonly registers: ReadonlyMap<string, EonceRegister>;
  readonly fields: ReadonlyMap<string, EonceField>;
  readonly cores: readonly RegisteredCore[];
}

export function loadEonce(directory: string): EonceSpec {
  const maskCell = cell.optional(numberCell).transform((mask) => mask ?? 0);
  const rows = readTable(directory, "eonce-registers.csv", {
    name: cell.required,
    offset: numberCell,
    readable: maskCell,
    writable: maskCell,
    reset: cell.optional(numberCell),
    ...citation,
    offset_evidence: witnesses,
  });
  indexRows(rows, "offset");
  const registers = new Map(
    [...indexRows(rows, "name")].map(([name, { offset_evidence, ...row }]) => [
      name,
      { offsetStanding: standingOf(offset_evidence), ...row },
    ]),
  );
  const fields = readTable(directory, "eonce-fields.csv", {
    register: cell.required,
    name: cell.required,
    mask: numberCell,
    code: cell.optional(numberCell),
    ...citation,
  });
  for (const { register, fail } of fields) if (!registers.has(register)) fail("register", `${register} has no row`);
  const cores = readTable(directory, "cores.csv", {
    scid: numberCell,
    core: cell.required,
    chips: cell.phrases,
    ...citation,
  });
  return { registers, fields: indexRows(fields, "name"), cores: [...indexRows(cores, "scid").values()] };
}
