import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { inflateSync } from "node:zlib";
import type { Endian } from "../../spec/endian.js";
import type { Command } from "../../support/command-words.js";
import { InputError, readText } from "../../support/input.js";
import { printableLines } from "../../support/text.js";
import { runToEnd, scratchFolder, tailOf } from "../tools/launch.js";

const DRIVER = fileURLToPath(new URL("driver.py", import.meta.url));
const PYTHON_VARIABLE = "SC140_PYTHON";
const PYTHONS = ["python3", "python"];
const COMPILE_SECONDS = 600;
const MOST_MESSAGES = 20;
const MOST_INCLUDES = 32;

/** A module that pypcode can load. */
export interface Compiled {
  /** Starts the driver, once its own arguments are added. */
  readonly driver: Command;
  readonly version: string;
  readonly sla: string;
  readonly endian: Endian;
  /** A constant in the p-code of each instruction that has a `globalset`. It is 0 if none has, and null if any may. */
  readonly commitMark: number | null;
}

async function findPypcode(signal?: AbortSignal): Promise<Pick<Compiled, "driver" | "version"> & { compiler: string }> {
  const named = process.env[PYTHON_VARIABLE];
  let found: string | undefined;
  for (const python of named ? [named] : PYTHONS) {
    const driver: Command = [python, "-B", DRIVER];
    const ended = await runToEnd([...driver, "locate"], COMPILE_SECONDS, signal).catch(() => undefined);
    if (ended?.status === 0) return { driver, ...JSON.parse(ended.printed.toString()) };
    if (ended && !ended.stderr.includes("No module named 'pypcode'") && ended.stderr.includes("Traceback"))
      throw new InputError(`${python} cannot load pypcode 3.3 or 4:\n${printableLines(tailOf(ended.stderr))}`);
    if (ended?.stderr.includes("pypcode")) found ??= python;
  }
  const lack = found
    ? `${found} lacks it. Install it with`
    : `${named ?? "Python"} was not found. Install Python, and then`;
  throw new InputError(
    `--sleigh needs Python 3 with pypcode, and ${lack}\n  ${found ?? PYTHONS[0]} -m pip install "pypcode>=3.3"\n${PYTHON_VARIABLE} names another Python, such as that of a virtual environment.`,
  );
}

const INCLUDE = /^@include\s+"([^"]+)".*$/gm;

/** With its includes in place. One that cannot be followed, as its path has a macro, stays as it is. */
function wholeSource(path: string, depth = 0): string {
  return readText(path).replace(INCLUDE, (line, name: string) => {
    const included = resolve(dirname(path), name);
    return depth < MOST_INCLUDES && existsSync(included) ? wholeSource(included, depth + 1) : line;
  });
}

const COMMIT_MARK = 0x5c140c71;
const [COMMIT, COMMITTING] = [/\bglobalset\s*\(/, /\bglobalset\s*\([^\]]*\]\s*(\{|unimpl\b)/g];

/** The first attributes of a .sla file are its version and whether it is big-endian. */
const [SLA_MAGIC_BYTES, IS_BIG_ENDIAN] = [4, Buffer.from("e0a311", "hex")];
const SLA_HEAD_BYTES = 9;
const endianOf = (sla: string): Endian =>
  inflateSync(readFileSync(sla).subarray(SLA_MAGIC_BYTES)).subarray(0, SLA_HEAD_BYTES).includes(IS_BIG_ENDIAN)
    ? "big"
    : "little";

/** Compiles a .slaspec into a temporary folder, and leaves its own folder alone. */
export async function compile(path: string, signal?: AbortSignal): Promise<Compiled> {
  if (!path.endsWith(".slaspec")) throw new InputError(`--sleigh takes a .slaspec file, and ${path} is none`);
  const source = wholeSource(path);
  const { compiler, ...python } = await findPypcode(signal);
  const folder = scratchFolder().path;
  const sla = join(folder, "module.sla");
  const complaintsAbout = async (file: string): Promise<string | undefined> => {
    const { status, fault, stderr, printed } = await runToEnd([compiler, resolve(file), sla], COMPILE_SECONDS, signal);
    if (status === 0 && existsSync(sla)) return undefined;
    const lines = `${stderr}\n${printed}\n${fault?.detail ?? ""}`
      .split("\n")
      .filter((line) => line && !/^WARN/.test(line));
    return printableLines(lines.slice(0, MOST_MESSAGES).join("\n"));
  };

  // pypcode does not tell when an instruction changes the context, so a copy of the module says so in its p-code.
  const isKnown = source.search(INCLUDE) < 0 && !COMMIT.test(source.replace(COMMITTING, ""));
  if (isKnown && COMMIT.test(source)) {
    const marked = join(folder, "marked.slaspec");
    const mark = (text: string): string =>
      text.endsWith("{") ? `${text} local sc140_commit:4 = ${COMMIT_MARK};` : text;
    writeFileSync(marked, source.replace(COMMITTING, mark));
    if ((await complaintsAbout(marked)) === undefined)
      return { ...python, sla, endian: endianOf(sla), commitMark: COMMIT_MARK };
  }
  const complaints = await complaintsAbout(path);
  if (complaints !== undefined) throw new InputError(`${path} does not compile:\n${complaints}`);
  return { ...python, sla, endian: endianOf(sla), commitMark: isKnown && !COMMIT.test(source) ? 0 : null };
}
