import type { Elf } from "../reference/elf/read.js";

/** An ELF file, with its path from the checkout. */
export interface Build {
  readonly path: string;
  readonly elf: Elf;
}

/** The result of one check. It passed if it has no problems. */
export interface Finding {
  readonly summary: string;
  readonly problems: readonly string[];
}
