import { interned } from "../../spec/table.js";

export const BIN_KINDS = [
  "form",
  "encoding",
  "operand code",
  "prefix field",
  "addressing",
  "mode cross",
  "status bit",
  "result class",
  "flow outcome",
  "writer and reader",
  "history",
  "interrupt",
  "debug unit",
  "rule",
] as const;
export type BinKind = (typeof BIN_KINDS)[number];

/** Something that the suites should exercise. */
export interface Bin {
  /** Such as `add/da_db_dn: C set` or `G.G.4: broken`. */
  readonly id: string;
  readonly kind: BinKind;
  /** The id of the form or the rule that it belongs to, or else a field or a feature. */
  readonly owner: string;
  readonly name: string;
  /** Why no case can hit it. */
  readonly excluded?: string;
}

export const binId = (owner: string, name: string): string => interned(`${owner}: ${name}`);

export const binOf = (kind: BinKind, owner: string, name: string, excluded?: string): Bin => ({
  id: binId(owner, name),
  kind,
  owner,
  name,
  excluded,
});
