import { connectLines, coversEonce, wiringFieldOf } from "../../generator/contract/lines.js";
import { OPS, type Reply, type Request } from "../../generator/contract/protocol.js";
import { blocksOf, changedRegisters } from "../../generator/contract/state.js";
import { AssemblyError, assemble } from "../../reference/assembler/assemble.js";
import { Core } from "../../reference/core/core.js";
import { USUAL_WIRING } from "../../reference/core/eonce.js";
import { newRegisterValues, type RegisterValues } from "../../reference/core/register-file.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { answerCheck } from "../../reference/rules/check.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { ENDIANS } from "../../spec/endian.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { PACKAGE_NAME, SUITE_VERSION } from "../../support/package.js";
import type { Adapter, Offers } from "./adapter.js";
import { quoted } from "./fault.js";
import { readEonce, readInterrupts } from "./lines.js";
import { RegisterText } from "./requests.js";
import {
  BadMessage,
  readAddress,
  readBlocks,
  readCount,
  readHex,
  readObject,
  readRegisterName,
  readString,
  readWords,
} from "./values.js";

function loadRegisters(given: unknown, values: RegisterValues): RegisterValues {
  if (given instanceof RegisterText) return given.putInto(values);
  const registers = readObject(given ?? {}, "registers");
  values.fill(0);
  let next = 0;
  for (const name in registers) {
    // Most requests list the registers in order, which saves looking them up.
    const expected = spec.registers[next];
    const { index, bits } = expected?.name === name ? expected : readRegisterName(name);
    next = index + 1;
    values[index] = readHex(registers[name], name, bits);
  }
  return values;
}

/** What `executeOn` takes beyond the plain request. */
export const OFFERS = { interrupts: true, eonce: wiringFieldOf(USUAL_WIRING) } as const satisfies Offers;

/** Answers `execute` with a core: the reference's, or one that a mutant has changed. */
export function executeOn(core: Core): (request: Request<"execute">) => Reply<"execute"> {
  const [before, after] = [newRegisterValues(), newRegisterValues()];
  const { memory, registers } = core;
  return (request) => {
    if (request.endian !== "big" && request.endian !== "little")
      throw new BadMessage("shape", `endian is ${quoted(request.endian)}`);
    const written: number[] = [];
    memory.firstWrites = undefined;
    core.reset(request.endian, loadRegisters(request.registers, before));
    const blocks = readBlocks(request.memory);
    for (const { address, bytes } of blocks) memory.writeBytes(parseHex(address), Buffer.from(bytes, "hex"));
    // Where a request gives memory, it means memory.
    const eonce = readEonce(request.eonce) ?? (coversEonce(blocks, USUAL_WIRING) ? undefined : OFFERS.eonce);
    connectLines(core, { interrupts: readInterrupts(request.interrupts), eonce });
    memory.firstWrites = written;
    registers.save(before);
    core.run(readCount(request.steps, "steps"));
    return {
      registers: changedRegisters(before, registers.save(after)),
      memory: blocksOf(written, (address) => memory.readByte(address)),
      cycles: core.cycles,
    };
  };
}

export const decodeWith =
  (decode: typeof decodeSet) =>
  (request: Request<"decode">): Reply<"decode"> => {
    const set = decode(readWords(request.words), readAddress(request.address));
    return set.illegal === undefined ? { length: set.words.length, text: printDecoded(set) } : { illegal: true };
  };

export function encode(request: Request<"encode">): Reply<"encode"> {
  try {
    const address = readAddress(request.address);
    const { segments, endian } = assemble(readString(request.source, "source"), { address });
    let next = address;
    let words: string[] = [];
    for (const { address: start, bytes, size } of segments.filter(({ size }) => size > 0)) {
      if (start !== next || size % WORD_BYTES !== 0)
        return { rejected: "the source is not one run of words from its address" };
      const padded = Buffer.concat([bytes], size);
      words = words.concat((endian === "big" ? padded : padded.swap16()).toString("hex").match(/..../g) ?? []);
      next += size;
    }
    return { words };
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    return { rejected: error.message };
  }
}

export const checkWith =
  (answer: typeof answerCheck) =>
  ({ source, run }: Request<"check">): Reply<"check"> => {
    if (run !== undefined) {
      readAddress(readObject(run, "run").address);
      readCount(run.steps, "steps");
      loadRegisters(run.registers, newRegisterValues());
    }
    return answer({ source: readString(source, "source"), run });
  };

const AS_MADE = new WeakMap<Adapter, Adapter>();

function remembering<A extends Adapter>(adapter: A): A {
  AS_MADE.set(adapter, { ...adapter });
  return adapter;
}

/** Whether an adapter is the reference itself, with no method replaced. */
export const isReference = (adapter: Adapter): boolean =>
  AS_MADE.has(adapter) && OPS.every((op) => adapter[op] === AS_MADE.get(adapter)?.[op]);

/** The offers are those of its own `execute`. A copy has none, and neither has it once that method is replaced. */
function offering(adapter: Required<Adapter>): Required<Adapter> & Offers {
  const { execute } = adapter;
  for (const [name, offer] of Object.entries(OFFERS)) {
    Object.defineProperty(adapter, name, {
      configurable: true,
      get(this: Adapter) {
        return this.execute === execute ? offer : undefined;
      },
      set(this: Adapter, value: unknown) {
        Object.defineProperty(this, name, { value, enumerable: true, writable: true, configurable: true });
      },
    });
  }
  return adapter;
}

/** The reference model as an adapter. */
export const referenceAdapter = (): Required<Adapter> & Offers =>
  remembering(
    offering({
      name: `${PACKAGE_NAME} reference`,
      version: SUITE_VERSION,
      endian: [...ENDIANS],
      cycles: true,
      dynamic: true,
      decode: decodeWith(decodeSet),
      encode,
      execute: executeOn(new Core()),
      check: checkWith(answerCheck),
    }),
  );
