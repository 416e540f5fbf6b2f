import { Core } from "../../reference/core/core.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import type { Member } from "../../reference/encoding/instruction.js";
import type { StatusBit } from "../../spec/registers.js";
import { registerIndex, spec, statusBitNamed } from "../../spec/spec.js";
import { intercept } from "../../support/intercept.js";
import { BYTE_BITS, BYTE_MASK } from "../../support/sizes.js";
import { wholeMask } from "./places.js";
import { Uncertainty } from "./uncertainty.js";

// Most sums are the same with and without saturation. What a set really takes from a mode shows by trying it both ways.

const ARITHMETIC_MODES = ["SM", "S1", "S0", "RM"];
/** These decide whether an overflow raises an exception. */
const OVERFLOW_MODES = ["OVE", "DOVF"];

/** The modes that bear on some instructions, as far as they are marked. */
export function modesOf(members: readonly Member[], marks: Uncertainty): StatusBit[] {
  const bears = (mode: string): boolean =>
    members.some(({ instruction: { form } }) =>
      OVERFLOW_MODES.includes(mode) ? form.writes.includes("DOVF") : form.reads.includes(mode),
    );
  return [...ARITHMETIC_MODES, ...OVERFLOW_MODES]
    .map(statusBitNamed)
    .filter(({ name, register, mask }) => marks.of(register) & mask && bears(name));
}

interface Outcome {
  readonly values: RegisterValues;
  readonly stored: ReadonlyMap<number, number>;
  readonly raises: boolean;
}

/** Runs the set that another core is about to run, and leaves that core as it is. */
class StandIn {
  private readonly core = new Core();
  private model = this.core;
  private stored = new Map<number, number>();
  private raises = false;

  constructor() {
    const { memory, sequencer } = this.core;
    intercept(memory, "read", () => (address, width) => this.model.memory.read(address, width));
    intercept(memory, "write", () => (address, width, value) => {
      for (let byte = 0; byte < width; byte++) {
        const place = memory.littleEndian ? byte : width - 1 - byte;
        this.stored.set((address + byte) >>> 0, (value >> (BYTE_BITS * place)) & BYTE_MASK);
      }
    });
    intercept(sequencer, "raise", () => () => {
      this.raises = true;
    });
  }

  run(model: Core, values: RegisterValues): Outcome {
    const { core } = this;
    [this.model, this.stored, this.raises] = [model, new Map(), false];
    core.reset(model.memory.littleEndian ? "little" : "big", values);
    core.step();
    return { values: core.registers.save(), stored: this.stored, raises: this.raises };
  }
}

let standIn: StandIn | undefined;

/** The state after a core's next set that is not the same for all values of some modes. */
export function dependenceOn(modes: readonly StatusBit[], core: Core): Uncertainty {
  standIn ??= new StandIn();
  const dependent = new Uncertainty(core.memory.littleEndian);
  const start = core.registers.save();
  const plain = standIn.run(core, start);
  for (let flips = 1; flips < 1 << modes.length; flips++) {
    const values = start.slice();
    for (const [place, { register, mask }] of modes.entries())
      if ((flips >> place) & 1) values[registerIndex(register)] = (values[registerIndex(register)]! ^ mask) >>> 0;
    const other = standIn.run(core, values);
    dependent.everything ||= other.raises !== plain.raises;
    for (const { name, index } of spec.registers) {
      const [a, b] = [plain.values[index]!, other.values[index]!];
      if (a !== b) dependent.add(name, name === "sr" || name === "emr" ? (a ^ b) >>> 0 : wholeMask(name));
    }
    for (const [address, byte] of other.stored) {
      const bits = byte ^ plain.stored.get(address)!;
      if (bits) dependent.bytes.set(address, (dependent.bytes.get(address) ?? 0) | bits);
    }
  }
  return dependent;
}
