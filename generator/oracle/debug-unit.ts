import { LONG_BYTES } from "../../reference/core/bits.js";
import { eonceRegister, eonceRegisterAt } from "../../reference/core/eonce.js";
import type { EonceRegister } from "../../spec/eonce.js";
import type { Observation } from "./observation.js";
import type { Uncertainty } from "./uncertainty.js";

/** Where in the debug unit an instruction's access lies, if it does. */
export function eoncePlaceOf({ core, loaded, stored }: Observation): number | undefined {
  const address = loaded[0] ?? stored[0];
  return address === undefined ? undefined : core.memory.placeOf(address);
}

/** Which bits of the debug unit's registers a program can foresee. The others are open, as bytes of memory would be. */
export class DebugUnit {
  /** The registers that have been given a value since reset. */
  private readonly loaded = new Set<EonceRegister>();

  exceptionRaised(): void {
    this.loaded.add(eonceRegister("PC_EXCP"));
  }

  /** Comes before the uncertainty of what was read is passed on. Gives the points that the access rests on. */
  accessed(seen: Observation, place: number, open: Uncertainty): string[] {
    const register = eonceRegisterAt(place);
    if (register && seen.loaded.length === LONG_BYTES) {
      for (const address of seen.loaded) open.bytes.delete(address);
      open.addLong(seen.loaded[0]!, ~this.knownBitsOf(register));
    } else {
      open.addBytes(seen.loaded);
    }
    if (register?.writable && seen.stored.length === LONG_BYTES) this.loaded.add(register);
    return register?.offsetStanding === "firm" ? ["eonce-unknown"] : ["eonce-unknown", "eonce-offsets"];
  }

  private knownBitsOf(register: EonceRegister): number {
    const { readable, writable, reset } = register;
    if (reset !== undefined || this.loaded.has(register)) return readable;
    return writable ? readable & ~writable : 0;
  }
}
