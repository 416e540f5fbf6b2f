import type { Case } from "../../generator/contract/case.js";
import type { Block, Hello, Request } from "../../generator/contract/protocol.js";
import type { PackedRequest } from "../adapters/connection.js";
import { isObject, readBlocks } from "../adapters/values.js";
import { leaveSameMemory } from "../judge/same-memory.js";
import { COLUMNS, Column, type Doubts, type Kind, NONE, type Pack, readPack } from "./layout.js";
import { arePatches, type Backgrounds, patched } from "./registers.js";

export type { Doubts };

const EXECUTE_FIELDS = ["id", "registers", "memory", "cycles"];
const GIVEN = 0;

/** Shorter stretches are copied faster by a loop than by a call. */
const SHORT_COPY = 128;

function copy(source: Buffer, start: number, end: number, target: Buffer, at: number): number {
  if (end - start > SHORT_COPY) return at + source.copy(target, at, start, end);
  let to = at;
  for (let from = start; from < end; from++) target[to++] = source[from] as number;
  return to;
}

/** A case of a pack. It has what the result of a pass or a skip is made from, and its request as text. */
export class PackedCase implements PackedRequest {
  readonly suite: Kind["suite"];
  readonly subject: string;
  readonly form: string | undefined;
  /** These two are the same objects in many cases. */
  readonly outline: Request;
  readonly doubts: Doubts;

  constructor(
    readonly id: string,
    private readonly row: number,
    private readonly pack: Pack,
    private readonly backgrounds: Backgrounds,
  ) {
    ({ suite: this.suite, subject: this.subject, form: this.form } = this.shared<Kind>(Column.kind));
    this.outline = this.shared(Column.outline);
    this.doubts = this.shared(Column.doubts);
  }

  get features(): string[] {
    return this.namesIn(Column.features);
  }

  get bins(): string[] {
    return this.namesIn(Column.bins);
  }

  /** Its features by their keys. `keyOf` is asked once for each feature of the pack. */
  featureKeys(keyOf: (feature: string) => number): number[] {
    const { names, notes, shared } = this.pack;
    const keys: number[] = [];
    for (let at = this.at(Column.features), end = this.at(Column.bins); at < end; at++) {
      const place = names[at] as number;
      if (notes[place] === NONE) notes[place] = keyOf(shared[place] as string);
      keys.push(notes[place] as number);
    }
    return keys;
  }

  /** Those of its bins that no earlier call has given for the pack. */
  freshBins(): string[] {
    const { names, notes, shared } = this.pack;
    const fresh: string[] = [];
    for (let at = this.at(Column.bins), end = this.at(Column.binsEnd); at < end; at++) {
      const place = names[at] as number;
      if (notes[place] === NONE) fresh.push(shared[place] as string);
      notes[place] = GIVEN;
    }
    return fresh;
  }

  private namesIn(column: number): string[] {
    const { names, shared } = this.pack;
    const list: string[] = [];
    for (let at = this.at(column); at < this.at(column + 1); at++) list.push(shared[names[at] as number] as string);
    return list;
  }

  get byteLength(): number {
    const background = this.at(Column.background);
    const registers = background === NONE ? 0 : (this.backgrounds.texts[background] as Buffer).length;
    return (
      this.at(Column.patches) - this.at(Column.opening) + registers + this.at(Column.changes) - this.at(Column.closing)
    );
  }

  writeTo(target: Buffer, at: number): void {
    const { text } = this.pack;
    const [background, patches, closing] = [
      this.at(Column.background),
      this.at(Column.patches),
      this.at(Column.closing),
    ];
    const registers = copy(text, this.at(Column.opening), patches, target, at);
    if (background === NONE) return;
    this.backgrounds.write(background, target, registers, text, patches, closing);
    copy(
      text,
      closing,
      this.at(Column.changes),
      target,
      registers + (this.backgrounds.texts[background] as Buffer).length,
    );
  }

  get request(): Request {
    const [request, background] = [this.bareRequest, this.at(Column.background)];
    if (background === NONE || request.op !== "execute") return request;
    request.registers = patched({ ...this.backgrounds.registers[background] }, this.part(Column.patches));
    return request;
  }

  /** Whether a response plainly says what is expected, as most do. It then passes, whatever else the case holds. */
  expects(response: object, hello: Pick<Hello, "cycles">): boolean {
    try {
      if (this.outline.op === "execute") return this.expectsState(response, hello);
      const { id: _, ...reply } = response as Record<string, unknown>;
      return this.outline.op !== "check" && JSON.stringify(reply) === this.part(Column.expected);
    } catch {
      // The judge names what is wrong with it.
      return false;
    }
  }

  private expectsState(response: object, hello: Pick<Hello, "cycles">): boolean {
    for (const name in response) if (!EXECUTE_FIELDS.includes(name)) return false;
    const { registers, memory, cycles } = response as Record<string, unknown>;
    const [changes, expected] = [this.at(Column.changes), this.at(Column.expected)];
    if (this.at(Column.cycles) === NONE || (hello.cycles && cycles !== this.at(Column.cycles))) return false;
    if (!isObject(registers) || !arePatches(registers, this.pack.text, changes, expected)) return false;
    if (expected === this.at(Column.rest) && Array.isArray(memory) && memory.length === 0) return true;
    const before = (): Block[] => (this.bareRequest as Request<"execute">).memory;
    return leaveSameMemory(before, this.result, readBlocks(memory));
  }

  unpack(): Case {
    const { id, suite, subject, form, features, bins, request, doubts } = this;
    const [cycles, result] = [this.at(Column.cycles), this.result];
    const expected =
      cycles === NONE ? result : { registers: patched({}, this.part(Column.changes)), memory: result, cycles };
    const head = { format: undefined, id, suite, subject, form, features, bins };
    return Object.assign(head, JSON.parse(this.part(Column.rest)), { request, expected }, doubts);
  }

  /** Without the registers, if it has a background. */
  private get bareRequest(): Request {
    const hole = this.at(Column.background) === NONE ? "" : "0";
    return JSON.parse(`{${this.part(Column.opening)}${hole}${this.part(Column.closing)}`);
  }

  private get result() {
    return this.at(Column.expected) === this.at(Column.rest) ? [] : JSON.parse(this.part(Column.expected));
  }

  private at(column: number): number {
    return this.pack.rows[this.row + column] as number;
  }

  private shared<T>(column: number): T {
    return this.pack.shared[this.at(column)] as T;
  }

  private part(column: number): string {
    return this.pack.text.toString("utf8", this.at(column), this.at(column + 1));
  }
}

export function* casesIn(bytes: Buffer, backgrounds: Backgrounds): Generator<PackedCase> {
  const pack = readPack(bytes);
  for (let index = 0; index < pack.ids.length; index++)
    yield new PackedCase(pack.ids[index] as string, index * COLUMNS, pack, backgrounds);
}
