import type { Endian } from "../spec/endian.js";
import type { RegisterSpec } from "../spec/registers.js";
import { registersByName } from "../spec/spec.js";
import { InputError, suggestion } from "../support/input.js";
import { lowBits } from "./core/bits.js";
import { Core } from "./core/core.js";

/** What `Machine.load` needs of an assembled program. */
export interface Loadable {
  readonly endian: Endian;
  readonly entry: number;
  readonly segments: readonly { readonly address: number; readonly bytes: Uint8Array }[];
}

function registerOf(name: string): RegisterSpec {
  const register = registersByName.get(name);
  if (!register) throw new InputError(`there is no register "${name}".${suggestion(name, registersByName.keys())}`);
  return register;
}

/** The core as the library offers it: by the protocol's register names, with none of its insides. */
export class Machine {
  readonly #core: Core;

  /** Starts from reset, with all memory zero. */
  constructor(endian: Endian = "big") {
    this.#core = new Core(endian);
  }

  /** Resets the core, copies a program into memory, and points PC at its entry. */
  load({ endian, entry, segments }: Loadable): this {
    this.#core.reset(endian);
    for (const { address, bytes } of segments) this.write(address, bytes);
    return this.set("pc", entry);
  }

  /** A register's value, unsigned. */
  get(register: string): number {
    return this.#core.registers.save()[registerOf(register).index] ?? 0;
  }

  /** Takes the value's low bits, so it may be negative. Bits that are fixed in the core stay as they are. */
  set(register: string, value: number): this {
    const { index, bits } = registerOf(register);
    if (!Number.isSafeInteger(value)) throw new InputError(`${register} takes a whole number, not ${value}`);
    const values = this.#core.registers.save();
    values[index] = lowBits(value, bits);
    this.#core.loadRegisters(values);
    return this;
  }

  read(address: number, length: number): Uint8Array {
    return this.#core.memory.readBytes(address, length);
  }

  write(address: number, bytes: ArrayLike<number>): this {
    this.#core.memory.writeBytes(address, bytes);
    return this;
  }

  /** Runs so many execution sets, or fewer if the core halts. It throws an `InputError` at words that are no valid set. */
  run(sets: number): this {
    this.#core.run(sets);
    return this;
  }

  /** Whether it has run STOP, WAIT or DEBUG. */
  get halted(): boolean {
    return this.#core.halted;
  }

  /** Counts since reset. */
  get stats(): { readonly sets: number; readonly instructions: number; readonly cycles: number } {
    const { sets, instructions, cycles } = this.#core;
    return { sets, instructions, cycles };
  }
}
