import type { Hello } from "../../generator/contract/protocol.js";
import { Space } from "../../generator/placement/space.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { hex32, parseHex } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import { ignoredOf } from "./ignored.js";

export type Range = NonNullable<Hello["memory"]>[number];

/** What an implementation lacks. These say what the fields of the same names say in hello. */
export interface Limits {
  /** State that it does not model: registers (`d3`), register files (`Ln`) and status bits (`SR.S`). */
  readonly ignore?: readonly string[];
  /** The only addresses that it can fetch, read and write. */
  readonly memory?: readonly Range[];
}

function checked({ address, length }: Range): Range {
  const start = /^[\da-f]+$/i.test(address) ? parseHex(address) : Number.NaN;
  const shown = `the memory at ${JSON.stringify(address)} with length ${length}`;
  if (Number.isNaN(start)) throw new InputError(`${shown}: the address must be hexadecimal digits, with no prefix`);
  if (!Number.isInteger(length) || length <= 0) throw new InputError(`${shown} holds no byte`);
  if (start + length > ADDRESS_SPACE) throw new InputError(`${shown} goes past the top of the 32-bit address space`);
  return { address: hex32(start), length };
}

/** Reads `START:LENGTH`, as `--memory` takes it. */
export function parseRange(text: string): Range {
  const [, start, length] = /^(0x[\da-f]+|\d+):(0x[\da-f]+|\d+)$/i.exec(text) ?? [];
  if (start === undefined)
    throw new InputError("expected START:LENGTH, each decimal or with 0x, such as 0x20000000:0x80000");
  return checked({ address: BigInt(start).toString(16), length: Number(length) });
}

/** The command-line words that say the same. */
export const flagsOf = ({ ignore = [], memory = [] }: Limits): string[] => [
  ...(ignore.length > 0 ? ["--ignore", ignore.join(",")] : []),
  ...memory.flatMap(({ address, length }) => ["--memory", `0x${address}:0x${length.toString(16)}`]),
];

/** A hello with a user's limits too: all that either ignores, and the user's memory in place of its own. */
export function withLimits(hello: Hello, limits: Limits): Hello {
  const { ignore: own = [], memory: ownMemory, ...rest } = hello;
  const ignored = ignoredOf([...own, ...(limits.ignore ?? [])]);
  const memory = limits.memory?.length ? limits.memory : ownMemory;
  return {
    ...rest,
    ...(ignored && { ignore: [...ignored.names] }),
    ...(memory?.length ? { memory: memory.map(checked) } : {}),
  };
}

const spaces = new WeakMap<readonly Range[], Space>();

/** For the `memory` of a hello. Gives nothing if all memory is there. */
export function spaceOf(memory: readonly Range[] | undefined): Space | undefined {
  if (!memory?.length) return undefined;
  if (!spaces.has(memory)) {
    const stretches = memory.map(({ address, length }) => ({
      start: parseHex(address),
      end: parseHex(address) + length,
    }));
    spaces.set(memory, new Space(stretches));
  }
  return spaces.get(memory);
}
