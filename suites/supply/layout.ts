import type { Case } from "../../generator/contract/case.js";
import type { Request } from "../../generator/contract/protocol.js";
import { ByteWriter } from "../../support/byte-writer.js";
import { Unfit } from "../fit/unfit.js";
import { stakesOf } from "../stakes.js";
import { type Outline, outlineOf } from "./outlines.js";
import { type Backgrounds, patchesOf } from "./registers.js";

// The cases of a group as bytes, for another thread or a later run. It has a row of numbers for each case, the values
// that the rows share as JSON, and each case's own text. Little of that text is parsed unless the case goes wrong.

export interface Kind extends Pick<Case, "suite" | "subject" | "form"> {
  readonly group: string | undefined;
  /** In a pack that was fitted to a hello: `true`, or why the case does not fit. */
  readonly fit: true | string | undefined;
}

/** Random cases have none. */
export const groupOf = ({ suite, id }: Pick<Case, "suite" | "id">): string | undefined =>
  suite === "fuzz" ? undefined : id.slice(0, id.lastIndexOf("/"));

/** The places in a row. */
export const Column = {
  // Shared values.
  kind: 0,
  outline: 1,
  /** Or `NONE`. */
  stakes: 2,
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

/** The text lacks its first brace, where the id goes. */
function requestParts(
  request: Request,
  { around }: Outline,
  backgrounds: Backgrounds,
): [number, string, string, string] {
  const split = request.op === "execute" && around && backgrounds.split(request.registers);
  if (!split) return [NONE, JSON.stringify(request).slice(1), "", ""];
  return [split[0], around[0], split[1], `,"memory":${JSON.stringify(request.memory)}${around[1]}`];
}

function expectedParts(expected: Case["expected"]): [number, string, string] {
  const changes = "registers" in expected ? patchesOf(expected.registers) : undefined;
  if (changes === undefined || !("registers" in expected) || expected.cycles !== (expected.cycles | 0))
    return [NONE, "", JSON.stringify(expected)];
  return [expected.cycles, changes, expected.memory.length > 0 ? JSON.stringify(expected.memory) : ""];
}

/** The fields that have no place of their own. */
const restOf = (testCase: Case): object => ({
  ...testCase,
  id: undefined,
  suite: undefined,
  subject: undefined,
  form: undefined,
  features: undefined,
  bins: undefined,
  request: undefined,
  expected: undefined,
});

const isOfKind = (testCase: Case, { suite, subject, form, group }: Kind): boolean =>
  testCase.form === form && testCase.subject === subject && testCase.suite === suite && groupOf(testCase) === group;

export function pack(
  cases: Iterable<Case>,
  backgrounds: Backgrounds,
  fitter?: (testCase: Case) => Case | Unfit,
): Buffer {
  const [ids, shared, rows, names]: [string[], unknown[], number[], number[]] = [[], [], [], []];
  const places = new Map<string, number>();
  const share = (value: unknown, key: string): number => {
    let place = places.get(key);
    if (place === undefined) {
      place = shared.push(value) - 1;
      places.set(key, place);
    }
    return place;
  };
  const text = new ByteWriter();
  const add = (part: string): number => text.text(part).length;
  let kind = NONE;
  for (const given of cases) {
    const fitted = fitter?.(given);
    const testCase = fitted instanceof Unfit ? given : (fitted ?? given);
    const fit = fitted instanceof Unfit ? fitted.reason : fitted && true;
    const { id, suite, subject, form, features, bins, request, expected } = testCase;
    const outline = outlineOf(request);
    const [background, opening, patches, closing] = requestParts(request, outline, backgrounds);
    const [cycles, changes, result] = expectedParts(expected);
    const stakes = stakesOf(testCase);
    if (kind === NONE || (shared[kind] as Kind).fit !== fit || !isOfKind(testCase, shared[kind] as Kind)) {
      const next: Kind = { suite, subject, form, group: groupOf(testCase), fit };
      kind = share(next, JSON.stringify(next));
    }
    ids.push(id);
    rows.push(
      kind,
      share(outline.request, outline.text),
      stakes ? share(stakes, `\n${stakes.points}\n${stakes.fields}`) : NONE,
      background,
      cycles,
      names.length,
    );
    for (const feature of features) names.push(share(feature, feature));
    rows.push(names.length);
    for (const bin of bins) names.push(share(bin, bin));
    rows.push(names.length, text.length, add(opening), add(patches), add(closing), add(changes), add(result));
    rows.push(add(JSON.stringify(restOf(testCase))));
  }
  const head = Buffer.from(`${JSON.stringify([ids, shared, names.length])}\n`);
  return Buffer.concat([head, ...[rows, names].map((list) => Buffer.from(new Int32Array(list).buffer)), text.take()]);
}

export function readPack(bytes: Buffer): Pack {
  const start = bytes.indexOf("\n") + 1;
  const [ids, shared, nameCount]: [string[], unknown[], number] = JSON.parse(bytes.toString("utf8", 0, start));
  const numbers = new Int32Array(ids.length * COLUMNS + nameCount);
  const end = start + bytes.copy(Buffer.from(numbers.buffer), 0, start);
  const [names, notes] = [numbers.subarray(ids.length * COLUMNS), new Int32Array(shared.length).fill(NONE)];
  return { ids, shared, rows: numbers, names, text: bytes.subarray(end), notes };
}
