import { type Scanner, SourceError } from "../syntax/scanner.js";
import type { Budget } from "./budget.js";
import type { Diagnostics } from "./diagnostics.js";
import type { Place } from "./program.js";
import { substitute } from "./substitute.js";

interface Macro {
  readonly parameters: readonly string[];
  readonly body: readonly Place[];
}

/** The lines from a MACRO or DUP to its ENDM. */
interface Recording {
  readonly place: Place;
  readonly body: Place[];
  readonly use: (body: readonly Place[]) => void;
  depth: number;
}

const OPENS = /^(?:[\w.%\\?()]+:?)?\s+(?:macro|dup)\b|^dup\s/i;
const CLOSES = /^\s*endm\s*(?:;|$)/i;
/** Strings and comments match too, so that they are passed over. */
const LOCAL_LABEL = /;.*|"[^"]*"|'[^']*'|(?<![\w.)])%([A-Za-z_]\w*)/g;
const JOINER = /;.*|"[^"]*"|'[^']*'|(\\)(?!\?)/g;
const VALUE_OF = /;.*|"[^"]*"|'[^']*'|\\\?([A-Za-z_]\w*)/g;
const ARGUMENT = /'[^']*'|(?:"[^"]*"|[^,;"])*/y;

/** MACRO and DUP. */
export class Macros {
  private readonly defined = new Map<string, Macro>();
  private recording: Recording | undefined = undefined;
  private expansions = 0;

  constructor(
    private readonly budget: Budget,
    private readonly readLine: (line: Place) => void,
  ) {}

  has(word: string): boolean {
    return this.defined.has(word);
  }

  define(place: Place, name: string, parameters: readonly string[]): void {
    this.recording = { place, body: [], depth: 0, use: (body) => this.defined.set(name, { parameters, body }) };
  }

  repeat(place: Place, count: number): void {
    const use = (body: readonly Place[]): void => {
      this.budget.expect(place, count * body.length, 0);
      for (let done = 0; done < count && body.length > 0; done++) this.expand(place, body, new Map());
    };
    this.recording = { place, body: [], depth: 0, use };
  }

  /** Keeps a line for later, if it is in a body. */
  record(line: Place): boolean {
    const { recording } = this;
    if (!recording) return false;
    if (OPENS.test(line.source)) recording.depth++;
    if (CLOSES.test(line.source) && recording.depth-- === 0) {
      this.recording = undefined;
      recording.use(recording.body);
    } else recording.body.push(line);
    return true;
  }

  /** The scanner stands after the macro's name. An argument that holds a comma goes in single quotes. */
  call(word: string, scanner: Scanner, place: Place): void {
    const { parameters, body } = this.defined.get(word)!;
    const values: string[] = [];
    if (scanner.peek() !== "") {
      do values.push((scanner.match(ARGUMENT) ?? "").trim().replace(/^'(.*)'$/, "$1"));
      while (scanner.take(","));
    }
    if (values.length > parameters.length) {
      throw new SourceError(`too many arguments: the macro ${word} takes ${parameters.length}`, place.column);
    }
    this.expand(place, body, new Map(parameters.map((name, index) => [name, values[index] ?? ""])));
  }

  finish(diagnostics: Diagnostics): void {
    if (this.recording) diagnostics.report(this.recording.place, "this MACRO or DUP has no ENDM");
  }

  private expand(place: Place, body: readonly Place[], values: ReadonlyMap<string, string>): void {
    const serial = ++this.expansions;
    this.budget.nested(place, () => {
      for (const line of body) {
        const own = line.source
          .replace(LOCAL_LABEL, (all, name?: string) => (name ? `${name}.${serial}` : all))
          // The value is taken only when the line is read, as the line may be skipped or belong to an inner body.
          .replace(VALUE_OF, (all, name?: string) => (name ? `\\?(${name})` : all));
        const source = substitute(own, values).replace(JOINER, (all, joiner?: string) => (joiner ? "" : all));
        this.readLine({ ...line, source });
      }
    });
  }
}
