import type { Cited, Standing } from "./evidence.js";
import type { Choice, FormOperand } from "./operands.js";
import type { Pattern } from "./pattern.js";

/** The instruction tables of Appendix A. `address` is AGU arithmetic, and `flow` is non-loop change of flow. */
export const GROUPS = ["dalu", "address", "move", "stack", "bit-mask", "flow", "loop", "control", "prefix"] as const;
export type Group = (typeof GROUPS)[number];

export const TRAITS = [
  /** The first two operands may trade places. */
  "commutative",
  /** Changes the flow. */
  "cof",
  /** Has a delay slot. */
  "delayed",
  "call",
  "return",
  /** Acts only if T = 1, or only if T = 0. */
  "if-true",
  "if-false",
  /** SP is not allowed as an operand. */
  "no-sp",
  /** The operands may not name one register twice. */
  "distinct",
  /** It is listed only with all its registers in one bank. */
  "one-bank",
  /** Takes both AGU slots. */
  "both-agu",
  /** Stops the core. */
  "halts",
  /** The first two operands are 16-bit factors. */
  "multiply",
  /** The first operand is a shift count. */
  "shift",
  /** It begins with the width and the offset of a bit field. */
  "field",
  /** Works on the two 16-bit halves apart. */
  "packed",
] as const;
export type Trait = (typeof TRAITS)[number];

/** The state that `reads` and `writes` can name besides operands and status bits. */
export const IMPLICIT_STATE = [
  /** The limit tags of the data registers in the same list. */
  "Ln",
  /** Those of the loop in the mnemonic, or else of the active loop. */
  "LCn",
  "SAn",
  "LFn",
  /** Memory at the stack pointer. */
  "stack",
  "SP",
  "NSP",
  "ESP",
  "PC",
  "SR",
  "VBA",
  "RAS",
] as const;

/** Something that a form reads or writes: an operand by its place, or state by its name. */
export type Use = number | string;

interface Listed extends Cited {
  /** As the manual spells it, such as `MOVE.2F` or `DOENn`. */
  readonly mnemonic: string;
  /** Mnemonic and operands, such as `ADD Da,Db,Dn`. */
  readonly name: string;
  /** Unique, and safe in a shell and in a file name, such as `add/da_db_dn`. */
  readonly id: string;
  /** Where the manual says what it does. `page` has its opcode. */
  readonly behaviourPage: string;
  readonly group: Group;
  readonly pattern: Pattern;
  readonly traits: ReadonlySet<Trait>;
  /** Of the opcode. */
  readonly standing: Standing;
  readonly note: string;
}

/** One line of an opcode table. */
export interface Form extends Listed {
  /** Serial grouping type, 1 to 4 (5-7). */
  readonly type: number;
  readonly operands: readonly FormOperand[];
  /** The loop number that ends the mnemonic of DOENn and its kin. */
  readonly loop: Choice<number> | undefined;
  /** Bytes in the memory access, or 0. */
  readonly width: number;
  /** One count for each timing case, shortest first. Empty when unknown. */
  readonly cycles: readonly number[];
  readonly cyclesStanding: Standing;
  /** Of the way that high-bank bits map to the operands. */
  readonly banksStanding: Standing;
  /** A memory operand stands for the memory. The registers that form its address are not listed. */
  readonly reads: readonly Use[];
  readonly writes: readonly Use[];
  /** The operand whose MCTL field picks the arithmetic of an AGU addition. */
  readonly modified: number | undefined;
}

/** How an alias fills one operand of its form. */
export type AliasOperand = { readonly constant: number } | { readonly from: number; readonly complement: boolean };

/** Another spelling of some encodings of a form. */
export interface Alias extends Listed {
  readonly form: Form;
  readonly operandCount: number;
  /** One for each operand of `form`. */
  readonly operands: readonly AliasOperand[];
}

/** The mnemonic without the `n` of a loop number, in lower case. */
export const stemOf = (mnemonic: string): string => mnemonic.replace(/n$/, "").toLowerCase();
