import { type Cited, citation } from "./evidence.js";
import { numberCell } from "./numbers.js";
import { cell, indexRows, readTable } from "./table.js";

const KINDS = ["trap", "illegal", "debug", "overflow", "nmi", "interrupt"] as const;
const FIGURES = [
  "highest-level",
  "vector-spacing",
  "first-supplied-vector",
  "last-supplied-vector",
  "protected-sets",
  "usual-delay",
  "longest-delay",
] as const;

/** A row of the vector table. */
export interface ExceptionKind extends Cited {
  readonly name: (typeof KINDS)[number];
  /** From VBA. */
  readonly offset: number;
  /** The lowest number wins. */
  readonly priority: number;
}

export interface Exceptions {
  readonly kinds: Readonly<Record<ExceptionKind["name"], ExceptionKind>>;
  readonly figures: Readonly<Record<(typeof FIGURES)[number], Cited & { readonly value: number }>>;
}

export function loadExceptions(directory: string): Exceptions {
  const kinds = readTable(directory, "exceptions.csv", {
    name: cell.oneOf(KINDS),
    offset: numberCell,
    priority: cell.integer,
    ...citation,
  });
  const figures = readTable(directory, "exception-figures.csv", {
    name: cell.oneOf(FIGURES),
    value: numberCell,
    ...citation,
  });
  const [kindsByName, figuresByName] = [indexRows(kinds, "name"), indexRows(figures, "name")];
  for (const name of KINDS) if (!kindsByName.has(name)) kinds.at(-1)?.fail("name", `${name} has no row`);
  for (const name of FIGURES) if (!figuresByName.has(name)) figures.at(-1)?.fail("name", `${name} has no row`);
  return {
    kinds: Object.fromEntries(kindsByName),
    figures: Object.fromEntries(figuresByName),
  } as unknown as Exceptions;
}
