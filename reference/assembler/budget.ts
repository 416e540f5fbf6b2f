import { MIB } from "../../support/sizes.js";
import type { Diagnostics } from "./diagnostics.js";
import { Limit } from "./limits.js";
import type { Place } from "./program.js";

/** Counts what has been read, and stops the assembly at a limit. */
export class Budget {
  lines = 0;
  private length = 0;
  private items = 0;
  private depth = 0;

  constructor(private readonly diagnostics: Diagnostics) {}

  /** Refuses text before any work is spent on it. */
  expect(place: Place, lines: number, length: number): void {
    if (this.length + length > Limit.sourceLength)
      this.refuse(place, "the source is larger", `${Limit.sourceLength / MIB} MiB`);
    if (this.lines + lines > Limit.lines) this.refuse(place, "the source is longer", `${Limit.lines} lines`);
  }

  spendLine(place: Place): void {
    const { length } = place.source;
    if (length > Limit.lineLength) this.refuse(place, "the line is longer", `${Limit.lineLength} characters`);
    this.expect(place, 1, length);
    this.lines++;
    this.length += length;
  }

  spendItem(place: Place): void {
    if (++this.items > Limit.items) this.refuse(place, "the source has more instructions and values", Limit.items);
  }

  /** Reads lines that the line at `place` brings in. */
  nested(place: Place, read: () => void): void {
    if (++this.depth > Limit.includeDepth)
      this.refuse(place, "INCLUDE, DUP and macros nest deeper", Limit.includeDepth);
    read();
    this.depth--;
  }

  private refuse(place: Place, problem: string, limit: number | string): never {
    this.diagnostics.stop(place, `${problem} than the limit of ${limit}`);
  }
}
