import { z } from "zod";
import type { Endian } from "../spec/endian.js";
import type { RegisterSpec } from "../spec/registers.js";
import { registersByName } from "../spec/spec.js";
import { checkArgument } from "../support/arguments.js";
import { InputError, suggestion } from "../support/input.js";
import {
  addressArgument,
  bytesArgument,
  endianArgument,
  lengthArgument,
  limitArgument,
  programArgument,
} from "./arguments.js";
import { lowBits } from "./core/bits.js";
import { Core } from "./core/core.js";
import { type EonceWiring, wiringAt } from "./core/eonce.js";
import { flawOf, type Interrupt } from "./core/exceptions.js";

/** What `Machine.load` needs of an assembled program. */
export interface Loadable {
  readonly endian: Endian;
  readonly entry: number;
  readonly segments: readonly { readonly address: number; readonly bytes: Uint8Array }[];
}

export interface MachineOptions {
  /** Puts the debug unit's registers at `base`. `scid` is the core's identity, by default $21. */
  readonly eonce?: { readonly base: number; readonly scid?: number };
}

const optionsArgument = z.object({ eonce: z.object({ base: z.number(), scid: z.number().optional() }).optional() });
const nameArgument = z.string();
const interruptArgument = z.object({});

function registerOf(name: string): RegisterSpec {
  checkArgument("register", name, nameArgument);
  const register = registersByName.get(name);
  if (!register) throw new InputError(`there is no register "${name}".${suggestion(name, registersByName.keys())}`);
  return register;
}

/** The core as the library offers it: by the protocol's register names, with none of its insides. */
export class Machine {
  readonly #core: Core;
  readonly #wiring: EonceWiring | undefined;

  /** Starts from reset, with all memory zero. */
  constructor(endian: Endian = "big", options: MachineOptions = {}) {
    checkArgument("endian", endian, endianArgument);
    checkArgument("options", options, optionsArgument);
    this.#wiring = options.eonce && wiringAt(options.eonce.base, options.eonce.scid);
    this.#core = new Core();
    this.#reset(endian);
  }

  #reset(endian: Endian): void {
    this.#core.reset(endian);
    if (this.#wiring) this.#core.attachEonce(this.#wiring);
  }

  /** Resets the core, copies a program into memory, and points PC at its entry. */
  load(program: Loadable): this {
    checkArgument("program", program, programArgument);
    const { endian, entry, segments } = program;
    this.#reset(endian);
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
    checkArgument("address", address, addressArgument);
    checkArgument("length", length, lengthArgument);
    return this.#core.memory.readBytes(address, length);
  }

  write(address: number, bytes: ArrayLike<number>): this {
    checkArgument("address", address, addressArgument);
    checkArgument("bytes", bytes, bytesArgument);
    this.#core.memory.writeBytes(address, bytes);
    return this;
  }

  /** Raises an interrupt request. It stays up until the core takes it, which the next `run` does as soon as it may. */
  raise(interrupt: Interrupt): this {
    checkArgument("interrupt", interrupt, interruptArgument);
    const flaw = flawOf(interrupt);
    if (flaw) throw new InputError(flaw);
    this.#core.sequencer.request(interrupt, this.#core.sets);
    return this;
  }

  /** Runs so many execution sets, or fewer if the core halts. It throws an `InputError` at words that are no valid set. */
  run(sets: number): this {
    checkArgument("sets", sets, limitArgument);
    this.#core.run(sets);
    return this;
  }

  /** Whether it has run STOP or DEBUG, or WAIT and nothing has woken it. */
  get halted(): boolean {
    return this.#core.halted;
  }

  /** Counts since reset. */
  get stats(): { readonly sets: number; readonly instructions: number; readonly cycles: number } {
    const { sets, instructions, cycles } = this.#core;
    return { sets, instructions, cycles };
  }
}
