import type { Case } from "../../generator/contract/case.js";
import type { Hello, Request } from "../../generator/contract/protocol.js";
import type { RegisterValues } from "../../reference/core/register-file.js";
import type { ByteWriter } from "../../support/byte-writer.js";
import { Skimmer } from "../../support/skimmer.js";
import type { PackedRequest } from "../adapters/connection.js";
import { type Span, spansOf } from "../judge/same-memory.js";
import type { Stakes } from "../stakes.js";
import { type Expectation, ignoredBitsOf, isExpectedState, NO_SPANS, opensWith, skimBlocks } from "./expectation.js";
import { COLUMNS, Column, type Kind, NONE, type Pack, readPack } from "./layout.js";
import { type Backgrounds, patched, putPatches } from "./registers.js";

const GIVEN = 0;
const MEMORY = Buffer.from('"memory":');

/** A case of a pack. It has what the result of a pass or a skip is made from, and its request as text. */
export class PackedCase implements PackedRequest, Expectation {
  readonly suite: Kind["suite"];
  readonly subject: string;
  readonly form: string | undefined;
  readonly group: string | undefined;
  readonly fit: Kind["fit"];
  /** The same object in many cases. */
  readonly outline: Request;

  constructor(
    readonly id: string,
    private readonly row: number,
    private readonly pack: Pack,
    private readonly backgrounds: Backgrounds,
  ) {
    ({
      suite: this.suite,
      subject: this.subject,
      form: this.form,
      group: this.group,
      fit: this.fit,
    } = this.shared<Kind>(Column.kind));
    this.outline = this.shared(Column.outline);
  }

  get stakes(): Stakes | undefined {
    return this.at(Column.stakes) === NONE ? undefined : this.shared(Column.stakes);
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
    const start = this.at(Column.features);
    const keys = new Array<number>(this.at(Column.bins) - start);
    for (let index = 0; index < keys.length; index++) {
      const place = names[start + index] as number;
      if (notes[place] === NONE) notes[place] = keyOf(shared[place] as string);
      keys[index] = notes[place] as number;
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

  writeTo(out: ByteWriter): void {
    const { text } = this.pack;
    const background = this.at(Column.background);
    out.bytes(text, this.at(Column.opening), this.at(Column.patches));
    if (background === NONE) return;
    this.backgrounds.write(background, out, text, this.at(Column.patches), this.at(Column.closing));
    out.bytes(text, this.at(Column.closing), this.at(Column.changes));
  }

  get request(): Request {
    const [request, background] = [this.bareRequest, this.at(Column.background)];
    if (background === NONE || request.op !== "execute") return request;
    request.registers = patched({ ...this.backgrounds.registers[background] }, this.part(Column.patches));
    return request;
  }

  expects(line: Skimmer, id: number, hello: Hello): boolean {
    const { op } = this.outline;
    if (op !== "execute")
      return (
        op !== "check" &&
        opensWith(line, id) &&
        line.endsAs(this.pack.text, this.at(Column.expected) + 1, this.at(Column.rest))
      );
    const cycles = this.at(Column.cycles);
    return cycles !== NONE && isExpectedState(line, id, this, hello.cycles ? cycles : undefined, ignoredBitsOf(hello));
  }

  putChanges(values: RegisterValues): number {
    return putPatches(values, this.pack.text, this.at(Column.changes), this.at(Column.expected));
  }

  putStart(values: RegisterValues): boolean {
    if (this.at(Column.background) === NONE) return false;
    const numbers = this.backgrounds.numbers[this.at(Column.background)] as RegisterValues;
    for (let place = 0; place < numbers.length; place++) values[place] = numbers[place] as number;
    putPatches(values, this.pack.text, this.at(Column.patches), this.at(Column.closing));
    return true;
  }

  writes(): readonly Span[] | undefined {
    const start = this.at(Column.expected);
    return start === this.at(Column.rest) ? NO_SPANS : skimBlocks(new Skimmer(this.pack.text, start));
  }

  memory(): readonly Span[] {
    const { text } = this.pack;
    const start = text.indexOf(MEMORY, this.at(Column.opening)) + MEMORY.length;
    const skimmed = skimBlocks(new Skimmer(text, start, this.at(Column.changes)));
    return skimmed ?? spansOf((this.bareRequest as Request<"execute">).memory);
  }

  unpack(): Case {
    const { id, suite, subject, form, features, bins, request } = this;
    const [cycles, result] = [this.at(Column.cycles), this.result];
    const expected =
      cycles === NONE ? result : { registers: patched({}, this.part(Column.changes)), memory: result, cycles };
    const head = { format: undefined, id, suite, subject, form, features, bins };
    return Object.assign(head, JSON.parse(this.part(Column.rest)), { request, expected });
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
