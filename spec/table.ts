import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { z } from "zod";
import { InputError, plainPunctuation, readText } from "../support/input.js";

export const TABLES = fileURLToPath(new URL("./tables/", import.meta.url));

/** A row of a table, which can blame one of its own cells. */
export type Row<T> = T & { fail(column: keyof T & string, problem: string): never };

const TEXTS: Record<string, string> = Object.create(null);

/** The one copy of a name from the tables. Once it has been a key, the engine compares it by address. */
export function interned(text: string): string {
  TEXTS[text] ??= text;
  return TEXTS[text];
}

/** A row's `fail`. It shows where the row lies, so that the build can store it. */
export function blameOf(path: string, line: number): (column: string, problem: string) => never {
  const fail = (column: string, problem: string): never => {
    throw new InputError(`${path}: row ${line}, column ${column}: ${problem}`);
  };
  return Object.assign(fail, { path, line });
}

interface ParsedRecord {
  record: string[];
  info: { lines: number };
}

function readRecords(path: string): ParsedRecord[] {
  const text = plainPunctuation(readText(path)).replace(/^sep=.\n/, "\n");
  const delimiter = /[,;\t]/.exec(text)?.[0] ?? ",";
  try {
    const options = { delimiter, info: true, trim: true, relax_column_count: true };
    const records = parse(text, options) as unknown as ParsedRecord[];
    return records.filter(({ record }) => record.some((cell) => cell !== ""));
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
}

/** Reads a CSV table as a spreadsheet may have saved it. Errors name the file, the row and the column. */
export function readTable<Shape extends z.ZodRawShape>(
  directory: string,
  file: string,
  shape: Shape,
): Row<z.output<z.ZodObject<Shape>>>[] {
  const path = join(directory, file);
  const [header, ...records] = readRecords(path);
  if (!header || records.length === 0) throw new InputError(`${path}: the table has no rows`);
  const columns = header.record.map((name) => name.toLowerCase());
  for (const name of Object.keys(shape)) {
    if (!columns.includes(name)) blameOf(path, header.info.lines)(name, "the header has no such column");
  }
  const schema = z.object(shape);
  return records.map(({ record, info }) => {
    const fail = blameOf(path, info.lines);
    const stray = record.findIndex((cell, index) => cell !== "" && !columns[index]);
    if (stray >= 0) fail(`${stray + 1}`, "the cell has no heading; a cell that holds a comma needs quotes");
    const cells = Object.fromEntries(columns.map((name, index) => [name, interned(record[index] ?? "")]));
    const parsed = schema.safeParse(cells);
    // Here and in the loaders, a spread comes last. One that comes first gives each row a shape of its own, which slows
    // down all code that reads rows.
    if (parsed.success) return { fail, ...parsed.data };
    const [issue] = parsed.error.issues;
    const column = String(issue?.path[0]);
    return fail(column, `${issue?.message} (found "${cells[column]}")`);
  });
}

/** Indexes rows by a column, and refuses a repeated key. */
export function indexRows<T, Column extends keyof T & string>(rows: Row<T>[], column: Column): Map<T[Column], Row<T>> {
  const index = new Map<T[Column], Row<T>>();
  for (const row of rows) {
    if (index.has(row[column])) row.fail(column, `${row[column]} has a row already`);
    index.set(row[column], row);
  }
  return index;
}

const splitBy = (separator: RegExp): z.ZodType<string[], string> =>
  z.string().transform((cell) => cell.split(separator).filter(Boolean).map(interned));
const integer = z
  .string()
  .regex(/^-?\d+$/, "expected a whole number")
  .transform(Number);

/** The kinds of cell that tables share. */
export const cell = {
  text: z.string(),
  required: z.string().min(1, "the cell is empty"),
  integer,
  /** Space-separated items. */
  list: <T>(item: z.ZodType<T, string>) => splitBy(/\s+/).pipe(z.array(item)),
  /** Items that may hold spaces, separated by `|`. */
  phrases: splitBy(/\s*\|\s*/),
  optional: <T>(value: z.ZodType<T, string>) =>
    z
      .string()
      .transform((text): string | undefined => text || undefined)
      .pipe(value.optional()),
  oneOf: <const Names extends readonly [string, ...string[]]>(names: Names) =>
    z.string().toLowerCase().overwrite(interned).pipe(z.enum(names)),
};

/** Reads a binary code of a known width. */
export function parseCode(code: string, width: number, fail: (problem: string) => never): number {
  if (!/^[01]+$/.test(code) || code.length > width) fail(`expected ${width} binary digits (found "${code}")`);
  if (code.length < width) {
    fail(`"${code}" needs ${width} digits. A spreadsheet may have stripped its leading zeros: save the column as text`);
  }
  return Number.parseInt(code, 2);
}
