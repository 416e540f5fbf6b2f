import { MIB } from "../../support/sizes.js";

/** Each is far above real use, and keeps a wrong or endless source from taking the machine. */
export const Limit = {
  lineLength: 65_536,
  /** These three count every included file and every repetition. */
  sourceLength: 16 * MIB,
  lines: 500_000,
  /** Instructions and values. */
  items: 1_000_000,
  /** Of INCLUDE, macros and DUP together. */
  includeDepth: 32,
  /** Of IF, of SECTION, of loops, and of symbols defined by later symbols. */
  nesting: 100,
  outputBytes: 64 * MIB,
  errors: 1000,
} as const;
