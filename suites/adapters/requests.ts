import type { Registers } from "../../generator/contract/protocol.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import { spec } from "../../spec/spec.js";
import { hexIn, hexOf } from "../../support/hex.js";

// The parser takes longer over a request's registers than a simulator takes to run it. The harness nearly always sends
// them in one layout, from which they can be cut.

const ZEROS: Registers = Object.fromEntries(spec.registers.map(({ name, bits }) => [name, hexOf(0, bits)]));
const LAYOUT = JSON.stringify(ZEROS);
const FIELDS = [...LAYOUT.matchAll(/"(\w+)":"(0+)"/g)].map(({ index, 0: whole, 2: digits = "" }, place) => {
  const end = index + whole.length - 1;
  return { name: spec.registers[place]?.name as string, start: end - digits.length, end };
});

const PLAIN_FIELD = String.raw`"\w+":(?:\d+|"\w*"),`;
/** A tag has one bit, and any other register fills its digits. Written out, they match several times as fast as with counts. */
const REGISTERS = LAYOUT.replace(/[{}]/g, "\\$&").replace(/:"(0+)"/g, (_, { length }: string) =>
  length === 1 ? ':"[01]"' : `:"${"[0-9a-f]".repeat(length)}"`,
);
const OPENING = new RegExp(`^\\{(?:${PLAIN_FIELD})*"registers":${REGISTERS}`);

/** All registers in that layout, where they stand in a line. */
export class RegisterText {
  constructor(
    private readonly line: string,
    private readonly start: number,
  ) {}

  toJSON(): Registers {
    const registers = { ...ZEROS };
    for (const { name, start, end } of FIELDS) registers[name] = this.line.slice(this.start + start, this.start + end);
    return registers;
  }

  putInto(values: RegisterValues): RegisterValues {
    for (let place = 0; place < FIELDS.length; place++) {
      const { start, end } = FIELDS[place] as (typeof FIELDS)[number];
      values[place] = hexIn(this.line, this.start + start, this.start + end);
    }
    return values;
  }
}

/** Gives what `JSON.parse` would, and throws as it does. With `keepsText`, the registers may be a `RegisterText`. */
export function parseRequest(line: string, keepsText = false): unknown {
  const end = OPENING.exec(line)?.[0].length;
  if (end === undefined || line.includes("registers", end) || line.includes("\\", end)) return JSON.parse(line);
  const start = end - LAYOUT.length;
  let request: { registers: Registers | RegisterText };
  try {
    request = JSON.parse(`${line.slice(0, start)}null${line.slice(end)}`);
  } catch {
    // The message names a place in the line.
    return JSON.parse(line);
  }
  const text = new RegisterText(line, start);
  request.registers = keepsText ? text : text.toJSON();
  return request;
}
