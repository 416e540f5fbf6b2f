import type { Registers } from "../../generator/contract/protocol.js";
import { spec } from "../../spec/spec.js";
import { hexOf } from "../../support/hex.js";

// The parser takes longer over a request's registers than a simulator takes to run it. The harness nearly always sends
// them in one layout, from which they can be cut.

const ZEROS: Registers = Object.fromEntries(spec.registers.map(({ name, bits }) => [name, hexOf(0, bits)]));
const LAYOUT = JSON.stringify(ZEROS);
const FIELDS = [...LAYOUT.matchAll(/"(\w+)":"(0+)"/g)].map(({ index, 0: whole, 2: digits = "" }, place) => {
  const end = index + whole.length - 1;
  return { name: spec.registers[place]?.name as string, start: end - digits.length, end };
});

const PLAIN_FIELD = String.raw`"\w+":(?:\d+|"\w*"),`;
const REGISTERS = LAYOUT.replace(/[{}]/g, "\\$&").replace(/:"(0+)"/g, (_, { length }: string) => `:"\\w{${length}}"`);
const OPENING = new RegExp(`^\\{(?:${PLAIN_FIELD})*"registers":${REGISTERS}`);

/** Gives what `JSON.parse` would, and throws as it does. */
export function parseRequest(line: string): unknown {
  const end = OPENING.exec(line)?.[0].length;
  if (end === undefined || line.includes("registers", end) || line.includes("\\", end)) return JSON.parse(line);
  const start = end - LAYOUT.length;
  let request: { registers: Registers };
  try {
    request = JSON.parse(`${line.slice(0, start)}null${line.slice(end)}`);
  } catch {
    // The message names a place in the line.
    return JSON.parse(line);
  }
  request.registers = { ...ZEROS };
  for (const field of FIELDS) request.registers[field.name] = line.slice(start + field.start, start + field.end);
  return request;
}
