import { isElf, readElf } from "../../reference/elf/read.js";
import { InputError } from "../../support/input.js";
import { type Ending, OUTPUT } from "./launch.js";

// What an assembler leaves: its code, and the lines that it objects to.

/** The code in a raw binary or an ELF file, or why there is none. */
export function codeOf({ output }: Ending): Buffer | string {
  if (!output) return `it wrote no file at ${OUTPUT}`;
  if (!isElf(output)) return output;
  try {
    const { sections, segments } = readElf(output, "its output");
    const loaded = sections.filter(({ isLoaded, isCode, bytes }) => (isLoaded || isCode) && bytes.length > 0);
    const regions = loaded.length > 0 ? loaded : segments;
    const code = regions.filter(({ isCode }) => isCode);
    return Buffer.concat(
      (code.length > 0 ? code : regions).toSorted((a, b) => a.address - b.address).map(({ bytes }) => bytes),
    );
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

export const SOURCE_NAME = "cases.asm";

/** The ways to name a line of the source, surest first. A Python traceback names lines of the tool itself. */
export const LINE_PATTERNS = [
  /cases\.asm["']?\s*[:(,]?\s*(?:line\s*)?(\d+)/i,
  /^(?!\s*File ").*?\bline[\s:#]*(\d+)/i,
  /^\W*(?:error\W*)?(\d+)\s*[:)\]]/i,
];

const IS_NO_ERROR = /\b(warning|note|info|remark)\b/i;
const SAYS_ERROR = /\berror\b/i;

/** The first message about each line. A tool that exits with 0 has objected only where it says "error". */
export function objectionsOf({ status, stdout, stderr }: Ending, pattern: RegExp | undefined): Map<number, string> {
  const objections = new Map<number, string>();
  for (const message of pattern ? `${stderr}\n${stdout}`.split("\n") : []) {
    const line = Number(pattern?.exec(message)?.[1]);
    const isError = SAYS_ERROR.test(message) || (status !== 0 && !IS_NO_ERROR.test(message));
    if (line > 0 && isError && !objections.has(line)) objections.set(line, plainMessage(message));
  }
  return objections;
}

/** Without the place, which is one in a file that the user never sees. */
export const plainMessage = (message: string): string =>
  message.replace(/\S*cases\.asm["']?(?:[\s:(),]*(?:line\s*)?\d+)*[\s:)]*|\bline[\s:#]*\d+[\s:]*/gi, "").trim();
