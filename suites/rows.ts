import type { CaseRecord } from "./results.js";

const RECENT_ROWS = 8;

const isOfOneRow = (a: CaseRecord, b: CaseRecord): boolean =>
  a.outcome === b.outcome &&
  a.op === b.op &&
  a.form === b.form &&
  a.subject === b.subject &&
  a.suite === b.suite &&
  a.reason === b.reason;

/** Remembers what follows from a case's row: all that its line says but for the case itself. Most share one with a recent case. */
export function byRow<T>(compute: (record: CaseRecord) => T): (record: CaseRecord) => T {
  let recent: { readonly record: CaseRecord; readonly value: T }[] = [];
  return (record) => {
    for (const row of recent) if (isOfOneRow(row.record, record)) return row.value;
    const value = compute(record);
    recent = [{ record, value }, ...recent.slice(0, RECENT_ROWS - 1)];
    return value;
  };
}
