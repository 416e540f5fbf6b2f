import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { type Command, splitCommand } from "../../support/command-words.js";
import { decodeText, InputError, readBytes, reasonOf } from "../../support/input.js";
import { launch } from "../../support/launch.js";
import { MIB } from "../../support/sizes.js";
import { brief } from "../../support/text.js";
import { type ConnectionOptions, DEFAULT_TIMEOUT, STOPPED, secondsFor } from "../adapters/connection.js";
import { Deadline } from "../adapters/deadline.js";
import { Fault, Silence } from "../adapters/fault.js";

export const [INPUT, OUTPUT] = ["{}", "{out}"];
const MOST_PRINTED_BYTES = 128 * MIB;
const OUTPUT_NAME = "output";
const LOG_TAIL_CHARACTERS = 1000;
const QUOTED_LINES = 10;
/** A launch gets the deadline of one case, and as much again for this many. */
const CASES_PER_DEADLINE = 2000;

/** What one launch of a tool left. */
export interface Ending {
  /** Undefined if it did not exit by itself. */
  readonly status: number | undefined;
  /** Why it did not: it was ended by a signal, or missed its deadline. */
  readonly fault: Fault | undefined;
  readonly stdout: string;
  readonly stderr: string;
  /** The file at `{out}`, if it wrote one. Standard output, if the command has no `{out}`. */
  readonly output: Buffer | undefined;
}

/** The fault of a launch that should have ended with status 0, if it did not. */
export const faultOf = ({ fault, status, stderr }: Ending): Fault | undefined =>
  fault ?? (status === 0 ? undefined : new Fault("toolCrash", `it exited with status ${status}`, tailOf(stderr)));

/** A shell reports a signal, or a command that it could not start, by a status from here on. */
const FIRST_FATAL_STATUS = 126;
/** What `exit(-1)` gives. */
const MINUS_ONE = 255;

/** Whether it ended in good order, and said that its input was wrong. */
export const isRefusal = ({ status = 0 }: Ending): boolean =>
  status !== 0 && (status < FIRST_FATAL_STATUS || status === MINUS_ONE);

export const tailOf = (log: string): string => log.trimEnd().slice(-LOG_TAIL_CHARACTERS);

const folders = new Set<string>();
function remove(folder: string): void {
  folders.delete(folder);
  rmSync(folder, { recursive: true, force: true });
}
process.on("exit", () => folders.forEach(remove));

/** A temporary folder, which lasts until it is removed or the process ends. */
export function scratchFolder(): { path: string; remove(): void } {
  const path = mkdtempSync(join(tmpdir(), "sc140-"));
  folders.add(path);
  return { path, remove: () => remove(path) };
}

type Ended = Pick<Ending, "status" | "fault" | "stderr"> & { readonly printed: Buffer };

/** Runs a command to its end, with no input. If it cannot start, no job can be done, and this throws. */
export async function runToEnd(command: Command, seconds: number, signal?: AbortSignal): Promise<Ended> {
  const refusal = (error: unknown): InputError => new InputError(`cannot start ${command[0]}: ${reasonOf(error)}`);
  const child = await launch(command).catch((error: unknown) => Promise.reject(refusal(error)));
  const { stdin, stdout, stderr } = child.process;
  const [out, err]: [Buffer[], Buffer[]] = [[], []];
  let deadline: Deadline | undefined;
  let stop = (): void => {};
  try {
    const ending = await new Promise<number | Fault>((settle, fail) => {
      let size = 0;
      const keepIn = (chunks: Buffer[]) => (chunk: Buffer) => {
        size += chunk.length;
        if (size <= MOST_PRINTED_BYTES) chunks.push(chunk);
        else settle(new Silence("toolHang", `it printed more than ${MOST_PRINTED_BYTES / MIB} MiB`));
      };
      stop = () => settle(new Fault("toolCrash", STOPPED));
      signal?.addEventListener("abort", stop);
      if (signal?.aborted) stop();
      deadline = new Deadline(seconds, () => settle(new Silence("toolHang", `it did not end within ${seconds} s`)));
      stdin.end();
      stdout.on("data", keepIn(out));
      stderr.on("data", keepIn(err));
      child.process.on("error", (error) => fail(refusal(error)));
      child.process.on("close", (status, by) => settle(status ?? new Fault("toolCrash", `it was ended by ${by}`)));
    });
    const ended = { stderr: decodeText(Buffer.concat(err)), printed: Buffer.concat(out) };
    if (!(ending instanceof Fault)) return { ...ended, status: ending, fault: undefined };
    const fault = new (ending instanceof Silence ? Silence : Fault)(
      ending.mistake,
      ending.detail,
      tailOf(ended.stderr),
    );
    return { ...ended, status: undefined, fault };
  } finally {
    deadline?.cancel();
    signal?.removeEventListener("abort", stop);
    child.kill();
    for (const stream of [stdout, stderr]) stream.destroy();
  }
}

