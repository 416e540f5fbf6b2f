import type { Block } from "../../generator/contract/protocol.js";
import { LONG_BITS, powerOfTwo } from "../../reference/core/bits.js";
import { WORD_BITS } from "../../spec/pattern.js";
import type { RegisterSpec } from "../../spec/registers.js";
import { registersByName } from "../../spec/spec.js";
import { hexIn } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import { type Mistake, quoted } from "./fault.js";

// Reads the fields of a message that came from outside: a reply in the harness, or a request in the reference.

export class BadMessage extends InputError {
  constructor(
    readonly mistake: Mistake,
    message: string,
  ) {
    super(message);
  }
}

function wrongType(field: string, expected: string, value: unknown): never {
  throw new BadMessage(
    "shape",
    value === undefined ? `${field} is missing` : `${field} is ${quoted(value)}, not ${expected}`,
  );
}

export const readString = (value: unknown, field: string): string =>
  typeof value === "string" ? value : wrongType(field, "a string", value);
export const readList = (value: unknown, field: string): unknown[] =>
  Array.isArray(value) ? value : wrongType(field, "a list", value);
export const readCount = (value: unknown, field: string): number =>
  Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : wrongType(field, "a count", value);
export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const readObject = (value: unknown, field: string): Record<string, unknown> =>
  isObject(value) ? value : wrongType(field, "an object", value);

export function readHex(value: unknown, field: string, bits: number): number {
  if (typeof value === "number")
    throw new BadMessage("number", `${field} is the number ${value}, not a hexadecimal string`);
  const text = readString(value, field);
  const number = hexIn(text);
  if (Number.isNaN(number)) throw new BadMessage("hex", `${field} is ${quoted(text)}`);
  if (number >= powerOfTwo(bits))
    throw new BadMessage("width", `${field} is ${quoted(text)}, and has only ${bits} bits`);
  return number;
}

export function readRegisterName(name: string): RegisterSpec {
  const register = registersByName.get(name);
  if (!register) throw new BadMessage("register", `there is no register ${quoted(name)}`);
  return register;
}

export const readAddress = (value: unknown): number => readHex(value, "address", LONG_BITS);
export const readWords = (value: unknown): number[] =>
  readList(value, "words").map((word) => readHex(word, "a word", WORD_BITS));

export const readBlocks = (value: unknown): readonly Block[] =>
  readList(value ?? [], "memory").map((item) => {
    const { address, bytes } = readObject(item, "a memory block");
    readAddress(address);
    if (typeof bytes === "number") readHex(bytes, "bytes", 0);
    const text = readString(bytes, "bytes");
    if (text.length % 2 !== 0 || /[^\da-f]/i.test(text)) throw new BadMessage("hex", `bytes is ${quoted(text)}`);
    return item as Block;
  });
