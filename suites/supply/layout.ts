import type { Case } from "../../generator/contract/case.js";
import type { Request } from "../../generator/contract/protocol.js";
import { interned } from "../../spec/table.js";
import { KIB } from "../../support/sizes.js";
import { type Backgrounds, patchesOf } from "./registers.js";

// The cases of a group as bytes, for another thread or a later run. It has a row of numbers for each case, the values
// that the rows share as JSON, and each case's own text. Little of that text is parsed unless the case goes wrong.

export type Kind = Pick<Case, "suite" | "subject" | "form">;
export type Doubts = Pick<Case<"execute">, "doubtful" | "open"> & Pick<Case<"decode">, "points">;

/** The places in a row. */
export const Column = {
  // Shared values.
  kind: 0,
  outline: 1,
  doubts: 2,
  /** Or `NONE`. */
  background: 3,
  /** Or `NONE`, if the expected result is JSON alone. */
  cycles: 4,
  // Stretches of the list of names, which are shared values.
  features: 5,
  bins: 6,
  binsEnd: 7,
  // Where each part of the text begins. The request is `opening`, the background with its `patches`, and `closing`.
  opening: 8,
  patches: 9,
  closing: 10,
  /** The expected registers, as patches. */
  changes: 11,
  /** JSON: the expected memory if there is any, or else the whole result. */
  expected: 12,
  /** JSON: the other fields of the case. */
  rest: 13,
  end: 14,
} as const;
export const COLUMNS = Object.keys(Column).length;
export const NONE = -1;

export interface Pack {
  readonly ids: readonly string[];
  readonly shared: readonly unknown[];
  readonly rows: Int32Array;
  readonly names: Int32Array;
  readonly text: Buffer;
  /** By a name's place among the shared values, what a run has noted of it. No feature is spelled like a bin. */
  readonly notes: Int32Array;
}

/** Text that grows by pieces takes many times the room of its bytes. */
const CHUNK_CHARACTERS = 64 * KIB;
const REGISTERS = '"registers":';

/** A request without its bulk still says what an adapter needs for it. */
function outlineOf(request: Request): Request {
  if (request.op === "execute") return { ...request, registers: {}, memory: [] };
  if (request.op === "decode") return { ...request, address: "0", words: [] };
  return request.op === "encode" ? { ...request, address: "0", source: "" } : { ...request, source: "" };
}

/** The text lacks its first brace, where the id goes. */
function requestParts(request: Request, backgrounds: Backgrounds): [number, string, string, string] {
  const split = request.op === "execute" && backgrounds.split(request.registers);
  if (!split) return [NONE, JSON.stringify(request).slice(1), "", ""];
  const text = JSON.stringify({ ...request, registers: 0 });
  const cut = text.indexOf(REGISTERS) + REGISTERS.length;
  return [split[0], text.slice(1, cut), split[1], text.slice(cut + 1)];
}

function expectedParts(expected: Case["expected"]): [number, string, string] {
  const changes = "registers" in expected ? patchesOf(expected.registers) : undefined;
  if (changes === undefined || !("registers" in expected) || expected.cycles !== (expected.cycles | 0))
    return [NONE, "", JSON.stringify(expected)];
  return [expected.cycles, changes, expected.memory.length > 0 ? JSON.stringify(expected.memory) : ""];
}

export function pack(cases: Iterable<Case>, backgrounds: Backgrounds): Buffer {
  const [ids, shared, rows, nameList]: [string[], unknown[], number[], number[]] = [[], [], [], []];
  const places = new Map<string, number>();
  const share = (value: unknown, key = `\n${JSON.stringify(value)}`): number =>
    places.get(key) ?? (places.set(key, shared.push(value) - 1).get(key) as number);
  const chunks: Buffer[] = [];
  let [text, length] = ["", 0];
  const add = (part: string): number => {
    text += part;
    length += Buffer.byteLength(part);
    return length;
  };
  for (const testCase of cases) {
    const { id, suite, subject, form, features, bins, request, expected, doubtful, open, points, ...rest } =
      testCase as Case & Doubts;
    const [background, opening, patches, closing] = requestParts(request, backgrounds);
    const [cycles, changes, result] = expectedParts(expected);
    ids.push(id);
    rows.push(share({ suite, subject, form }), share(outlineOf(request)), share({ doubtful, open, points }));
    rows.push(background, cycles, nameList.length);
    for (const feature of features) nameList.push(share(feature, feature));
    rows.push(nameList.length);
    for (const bin of bins) nameList.push(share(bin, bin));
    rows.push(
      nameList.length,
      length,
      add(opening),
      add(patches),
      add(closing),
      add(changes),
      add(result),
      add(JSON.stringify(rest)),
    );
    if (text.length < CHUNK_CHARACTERS) continue;
    chunks.push(Buffer.from(text));
    text = "";
  }
  const head = Buffer.from(`${JSON.stringify([ids, shared, nameList.length])}\n`);
  return Buffer.concat([head, Buffer.from(new Int32Array(rows.concat(nameList)).buffer), ...chunks, Buffer.from(text)]);
}

export function readPack(bytes: Buffer): Pack {
  const start = bytes.indexOf("\n") + 1;
  const [ids, shared, nameCount]: [string[], unknown[], number] = JSON.parse(bytes.toString("utf8", 0, start));
  for (const [place, value] of shared.entries()) if (typeof value === "string") shared[place] = interned(value);
  const numbers = new Int32Array(ids.length * COLUMNS + nameCount);
  const end = start + bytes.copy(Buffer.from(numbers.buffer), 0, start);
  const [names, notes] = [numbers.subarray(ids.length * COLUMNS), new Int32Array(shared.length).fill(NONE)];
  return { ids, shared, rows: numbers, names, text: bytes.subarray(end), notes };
}
