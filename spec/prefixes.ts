import { type Cited, citation } from "./evidence.js";
import { type BitPlace, Pattern } from "./pattern.js";
import { cell, parseCode, readTable } from "./table.js";

/** When an instruction runs: always, if T = 1, or if T = 0. */
export const CONDITIONS = ["always", "ift", "iff"] as const;
export type Condition = (typeof CONDITIONS)[number];

export interface Prefix extends Cited {
  readonly pattern: Pattern;
  /** Words in the set, less one. */
  readonly size: readonly BitPlace[];
  readonly condition: readonly BitPlace[];
  readonly markA: readonly BitPlace[];
  readonly markB: readonly BitPlace[];
}

/** A code of the prefix's ccc field: the condition of the even and of the odd word positions. */
export interface ConditionCode extends Cited {
  readonly code: number;
  readonly even: Condition;
  readonly odd: Condition;
}

export interface Prefixes {
  readonly oneWord: Prefix;
  readonly twoWord: Prefix;
  /** An accelerator's opcode, which has the pattern of the two-word prefix away from the start of a set. */
  readonly isap: Cited & { readonly pattern: Pattern };
  readonly conditions: readonly ConditionCode[];
  /** For each kind of high-bank bit, its place for each unit. An instruction's unit is its position modulo their count. */
  readonly banks: ReadonlyMap<string, readonly BitPlace[]>;
}

const BANK_LETTER = "x";

function loadBanks(directory: string, prefix: Prefix): Map<string, BitPlace[]> {
  const rows = readTable(directory, "banks.csv", {
    bank: cell.required,
    unit: cell.integer,
    word: cell.integer,
    bit: cell.integer,
    ...citation,
  });
  const free = new Set(prefix.pattern.placesOf(BANK_LETTER).map(({ word, bit }) => `${word}.${bit}`));
  const banks = new Map<string, BitPlace[]>();
  for (const { bank, unit, word, bit, fail } of rows) {
    const places = banks.get(bank) ?? [];
    if (!free.delete(`${word}.${bit}`)) fail("bit", "the two-word prefix has no free high-bank bit there");
    if (unit !== places.length) fail("unit", `expected unit ${places.length} next`);
    banks.set(bank, [...places, { word, bit }]);
  }
  if (free.size > 0) rows.at(-1)?.fail("bit", `no row accounts for word.bit ${[...free].join(", ")} of the prefix`);
  return banks;
}

export function loadPrefixes(directory: string): Prefixes {
  const rows = readTable(directory, "prefixes.csv", { name: cell.required, pattern: cell.required, ...citation });
  const prefixes = rows.map(({ page, evidence, ...row }): Prefix => {
    const pattern = Pattern.parse(row.pattern, (problem) => row.fail("pattern", problem));
    const stray = [...pattern.letters].find((letter) => !`acjp${BANK_LETTER}`.includes(letter));
    if (stray) row.fail("pattern", `no prefix field accounts for the ${stray} bits`);
    const [size, condition, markA, markB] = [..."acjp"].map((letter) => pattern.placesOf(letter));
    return {
      pattern,
      size: size ?? [],
      condition: condition ?? [],
      markA: markA ?? [],
      markB: markB ?? [],
      page,
      evidence,
    };
  });
  const named = (wanted: string): Prefix =>
    prefixes[rows.findIndex(({ name }) => name === wanted)] ??
    (rows[0] as (typeof rows)[number]).fail("name", `no row is named ${wanted}`);
  const [oneWord, twoWord] = [named("one-word"), named("two-word")];
  const conditions = readTable(directory, "conditions.csv", {
    code: cell.required,
    even: cell.oneOf(CONDITIONS),
    odd: cell.oneOf(CONDITIONS),
    ...citation,
  }).map((row) => ({
    ...row,
    code: parseCode(row.code, oneWord.condition.length, (problem) => row.fail("code", problem)),
  }));
  return { oneWord, twoWord, isap: named("isap"), conditions, banks: loadBanks(directory, twoWord) };
}
