import type { Argument } from "../../reference/core/bind.js";
import { LONG_BYTES, unsigned8, unsigned16, WORD_BITS } from "../../reference/core/bits.js";
import { MemoryLocation } from "../../reference/core/locations.js";
import { DataRegister, type Location } from "../../reference/core/register.js";
import { intercept } from "../../support/intercept.js";
import { around, coreMutants, instructions } from "./mutant.js";

type Move = [Location, Location];

const reversed = (operand: Argument): Argument => (Array.isArray(operand) ? operand.toReversed() : operand);
const PAIRS = /^little-endian memory$|^(instruction|form) MOVES?\.[24]/;

export const MOVE_MUTANTS = coreMutants([
  [
    "byte-load-unsigned",
    "MOVE.B does not extend the sign",
    instructions("MOVE.B"),
    (core) => around<Move>(core, "MOVE.B", (_, [from, to]) => to.write(unsigned8(from.read()))),
  ],
  [
    "moveu-signed",
    "MOVEU.W extends the sign",
    instructions("MOVEU.W"),
    ({ semantics }) => Object.assign(semantics, { "MOVEU.W": semantics["MOVE.W"] }),
  ],
  [
    "move-f-keeps-low-word",
    "MOVE.F does not clear bits 15:0",
    instructions("MOVE.F"),
    ({ semantics }) => {
      semantics["MOVE.F load"] = (from: Location, to: DataRegister) =>
        to.write((from.read() << WORD_BITS) | unsigned16(to.long));
    },
  ],
  [
    "move-f-limits",
    "MOVE.F limits as MOVES.F does",
    instructions("MOVE.F"),
    ({ semantics }) => Object.assign(semantics, { "MOVE.F store": semantics["MOVES.F"] }),
  ],
  [
    "load-keeps-limit-tag",
    "A load leaves Ln as it was",
    /^move instructions$|^loads$|^(instruction|form) MOVE/,
    (core) =>
      around<Argument[]>(
        core,
        ({ group }) => group === "move",
        (run, [, to]) => {
          run();
          for (const register of [to].flat()) if (register instanceof DataRegister) register.nextLimit = register.limit;
        },
      ),
  ],
  [
    "pair-order-little-endian",
    "In little-endian mode the registers of a pair or a quad trade places",
    PAIRS,
    (core) =>
      around<Argument[]>(
        core,
        ({ mnemonic }) => /^MOVES?\.[24]/.test(mnemonic),
        (run, operands) => run(...(core.memory.littleEndian ? operands.map(reversed) : operands)),
      ),
  ],
  [
    "long-stores-big-endian",
    "Longs are stored big-endian in both modes",
    /^little-endian memory$/,
    ({ memory }) =>
      intercept(memory, "write", (write) => (address, width, value) => {
        const real = memory.littleEndian;
        memory.littleEndian = real && width < LONG_BYTES;
        write(address, width, value);
        memory.littleEndian = real;
      }),
  ],
  [
    "byte-store-writes-word",
    "MOVE.B also clears the byte after its own",
    instructions("MOVE.B"),
    (core) =>
      around<Move>(core, "MOVE.B", (run, [, to]) => {
        run();
        if (to instanceof MemoryLocation) core.memory.write(to.address() + 1, 1, 0);
      }),
  ],
]);
