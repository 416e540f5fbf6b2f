import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { distance } from "fastest-levenshtein";
import { MIB } from "./sizes.js";

/** Bad input or usage. Its message is complete, and is shown without a stack trace. */
export class InputError extends Error {}

const MAX_FILE_BYTES = 256 * MIB;

/** Why a file or process operation failed, in the system's words and without the call's name. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message ?? String(error);
}

/** Whether a write failed because nobody reads any more. Windows has its own word for that. */
export const isClosedPipe = (error: unknown): boolean =>
  ["EPIPE", "ECONNRESET", "EOF"].includes((error as NodeJS.ErrnoException).code ?? "");

export function readBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice() && path !== "/dev/stdin") throw new Error("it is a device, not a file");
    if (stats.size > MAX_FILE_BYTES) throw new Error(`it is larger than the limit of ${MAX_FILE_BYTES / MIB} MiB`);
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

/** The same for all the names and links of one file. */
export function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}

/** Whether two paths lead to one regular file. The first must exist. */
export const isSameFile = (a: string, b: string): boolean => statSync(a).isFile() && identityOf(a) === identityOf(b);

/** The Unicode encoding that a file's first bytes show. Without a mark, UTF-16 shows by the zero half of an ASCII unit. */
export function encodingOf([first, second, third, fourth]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && !fourth && third !== 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && !third && fourth !== 0)) return "utf-16be";
  return "utf-8";
}

/** Latin-1 as Windows writes it, where two control codes are the dashes of pasted text. */
const decodeLegacy = (bytes: Uint8Array): string =>
  Buffer.from(bytes).toString("latin1").replaceAll("\u0096", "–").replaceAll("\u0097", "—");

/** Text as editors save it (UTF-8, UTF-16 or Latin-1, any line end), with `\n` line ends and no byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = decodeLegacy(bytes);
  }
  return text.replace(/\r\n?/g, "\n");
}

export const readText = (path: string): string => decodeText(readBytes(path));

/** Replaces the minus signs and spaces of typeset text, one character for one, so that columns stay true. */
export const plainPunctuation = (text: string): string =>
  text.replace(/[\u2010-\u2015\u2212]/g, "-").replace(/[\u00a0\u2009\u202f]/g, " ");

const SUGGESTIONS = 3;
const LONGEST_NAME = 100;

/** A sentence naming the nearest right names, with a space before it, or nothing when none is near. */
export function suggestion(wrong: string, names: Iterable<string>): string {
  const typed = wrong.toLowerCase().slice(0, LONGEST_NAME);
  const near = [...new Set(names)]
    .map((name) => ({ name, edits: distance(typed, name.toLowerCase()) }))
    .filter(({ name, edits }) => edits <= Math.max(2, typed.length / 3) || name.toLowerCase().includes(typed))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, SUGGESTIONS);
  return near.length > 0 ? ` Did you mean ${near.map(({ name }) => name).join(", ")}?` : "";
}
