import type { RegisterValues } from "../../reference/core/register-file.js";
import type { Endian } from "../../spec/endian.js";
import type { Lines } from "../contract/lines.js";
import type { Registers } from "../contract/protocol.js";

/** A state for the registers and memory that a case is not about. */
export interface Background {
  readonly values: RegisterValues;
  /** The same, as the protocol writes them. Zeros may be left out. */
  readonly registers: Readonly<Registers>;
  /** Memory holds this over and over. Its length is a power of two. */
  readonly bytes: Uint8Array;
  /** Its zeros are left out of a request, so that an implementation meets memory that it was never given. */
  readonly isBlank?: boolean;
}

/** What a generator wants to run. The oracle works out the rest of the case. */
export interface Scenario extends Lines {
  readonly endian: Endian;
  readonly background: Background;
  readonly values: RegisterValues;
  readonly code: readonly { readonly address: number; readonly words: readonly number[] }[];
  readonly data?: readonly { readonly address: number; readonly bytes: ArrayLike<number> }[];
  /** What the first loads find, wherever their addresses turn out to be. */
  readonly loads?: readonly number[];
  /** How many sets to run. With `until`, it is only a limit. */
  readonly steps: number;
  /** Ends the run when PC gets here with nothing pending. */
  readonly until?: number;
  /** It ends in a branch to itself, or in WAIT. The run goes on there until the slowest implementation has arrived too. */
  readonly parks?: boolean;
  /** Whether it means to load or store its own code. Otherwise that is an accident, and makes no case. */
  readonly touchesCode?: boolean;
}
