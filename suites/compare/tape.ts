import type { Case } from "../../generator/contract/case.js";
import type { Block, Request } from "../../generator/contract/protocol.js";
import { changedRegisters } from "../../generator/contract/state.js";
import type { Core } from "../../reference/core/core.js";
import { newRegisterValues, type RegisterValues } from "../../reference/core/register-file.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import type { Endian } from "../../spec/endian.js";
import { hex32 } from "../../support/hex.js";
import { intercept } from "../../support/intercept.js";

const CHUNK_BITS = 4;
const CHUNK_BYTES = 1 << CHUNK_BITS;
const FILTER_SLOTS = 1 << 16;
const NO_CHUNK = -1;
const ZEROS = newRegisterValues();

/** Registers, and some chunks of memory by their numbers. */
interface State {
  readonly values: RegisterValues;
  readonly chunks: Map<number, string>;
}

function blocksIn(chunks: Iterable<[number, string]>): Block[] {
  const blocks: Block[] = [];
  let next = NO_CHUNK;
  for (const [chunk, bytes] of [...chunks].sort(([a], [b]) => a - b)) {
    if (chunk === next) blocks.at(-1)!.bytes += bytes;
    else blocks.push({ address: hex32(chunk << CHUNK_BITS), bytes });
    next = chunk + 1;
  }
  return blocks;
}

/** A piece of a run, with the memory that it touches. */
export class Stretch {
  constructor(
    private readonly endian: Endian,
    /** How many sets ran before it. */
    readonly start: number,
    public steps: number,
    private cycles: number,
    private readonly before: State,
    private after: State,
  ) {}

  get bytes(): number {
    return this.before.chunks.size * CHUNK_BYTES;
  }

  get request(): Request<"execute"> {
    return this.requestFrom(this.before, this.steps);
  }

  get expected(): Case<"execute">["expected"] {
    const { before, after, cycles } = this;
    const memory = blocksIn([...after.chunks].filter(([chunk, bytes]) => bytes !== before.chunks.get(chunk)));
    return { registers: changedRegisters(before.values, after.values), memory, cycles };
  }

  /** A request that starts where this ends. */
  onward(steps: number): Request<"execute"> {
    return this.requestFrom(this.after, steps);
  }

  /** Takes in the stretch that follows it. */
  extend({ steps, cycles, before, after }: Stretch): void {
    this.steps += steps;
    this.cycles += cycles;
    for (const [chunk, bytes] of before.chunks)
      if (!this.before.chunks.has(chunk)) this.before.chunks.set(chunk, bytes);
    for (const [chunk, bytes] of after.chunks) this.after.chunks.set(chunk, bytes);
    this.after = { values: after.values, chunks: this.after.chunks };
  }

  private requestFrom({ values, chunks }: State, steps: number): Request<"execute"> {
    const registers = changedRegisters(ZEROS, values);
    return { op: "execute", endian: this.endian, steps, registers, memory: blocksIn(chunks) };
  }
}

/** Steps a core, and cuts its run into stretches. It follows no standings, so it is nearly as fast as the core. */
export class Tape {
  private chunks = new Map<number, string>();
  /** Some of the chunks that are known, to save most accesses a look into the map. */
  private readonly filter = new Int32Array(FILTER_SLOTS).fill(NO_CHUNK);
  private readonly scratch = Buffer.alloc(CHUNK_BYTES);
  private values = ZEROS;
  private sets = 0;
  private cycles = 0;
  private endOfTail = 0;

  constructor(readonly core: Core) {
    intercept(core.memory, "read", (read) => (address, width) => {
      this.touch(address, width);
      return read(address, width);
    });
    intercept(core.memory, "write", (write) => (address, width, value) => {
      this.touch(address, width);
      write(address, width, value);
    });
    intercept(core.loops, "endOfPass", (endOfPass) => (address, loop, short, tail) => {
      this.endOfTail = core.sets + tail;
      return endOfPass(address, loop, short, tail);
    });
    this.restart();
  }

  /** Whether a request may start or end here. In the tail of a loop's last pass, the core still knows of the mark. */
  get isAtStop(): boolean {
    return !this.core.sequencer.pending && this.core.sets >= this.endOfTail;
  }

  /** Starts a stretch here, and forgets the one before. */
  restart(): void {
    const { registers, sets, cycles } = this.core;
    for (const chunk of this.chunks.keys()) this.filter[chunk % FILTER_SLOTS] = NO_CHUNK;
    [this.chunks, this.values, this.sets, this.cycles] = [new Map(), registers.save(), sets, cycles];
    if (sets === 0) this.endOfTail = 0;
  }

  /** Makes some bytes part of the current stretch. */
  touch(address: number, length: number): void {
    for (let offset = 0; offset < length - 1; offset += CHUNK_BYTES) this.keep((address + offset) >>> CHUNK_BITS);
    this.keep((address + length - 1) >>> CHUNK_BITS);
  }

  step(): DecodedSet {
    const set = this.core.fetch();
    this.touch(set.address, (set.next - set.address) | 0);
    this.core.step(set);
    return set.decoded!;
  }

  /** Ends the current stretch, and starts the next. */
  cut(): Stretch {
    const { registers, memory, sets, cycles } = this.core;
    // The cost of a jump depends on the set at its target.
    this.touch(registers.pc, CHUNK_BYTES);
    const before = { values: this.values, chunks: this.chunks };
    const chunks = new Map<number, string>();
    for (const chunk of before.chunks.keys()) chunks.set(chunk, this.textOf(chunk));
    const [start, cost] = [this.sets, cycles - this.cycles];
    this.restart();
    const endian = memory.littleEndian ? "little" : "big";
    return new Stretch(endian, start, sets - start, cost, before, { values: this.values, chunks });
  }

  private keep(chunk: number): void {
    const slot = chunk % FILTER_SLOTS;
    if (this.filter[slot] === chunk) return;
    this.filter[slot] = chunk;
    if (!this.chunks.has(chunk)) this.chunks.set(chunk, this.textOf(chunk));
  }

  private textOf(chunk: number): string {
    const { scratch, core } = this;
    for (let byte = 0; byte < CHUNK_BYTES; byte++) scratch[byte] = core.memory.readByte((chunk << CHUNK_BITS) + byte);
    return scratch.toString("hex");
  }
}
