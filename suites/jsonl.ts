import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { ByteWriter } from "../support/byte-writer.js";
import { decodeText, encodingOf, InputError, reasonOf } from "../support/input.js";
import { KIB } from "../support/sizes.js";
import { MAX_LINE_CHARACTERS } from "./adapters/child.js";
import { writeResultLine } from "./result-lines.js";
import type { ResultRecord } from "./results.js";

const CHUNK_BYTES = 64 * KIB;
const FLUSH_MS = 200;

function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`cannot ${verb} ${path}: ${reasonOf(error)}`);
  }
}

/** Writes the lines of a results file, soon enough that a kill loses little. */
export class JsonlWriter {
  /** Why it stopped writing, such as a full disk. What it wrote before stays readable. */
  failure: InputError | undefined;
  private readonly descriptor: number;
  private readonly timer = setInterval(() => this.flush(), FLUSH_MS).unref();
  private readonly buffered = new ByteWriter();

  constructor(private readonly path: string) {
    this.descriptor = attempt("write", path, () => openSync(path, "w"));
  }

  write(record: ResultRecord): void {
    writeResultLine(record, this.buffered);
    if (this.buffered.length >= CHUNK_BYTES) this.flush();
  }

  flush(): void {
    const bytes = this.buffered.take();
    try {
      for (let done = 0; done < bytes.length && !this.failure; )
        done += attempt("write", this.path, () => writeSync(this.descriptor, bytes, done));
    } catch (error) {
      this.failure = error as InputError;
    }
    this.buffered.recycle();
  }

  close(): void {
    clearInterval(this.timer);
    this.flush();
    closeSync(this.descriptor);
  }
}

export interface Line {
  readonly text: string;
  readonly number: number;
  /** False for a last line with no newline, which may have been cut off. */
  readonly ended: boolean;
}

function* chunksOf(path: string): Generator<Buffer> {
  const descriptor = attempt("read", path, () => openSync(path, "r"));
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    const read = (): number => attempt("read", path, () => readSync(descriptor, chunk));
    for (let length = read(); length > 0; length = read()) yield chunk.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

interface Decoder {
  chunk(bytes: Buffer): string;
  line(text: string): string;
}

/** Only a whole line shows whether it is UTF-8 or Latin-1, so until then a character stands for each byte. */
const BYTEWISE: Decoder = {
  chunk: (bytes) => bytes.toString("latin1"),
  line: (text) => (/[\x80-\xff]/.test(text) ? decodeText(Buffer.from(text, "latin1")) : text),
};

function decoderFor(start: Buffer): Decoder {
  const encoding = encodingOf(start);
  if (encoding === "utf-8") return BYTEWISE;
  const decoder = new TextDecoder(encoding);
  return { chunk: (bytes) => decoder.decode(bytes, { stream: true }), line: (text) => text };
}

/** The lines of a file of any size that are not blank, in any of the encodings and line ends that editors save. */
export function* linesOf(path: string): Generator<Line> {
  let decoder: Decoder | undefined;
  let [partial, number, endedInReturn] = ["", 0, false];
  for (const bytes of chunksOf(path)) {
    decoder ??= decoderFor(bytes);
    const decoded = decoder.chunk(bytes);
    // A CRLF may lie across two chunks.
    const lines = (endedInReturn ? decoded.replace(/^\n/, "") : decoded).split(/\r\n?|\n/);
    endedInReturn = decoded.endsWith("\r");
    lines[0] = partial + lines[0];
    partial = lines.pop() ?? "";
    for (const line of lines) {
      const text = decoder.line(line).trim();
      number++;
      if (text !== "") yield { text, number, ended: true };
    }
    if (partial.length > MAX_LINE_CHARACTERS)
      throw new InputError(
        `${path}:${number + 1}: the line is longer than the limit of ${MAX_LINE_CHARACTERS} characters`,
      );
  }
  const text = decoder?.line(partial).trim();
  if (text) yield { text, number: number + 1, ended: false };
}
