import { WORD_BYTES } from "../../../spec/pattern.js";
import type { Semantics, Site } from "../bind.js";
import { LONG_BYTES, unsigned8, unsigned16, WORD_BITS } from "../bits.js";
import type { Dalu } from "../dalu.js";
import { T, VF0, VF1, VF2, VF3 } from "../flags.js";
import type { MemoryLocation } from "../locations.js";
import type { Memory } from "../memory.js";
import type { DataRegister, Location, Register, StackPointer } from "../register.js";
import type { RegisterFile } from "../register-file.js";
import type { Sequencer } from "../sequencer.js";
import { EVEN, ODD, type Stack } from "../stack.js";

type Group = readonly DataRegister[];

export interface MoveParts {
  readonly registers: Pick<RegisterFile, "sr" | "sp" | "nsp">;
  readonly dalu: Pick<Dalu, "limited">;
  readonly memory: Pick<Memory, "read" | "write">;
  readonly stack: Pick<Stack, "push" | "pop">;
  readonly sequencer: Pick<Sequencer, "takes">;
}

/** Moves, pushes and pops. A read of memory is sign-extended, and a write keeps as many low bits as it is wide. */
export function moveSemantics({ dalu, memory, stack, sequencer, registers }: MoveParts): Semantics {
  const { sr, sp } = registers;
  const move = (from: Location, to: Location): void => to.write(from.read());
  // The engine tunes a function to the operands that it meets, so stores have one of their own.
  const store = (from: Location, to: MemoryLocation): void => to.write(from.read());

  // The first register of a group has the lowest address in both byte orders (2-60).
  const loadEach = (from: MemoryLocation, group: Group, width: number, shift: number): void => {
    const address = from.address();
    for (let k = 0; k < group.length; k++) group[k]!.write(memory.read((address + k * width) | 0, width) << shift);
  };
  const storeEach = (group: Group, to: MemoryLocation, width: number): void => {
    const address = to.address();
    for (let k = 0; k < group.length; k++) memory.write((address + k * width) | 0, width, group[k]!.long);
  };
  const loadWords = (from: MemoryLocation, group: Group): void => loadEach(from, group, WORD_BYTES, 0);
  const loadFractions = (from: MemoryLocation, group: Group): void => loadEach(from, group, WORD_BYTES, WORD_BITS);
  const storeWords = (group: Group, to: MemoryLocation): void => storeEach(group, to, WORD_BYTES);
  const storeLimited = (group: Group, to: MemoryLocation): void => {
    const address = to.address();
    for (let k = 0; k < group.length; k++) {
      memory.write((address + k * WORD_BYTES) | 0, WORD_BYTES, dalu.limited(group[k]!) >> WORD_BITS);
    }
  };

  // VSL stores longs with their first word in the low half, so its words trade places in big-endian mode (2-66).
  const storeLong = (address: number, first: number, second: number): void =>
    memory.write(address | 0, LONG_BYTES, (second << WORD_BITS) | unsigned16(first));
  const vsl = (shift: number, flagA: number, flagB: number) => (group: Group, to: MemoryLocation) => {
    const d1 = group[group.length - 2]!.long >> shift;
    const d3 = group[group.length - 1]!.long >> shift;
    const address = to.address();
    const leading = to.stride.width - LONG_BYTES;
    if (leading > 0) storeLong(address, group[0]!.long >> shift, group[1]!.long >> shift);
    storeLong(address + leading, (sr.has(flagA) ? d3 : d1) << 1, ((sr.has(flagB) ? d3 : d1) << 1) | 1);
  };

  const pop = (pointer: StackPointer, half: number, to: Location, { cycles }: Site): void => {
    if (!pointer.shadowValid) sequencer.takes(cycles[1]!);
    to.write(stack.pop(pointer, half));
  };

  return {
    "MOVE.B": move,
    "MOVE.W": move,
    "MOVE.L": move,
    "MOVE.B store": store,
    "MOVE.W store": store,
    "MOVE.L store": store,
    "MOVEU.B": (from: Location, to: Location) => to.write(unsigned8(from.read())),
    "MOVEU.W": (from: Location, to: Location) => to.write(unsigned16(from.read())),
    "MOVEU.L": (u32: Register, to: DataRegister) => to.write(u32.value >>> 0),
    "MOVE.F load": (from: Location, to: DataRegister) => to.write(from.read() << WORD_BITS),
    "MOVE.F store": (from: DataRegister, to: MemoryLocation) => to.write(from.high),
    MOVET: (from: Register, to: Register) => sr.has(T) && to.write(from.value),
    MOVEF: (from: Register, to: Register) => sr.has(T) || to.write(from.value),

    "MOVE.2W load": loadWords,
    "MOVE.4W load": loadWords,
    "MOVE.2W store": storeWords,
    "MOVE.4W store": storeWords,
    "MOVE.2F": loadFractions,
    "MOVE.4F": loadFractions,
    "MOVE.2L load": (from: MemoryLocation, pair: Group) => loadEach(from, pair, LONG_BYTES, 0),
    "MOVE.2L store": (pair: Group, to: MemoryLocation) => storeEach(pair, to, LONG_BYTES),

    "MOVES.F": (from: DataRegister, to: MemoryLocation) => to.write(dalu.limited(from) >> WORD_BITS),
    "MOVES.L": (from: DataRegister, to: MemoryLocation) => to.write(dalu.limited(from)),
    "MOVES.2F": storeLimited,
    "MOVES.4F": storeLimited,

    "VSL.2W": vsl(0, VF0, VF2),
    "VSL.4W": vsl(0, VF0, VF2),
    "VSL.2F": vsl(WORD_BITS, VF1, VF3),
    "VSL.4F": vsl(WORD_BITS, VF1, VF3),

    "PUSH De": (from: Location) => stack.push(sp, EVEN, from.read()),
    "PUSH Do": (from: Location) => stack.push(sp, ODD, from.read()),
    "PUSHN De": (from: Location) => stack.push(registers.nsp, EVEN, from.read()),
    "PUSHN Do": (from: Location) => stack.push(registers.nsp, ODD, from.read()),
    "POP De": (to: Location, site: Site) => pop(sp, EVEN, to, site),
    "POP Do": (to: Location, site: Site) => pop(sp, ODD, to, site),
    "POPN De": (to: Location, site: Site) => pop(registers.nsp, EVEN, to, site),
    "POPN Do": (to: Location, site: Site) => pop(registers.nsp, ODD, to, site),
  };
}
