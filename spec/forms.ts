import { citation, encodingStandingOf, standingOf, witnesses } from "./evidence.js";
import type { Field } from "./fields.js";
import { type Alias, type AliasOperand, type Form, GROUPS, IMPLICIT_STATE, stemOf, TRAITS, type Use } from "./form.js";
import { OperandResolver, type OperandRow } from "./operands.js";
import { Pattern } from "./pattern.js";
import type { Prefixes } from "./prefixes.js";
import type { StatusBit } from "./registers.js";
import { cell, readTable } from "./table.js";

interface Tables {
  readonly fields: readonly Field[];
  readonly operands: readonly OperandRow[];
  readonly statusBits: ReadonlyMap<string, StatusBit>;
  readonly prefixes: Prefixes;
}

const words = cell.list(cell.text);

const readRows = (directory: string) =>
  readTable(directory, "forms.csv", {
    mnemonic: cell.required,
    operands: cell.text.transform((text) => text.split(",").filter(Boolean)),
    group: cell.oneOf(GROUPS),
    type: cell.oneOf(["1", "2", "3", "4"]).transform(Number),
    pattern: cell.required,
    letters: words,
    banks: words,
    width: cell.optional(cell.oneOf(["1", "2", "4", "8"]).transform(Number)),
    cycles: cell.list(cell.integer),
    reads: words,
    writes: words,
    traits: cell.list(cell.oneOf(TRAITS)),
    alias_of: cell.text,
    alias_operands: cell.text,
    behaviour_page: citation.page,
    ...citation,
    banks_evidence: witnesses,
    cycles_evidence: witnesses,
    note: cell.text,
  });
type FormRow = ReturnType<typeof readRows>[number];

const NO_BANK = "-";
const LOOP_FIELD = "n";
const MODIFIED = /^MCTL\((.+)\)$/;

function slugOf(operands: readonly string[]): string {
  const plain = (operand: string): string =>
    operand
      .replace("<label", "short")
      .replace(">label", "long")
      .replace(/^\+-|[#(){}$]/g, "")
      .replaceAll(":", "");
  return operands.map(plain).join("_").toLowerCase() || "none";
}

function listed(row: FormRow, ids: Set<string>) {
  const { mnemonic, group, page, evidence, note } = row;
  let id = `${stemOf(mnemonic)}/${slugOf(row.operands)}`;
  // ASL and CLR each have two rows of one syntax.
  if (ids.has(id) && row.alias_of) id += "_2";
  if (ids.has(id)) row.fail("operands", `${mnemonic} has a row with these operands already`);
  ids.add(id);
  return {
    mnemonic,
    id,
    group,
    behaviourPage: row.behaviour_page,
    page,
    evidence,
    note,
    name: `${mnemonic} ${row.operands.join(",")}`.trim(),
    pattern: Pattern.parse(row.pattern, (problem) => row.fail("pattern", problem)),
    traits: new Set(row.traits),
    standing: page ? encodingStandingOf(evidence) : ("doubtful" as const),
  };
}

function toForm(row: FormRow, tables: Tables, ids: Set<string>): Form {
  const common = listed(row, ids);
  const width = row.width ?? 0;
  const resolver = new OperandResolver(tables, common.pattern, width, (problem) => row.fail("operands", problem));
  for (const column of ["letters", "banks"] as const) {
    if (![0, row.operands.length].includes(row[column].length)) row.fail(column, "expected one for each operand");
  }
  const operands = row.operands.map((operand, index) => {
    const bank = row.banks[index] === NO_BANK ? undefined : row.banks[index];
    if (bank && !tables.prefixes.banks.has(bank)) row.fail("banks", `banks.csv has no ${bank}`);
    return resolver.operand(operand, row.letters[index], bank);
  });
  const loop = row.mnemonic.endsWith(LOOP_FIELD) ? resolver.choice(LOOP_FIELD, Number) : undefined;
  for (const letter of resolver.unclaimed) row.fail("pattern", `no operand accounts for the ${letter} bits`);
  if ((row.type === 1) !== (common.pattern.serialMask !== 0)) row.fail("type", "Type 1, and no other, has the * bit");
  if (row.cycles.length > 0 && row.cycles_evidence.length === 0)
    row.fail("cycles_evidence", "the count has no witness");

  const uses = (column: "reads" | "writes", names: readonly string[]): Use[] =>
    names.flatMap<Use>((name) => {
      const places = operands.flatMap((operand, index) => (operand.name === name ? [index] : []));
      if (places.length > 0) return places;
      if (tables.statusBits.has(name) || IMPLICIT_STATE.some((state) => state === name)) return [name];
      return row.fail(column, `${name} is no operand, status bit or known state`);
    });
  const direct = row.reads.filter((name) => !MODIFIED.test(name));
  const [modified] = uses(
    "reads",
    row.reads.flatMap((name) => MODIFIED.exec(name)?.[1] ?? []),
  );
  return {
    type: row.type,
    operands,
    loop,
    width,
    cycles: row.cycles,
    cyclesStanding: standingOf(row.cycles_evidence),
    banksStanding: encodingStandingOf(row.banks_evidence),
    reads: uses("reads", direct),
    writes: uses("writes", row.writes),
    modified: typeof modified === "number" ? modified : undefined,
    ...common,
  };
}

function toAlias(row: FormRow, forms: readonly Form[], ids: Set<string>): Alias {
  const common = listed(row, ids);
  const form = forms.find(({ name }) => name === row.alias_of) ?? row.fail("alias_of", "there is no such form");
  if (!form.pattern.contains(common.pattern)) row.fail("pattern", `it is no special case of ${form.name}`);
  const operands = row.alias_operands.split(",").map((text): AliasOperand => {
    const from = row.operands.indexOf(text.replace("~", ""));
    if (from >= 0) return { from, complement: text.includes("~") };
    const constant = Number(text.replace("#$", "0x").replace("#", ""));
    return text && Number.isInteger(constant) ? { constant } : row.fail("alias_operands", `"${text}" is no operand`);
  });
  if (operands.length !== form.operands.length) row.fail("alias_operands", `they do not fit ${form.name}`);
  return { form, operandCount: row.operands.length, operands, ...common };
}

export function loadForms(directory: string, tables: Tables): { forms: Form[]; aliases: Alias[] } {
  const rows = readRows(directory);
  const ids = new Set<string>();
  const forms: Form[] = [];
  for (const row of rows.filter(({ alias_of }) => !alias_of)) {
    const form = toForm(row, tables, ids);
    const rival = forms.find(({ pattern }) => pattern.overlaps(form.pattern));
    if (rival) row.fail("pattern", `it overlaps ${rival.name}, and is not declared an alias`);
    forms.push(form);
  }
  return { forms, aliases: rows.filter(({ alias_of }) => alias_of).map((row) => toAlias(row, forms, ids)) };
}
