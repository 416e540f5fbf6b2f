import type { Request } from "../../generator/contract/protocol.js";

/** What stands in place of the bulk of a request. */
const BLANKS: Readonly<Record<string, unknown>> = { registers: {}, memory: [], address: "0", words: [], source: "" };
const STATE = '"registers":{},"memory":[]';

/** A request without its bulk, which still says what an adapter needs for it. */
export class Outline {
  readonly request: Request;
  readonly text: string;
  /** The JSON of an execute request up to its registers, but for its first brace, and after its memory. */
  readonly around: readonly [string, string] | undefined;
  private readonly fields: readonly { readonly name: string; readonly isBulk: boolean; readonly value: unknown }[];

  constructor(request: Request) {
    this.fields = Object.entries(request).map(([name, value]) => ({
      name,
      isBulk: name in BLANKS,
      value: BLANKS[name] ?? value,
    }));
    this.request = Object.fromEntries(this.fields.map(({ name, value }) => [name, value])) as Request;
    this.text = JSON.stringify(this.request);
    const at = this.text.indexOf(STATE);
    this.around = at < 0 ? undefined : [`${this.text.slice(1, at)}"registers":`, this.text.slice(at + STATE.length)];
  }

  /** It misses a request that has an equal list or object, which only costs time. */
  isOf(request: Request): boolean {
    let place = 0;
    for (const name in request) {
      const field = this.fields[place++];
      if (field?.name !== name || (!field.isBulk && field.value !== request[name as keyof Request])) return false;
    }
    return place === this.fields.length;
  }
}

/** Requests seldom have more sorts than this for one count of steps. */
const MOST_ALIKE = 4;
/** Long programs each have their own count, and must not pile up. */
const MOST_STEPS = 256;
const known = new Map<number | string, Outline[]>();

export function outlineOf(request: Request): Outline {
  const key = request.op === "execute" ? Math.min(request.steps, MOST_STEPS) : request.op;
  const alike = known.get(key) ?? [];
  for (const outline of alike) if (outline.isOf(request)) return outline;
  const outline = new Outline(request);
  known.set(key, [outline, ...alike.slice(0, MOST_ALIKE - 1)]);
  return outline;
}
