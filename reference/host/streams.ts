import { readSync, writeSync } from "node:fs";
import { InputError, isClosedPipe } from "../../support/input.js";

/** A program's standard streams. The core does not yield, so they block. */
export interface Streams {
  /** Fills as much of the buffer as is there, and gives the count: 0 at the end. */
  readonly input: (buffer: Uint8Array) => number;
  readonly output: (bytes: Uint8Array) => void;
  readonly error: (bytes: Uint8Array) => void;
}

export const Descriptor = { input: 0, output: 1, error: 2 } as const;

const RETRY_MILLISECONDS = 2;
const neverWoken = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

/** Node may have made a pipe or a terminal non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(neverWoken, 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** The streams whose reader has seen enough, as `head` does. What goes to them is dropped, so that the status stays true. */
export const unread = new Set<number>();

function writeAll(descriptor: number, bytes: Uint8Array): void {
  try {
    for (let done = 0; done < bytes.length && !unread.has(descriptor); )
      done += whenReady(() => writeSync(descriptor, bytes, done));
  } catch (error) {
    if (!isClosedPipe(error)) throw error;
    unread.add(descriptor);
  }
}

export const processStreams: Streams = {
  input: (buffer) => whenReady(() => readSync(Descriptor.input, buffer)),
  output: (bytes) => writeAll(Descriptor.output, bytes),
  error: (bytes) => writeAll(Descriptor.error, bytes),
};

/** The process's streams, with a log kept in step with what the program reads and prints. */
export function streamsAfter(log: { flush(): void }, isUnlimited = false): Streams {
  const flushed =
    <T>(use: (bytes: Uint8Array) => T) =>
    (bytes: Uint8Array): T => {
      log.flush();
      if (isUnlimited && unread.has(Descriptor.output))
        throw new InputError("nobody reads the output of a run that has no limit");
      return use(bytes);
    };
  const { input, output, error } = processStreams;
  return { input: flushed(input), output: flushed(output), error: flushed(error) };
}