/** A command that takes a file: `{}` stands for its input, and `{out}` for its output. */
export class Launcher {
  private readonly words: Command;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    command: string,
    role: string,
    private readonly options: ConnectionOptions,
  ) {
    this.words = splitCommand(command, role);
    if (!this.has(INPUT))
      throw new InputError(`the ${role} command needs ${INPUT} where the input file goes: ${command}`);
  }

  /** For reports: the command without its folders. */
  get name(): string {
    return brief(this.words.map((word) => basename(word)).join(" "));
  }

  has(placeholder: string): boolean {
    return this.words.some((word) => word.includes(placeholder));
  }

  /** Launches it on a file of this name and content, which holds so many cases, and takes so many steps to run. */
  run(name: string, content: string | Uint8Array, cases = 1, steps = 0): Promise<Ending> {
    // One at a time, as a tool may keep files of its own.
    const ending = this.last.then(() => this.runNow(name, content, cases, steps));
    this.last = ending.catch(() => {});
    return ending;
  }

  private async runNow(name: string, content: string | Uint8Array, cases: number, steps: number): Promise<Ending> {
    const { timeout = DEFAULT_TIMEOUT, signal } = this.options;
    // A folder for each launch, so that no output can pass for that of a later one.
    const folder = scratchFolder();
    const [input, output] = [join(folder.path, name), join(folder.path, OUTPUT_NAME)];
    try {
      writeFileSync(input, content);
      const words = this.words.map((word) => word.replace(/\{(out)?\}/g, (_, out) => (out ? output : input)));
      const seconds = secondsFor(steps, timeout) + Math.floor((timeout * cases) / CASES_PER_DEADLINE);
      const { printed, ...ended } = await runToEnd(words as unknown as Command, seconds, signal);
      return { ...ended, stdout: decodeText(printed), output: this.has(OUTPUT) ? outputIn(folder.path) : printed };
    } finally {
      folder.remove();
    }
  }
}

/** A tool that goes by a file's suffix takes `{out}.bin`. */
function outputIn(folder: string): Buffer | undefined {
  const name = readdirSync(folder)
    .sort()
    .find((each) => each.startsWith(OUTPUT_NAME));
  return name === undefined ? undefined : readBytes(join(folder, name));
}

/** For a tool with which no run can begin. It quotes the start of what the tool printed. */
export function unusable(problem: string, { fault, status, stdout, stderr }: Ending): InputError {
  const printed = `${stdout.trim()}\n${stderr.trim()}`.trim().split("\n").slice(0, QUOTED_LINES);
  const quote = printed[0]
    ? `It printed:\n${printed.map((line) => `  | ${brief(line)}`).join("\n")}`
    : "It printed nothing.";
  return new InputError(`${problem} (${fault?.detail ?? `it exited with status ${status}`}). ${quote}`);
}
