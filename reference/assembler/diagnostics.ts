import { InputError } from "../../support/input.js";
import { SourceError } from "../syntax/scanner.js";
import { Limit } from "./limits.js";
import type { Place } from "./program.js";

export interface Diagnostic extends Place {
  readonly message: string;
}

const EXCERPT_WIDTH = 120;

const placeText = ({ file, line, column }: Place): string => `${file}:${line}:${column}`;

export const atColumn = ({ file, line, source }: Place, column: number): Place => ({ file, line, column, source });

/** The source line, or the part of a long one around the column, with a caret under it. */
function excerptOf({ source, column }: Place): string {
  const start = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const text = source.slice(start, start + EXCERPT_WIDTH).replaceAll("\t", " ");
  return `  ${text.trimEnd()}\n  ${"^".padStart(column - start)}`;
}

/** Everything that is wrong with a source. */
export class AssemblyError extends InputError {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((each) => `${placeText(each)}: error: ${each.message}\n${excerptOf(each)}`).join("\n"));
  }
}

/** Collects errors, so that one run reports them all. */
export class Diagnostics {
  private readonly found: Diagnostic[] = [];

  get count(): number {
    return this.found.length;
  }

  report(place: Place, message: string): void {
    this.found.push({ ...atColumn(place, place.column), message });
    if (this.count === Limit.errors) this.stop(place, `stopped after ${Limit.errors} errors`);
  }

  /** For a fault after which there is no use in going on. */
  stop(place: Place, message: string): never {
    throw new AssemblyError([...this.sorted(), { ...atColumn(place, place.column), message }]);
  }

  /** Does some work on a line. A fault in the line is reported, and gives nothing. */
  attempt<T>(place: Place, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.report(atColumn(place, error.column), error.message);
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.count > 0) throw new AssemblyError(this.sorted());
  }

  private sorted(): Diagnostic[] {
    const distinct = new Map(this.found.map((each) => [`${placeText(each)} ${each.message}`, each]));
    return [...distinct.values()].sort((a, b) =>
      a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
    );
  }
}
