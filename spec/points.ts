import { z } from "zod";
import { type Cited, citation } from "./evidence.js";
import type { Form } from "./form.js";
import type { StatusBit } from "./registers.js";
import { cell, indexRows, readTable } from "./table.js";

/** What a point can put in question, besides a status bit by its name. */
const AFFECTED = [
  /** The registers and memory that the instruction's operands write, or a part of the registers. */
  "result",
  "extension",
  "low-word",
  /** The limit tags of the instruction's last operand. */
  "Ln",
  /** What a modified address leads to: the updated pointer, the AGU sum, or else the whole access. */
  "address",
  /** The half of a pushed long that holds the other register's extension. */
  "partner",
  /** The two longs of a stack frame. */
  "frame-pc",
  "frame-sr",
  /** Those of SR or EMR where the instruction writes the whole register, and those of SR in any case. */
  "reserved-bits",
  "SR.reserved",
  /** The flag of the loop whose LCn or SAn is written, unless it is set already. */
  "LFn",
  "LCn",
  "SAn",
  "PC",
  "cycles",
  "everything",
] as const;

/** A matter that the sources leave doubtful or open. */
export interface Point extends Cited {
  readonly id: string;
  readonly standing: "doubtful" | "open";
  /** The forms that it concerns. Empty for a point about whole sets, or one that no case touches. */
  readonly forms: ReadonlySet<Form>;
  /** The circumstance in which it applies, as generator/oracle names them; empty for always. */
  readonly when: string;
  readonly affects: readonly string[];
  readonly statement: string;
  /** Why no case rests on it. Empty if one must. */
  readonly noCase: string;
  /** Blames a cell of the point's row. */
  readonly fail: (column: "when" | "affects", problem: string) => never;
}

/** Whether a selector names a form: by `*`, its `@group`, its mnemonic or its whole name. */
export const selects = (selector: string, form: Form): boolean =>
  ["*", `@${form.group}`, form.mnemonic, form.name].includes(selector);

export function loadPoints(
  directory: string,
  forms: readonly Form[],
  statusBits: ReadonlyMap<string, StatusBit>,
): Map<string, Point> {
  const rows = readTable(directory, "points.csv", {
    id: cell.required,
    standing: cell.oneOf(["doubtful", "open"]),
    instructions: cell.phrases,
    when: cell.text,
    affects: cell.list(z.enum([...AFFECTED, ...statusBits.keys()])),
    ...citation,
    statement: cell.required,
    no_case: cell.text,
  });
  return new Map(
    [...indexRows(rows, "id")].map(([id, { instructions, no_case: noCase, ...row }]) => {
      const concerned = instructions.flatMap((selector) => {
        const named = forms.filter((form) => selects(selector, form));
        return named.length > 0 ? named : row.fail("instructions", `${selector} names no form`);
      });
      return [id, { forms: new Set(concerned), noCase, ...row }];
    }),
  );
}
