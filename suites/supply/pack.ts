import type { Case } from "../../generator/contract/case.js";
import type { Request } from "../../generator/contract/protocol.js";
import type { PackedRequest } from "../adapters/connection.js";
import type { Template, Templates } from "./templates.js";

// The cases of a group as bytes, for another thread or a later run. A line of JSON has what every result needs of each
// case. The rest follows as text, of which a request is sent as it is, and little is parsed unless a case goes wrong.

type Kind = Pick<Case, "suite" | "subject" | "form">;

export type Doubts = Pick<Case<"execute">, "doubtful" | "open"> & Pick<Case<"decode">, "points">;

/** What the result of a case that passed, or was skipped, is made from. */
export type CaseHead = Kind & Pick<Case, "id" | "features" | "bins">;

/** Numbers are places in `shared`, and then where each part of the case's text begins. */
type Row = [
  id: string,
  kind: number,
  features: number,
  bins: number[],
  outline: number,
  doubts: number,
  template: number,
  opening: number,
  patches: number,
  closing: number,
  expected: number,
  rest: number,
  end: number,
];

const NO_TEMPLATE = -1;
const REGISTERS = '"registers":';

/** A request without its bulk still says what an adapter needs for it. */
function outlineOf(request: Request): Request {
  if (request.op === "execute") return { ...request, registers: {}, memory: [] };
  if (request.op === "decode") return { ...request, address: "0", words: [] };
  return request.op === "encode" ? { ...request, address: "0", source: "" } : { ...request, source: "" };
}

/** The template, and the text of a request around its registers. It lacks the first brace, where the id goes. */
function partsOf(request: Request, templates: Templates): [number, string, string, string] {
  const index = (request.op === "execute" ? templates.indexFor(request.registers) : undefined) ?? NO_TEMPLATE;
  const patches = request.op === "execute" ? templates.all[index]?.patchesFor(request.registers) : undefined;
  if (patches === undefined) return [NO_TEMPLATE, JSON.stringify(request).slice(1), "", ""];
  const text = JSON.stringify({ ...request, registers: 0 });
  const cut = text.indexOf(REGISTERS) + REGISTERS.length;
  return [index, text.slice(1, cut), patches, text.slice(cut + 1)];
}

export function pack(cases: Iterable<Case>, templates: Templates): Buffer {
  const shared: unknown[] = [];
  const places = new Map<string, number>();
  const share = (value: unknown, key = `\n${JSON.stringify(value)}`): number =>
    places.get(key) ?? (places.set(key, shared.push(value) - 1).get(key) as number);
  let [text, length] = ["", 0];
  const add = (part: string): number => {
    text += part;
    length += Buffer.byteLength(part);
    return length;
  };
  const rows: Row[] = [];
  for (const testCase of cases) {
    const { id, suite, subject, form, features, bins, request, expected, doubtful, open, points, ...rest } =
      testCase as Case & Doubts;
    const [template, opening, patches, closing] = partsOf(request, templates);
    rows.push([
      id,
      share({ suite, subject, form }),
      share(features),
      bins.map((bin) => share(bin, bin)),
      share(outlineOf(request)),
      share({ doubtful, open, points }),
      template,
      length,
      add(opening),
      add(patches),
      add(closing),
      add(JSON.stringify(expected)),
      add(JSON.stringify(rest)),
    ]);
  }
  return Buffer.from(`${JSON.stringify([shared, rows])}\n${text}`);
}

/** A case of a pack, which is also its request. */
export class PackedCase implements CaseHead, PackedRequest {
  readonly id: string;
  readonly suite: Kind["suite"];
  readonly subject: string;
  readonly form: string | undefined;
  readonly features: string[];
  readonly outline: Request;
  /** Many cases have the same object. */
  readonly doubts: Doubts;
  private readonly binPlaces: readonly number[];
  private readonly template: Template | undefined;
  /** Where each part of its text begins, and where the last ends. */
  private readonly at: Readonly<Record<"opening" | "patches" | "closing" | "expected" | "rest" | "end", number>>;

  constructor(
    [id, kind, features, bins, outline, doubts, template, opening, patches, closing, expected, rest, end]: Row,
    private readonly shared: readonly unknown[],
    private readonly text: Buffer,
    templates: Templates,
  ) {
    this.id = id;
    ({ suite: this.suite, subject: this.subject, form: this.form } = shared[kind] as Kind);
    this.features = shared[features] as string[];
    this.outline = shared[outline] as Request;
    this.doubts = shared[doubts] as Doubts;
    this.binPlaces = bins;
    this.template = template === NO_TEMPLATE ? undefined : templates.all[template];
    this.at = { opening, patches, closing, expected, rest, end };
  }

  get bins(): string[] {
    return this.binPlaces.map((place) => this.shared[place] as string);
  }

  get expected(): Case["expected"] {
    return JSON.parse(this.text.toString("utf8", this.at.expected, this.at.rest));
  }

  get byteLength(): number {
    const { opening, patches, closing, expected } = this.at;
    return patches - opening + (this.template?.text.length ?? 0) + expected - closing;
  }

  writeTo(target: Buffer, at: number): void {
    const { text, template } = this;
    const { opening, patches, closing, expected } = this.at;
    const registers = at + text.copy(target, at, opening, patches);
    if (!template) return;
    template.writeTo(target, registers, text, patches, closing);
    text.copy(target, registers + template.text.length, closing, expected);
  }

  get request(): Request {
    const { text, template } = this;
    const { opening, patches, closing, expected } = this.at;
    const start = `{${text.toString("utf8", opening, patches)}`;
    if (!template) return JSON.parse(start);
    const request = JSON.parse(`${start}0${text.toString("utf8", closing, expected)}`);
    request.registers = template.registersWith(text.toString("latin1", patches, closing));
    return request;
  }

  unpack(): Case {
    const { id, suite, subject, form, features, bins, request, expected } = this;
    const { format, ...rest } = JSON.parse(this.text.toString("utf8", this.at.rest, this.at.end));
    return { format, id, suite, subject, form, features, bins, ...rest, request, expected, ...this.doubts };
  }
}

export function casesIn(bytes: Buffer, templates: Templates): PackedCase[] {
  const lineEnd = bytes.indexOf("\n");
  const [shared, rows]: [unknown[], Row[]] = JSON.parse(bytes.toString("utf8", 0, lineEnd));
  const text = bytes.subarray(lineEnd + 1);
  return rows.map((row) => new PackedCase(row, shared, text, templates));
}
