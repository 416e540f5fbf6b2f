import { newRegisterValues, type RegisterValues } from "../../../reference/core/register-file.js";
import type { Vector } from "../../../reference/core/sequencer.js";
import { SLOT_BYTES } from "../../../reference/core/stack.js";
import type { DecodedSet } from "../../../reference/encoding/decode.js";
import { registerIndex } from "../../../spec/spec.js";
import { parseHex } from "../../../support/hex.js";
import { intercept } from "../../../support/intercept.js";
import type { Registers, Request } from "../../contract/protocol.js";
import { arithmeticOf, type Observation } from "../../oracle/observation.js";
import { physical, registersOf } from "../../oracle/places.js";
import { type Listener, probedCore } from "../../oracle/probe.js";

interface Load {
  readonly address: number;
  readonly width: number;
  readonly value: number;
}

/** A register whose initial value leads to memory. */
interface Pointer {
  /** The first address that it leads to. */
  readonly address: number;
  readonly isModulo: boolean;
}

/** Where a case goes when it runs, and what it touches. */
export class Trace {
  /** By address, without those that ran after an exception. */
  readonly sets = new Map<number, DecodedSet>();
  readonly handler = new Map<number, DecodedSet>();
  readonly vectors: Vector[] = [];
  /** Of memory that the case has not written itself. */
  readonly loads: Load[] = [];
  /** The address of each byte of data. */
  readonly touched: number[] = [];
  readonly pointers = new Map<string, Pointer>();
  readonly read = new Set<string>();
  readonly written = new Set<string>();
  end = 0;
  halted = false;

  constructor(readonly start: RegisterValues) {}
}

export function withRegisters(values: RegisterValues, registers: Registers = {}): RegisterValues {
  for (const name in registers) values[registerIndex(name)] = parseHex(registers[name]!);
  return values;
}

class Tracer implements Listener {
  image = undefined;
  readonly written: number[] = [];
  private readonly core = probedCore(this);
  private trace = new Trace(newRegisterValues());
  /** Since the last instruction. Fetches are among them. */
  private reads: Load[] = [];

  constructor() {
    intercept(this.core.memory, "read", (read) => (address, width) => {
      const value = read(address, width);
      this.reads.push({ address: address >>> 0, width, value });
      return value;
    });
  }

  ran(seen: Observation): void {
    const { trace } = this;
    const { loaded, stored, effects, step, sr } = seen;
    const isFresh = (address: number): boolean =>
      loaded.includes(address) && (stored.includes(address) || !this.written.includes(address));
    trace.loads.push(...this.reads.splice(0).filter(({ address }) => isFresh(address)));
    trace.touched.push(...loaded, ...stored);
    const [address, base] = [loaded[0] ?? stored[0], effects.addressing[0]];
    const pointer = base && physical(base, sr);
    if (address !== undefined && pointer && !trace.written.has(pointer) && !trace.pointers.has(pointer))
      trace.pointers.set(pointer, {
        address,
        isModulo: step !== undefined && arithmeticOf(step.modifier) === "modulo",
      });
    for (const name of registersOf(effects.reads, seen)) trace.read.add(name);
    for (const name of registersOf(effects.writes, seen)) trace.written.add(name);
  }

  framePushed(address: number): void {
    this.trace.touched.push(address >>> 0, (address + SLOT_BYTES - 1) >>> 0);
  }

  exceptionEntered(vector: Vector): void {
    this.trace.vectors.push(vector);
  }

  passEnded(): void {}
  exceptionRaised(): void {}

  run({ endian, registers, memory, steps }: Request<"execute">): Trace {
    const { core } = this;
    const trace = new Trace(withRegisters(newRegisterValues(), registers));
    this.trace = trace;
    this.written.length = 0;
    core.reset(endian, trace.start);
    for (const { address, bytes } of memory) core.memory.writeBytes(parseHex(address), Buffer.from(bytes, "hex"));
    while (core.sets < steps) {
      const set = core.fetch().decoded!;
      (trace.vectors.length > 0 ? trace.handler : trace.sets).set(set.address, set);
      this.reads = [];
      core.step();
    }
    trace.end = core.registers.pc >>> 0;
    trace.halted = core.halted;
    return trace;
  }
}

let tracer: Tracer | undefined;

export function traceOf(request: Request<"execute">): Trace {
  tracer ??= new Tracer();
  return tracer.run(request);
}
