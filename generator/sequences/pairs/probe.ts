import { Core } from "../../../reference/core/core.js";
import type { RegisterValues } from "../../../reference/core/register-file.js";
import { encodeSet } from "../../../reference/encoding/encode.js";
import { type Instruction, unconditional } from "../../../reference/encoding/instruction.js";
import { WORD_BYTES } from "../../../spec/pattern.js";
import { type Scene, WINDOW_BYTES } from "../drafting/scene.js";

const core = new Core();

export interface Outcome {
  readonly values: RegisterValues;
  /** The addresses and the values of the bytes that it stores. */
  readonly stores: string;
}

/** Tries one instruction on the state that a scene has at the time. It costs a small part of what the oracle does. */
export function probeOf({ draft, window }: Scene, instruction: Instruction): () => Outcome {
  const words = encodeSet(unconditional(instruction), 0);
  const { memory, registers } = core;
  return () => {
    const journal: number[] = [];
    core.reset(draft.endian, draft.values);
    if (instruction.form.width > 0) memory.writeBytes(window - WINDOW_BYTES / 2, draft.background.bytes);
    for (const { address, bytes } of draft.data) memory.writeBytes(address, bytes);
    for (const [index, word] of words.entries()) memory.write(registers.pc + index * WORD_BYTES, WORD_BYTES, word);
    memory.journal = journal;
    core.run(1);
    memory.journal = undefined;
    return {
      values: registers.save(),
      stores: journal.map((address) => `${address} ${memory.readByte(address)}`).join(),
    };
  };
}
