import { join, split } from "shlex";
import { InputError } from "./input.js";

/** A program and its arguments. */
export type Command = readonly [string, ...string[]];

/** No command can hold it, so it can stand for a backslash that is no escape. */
const PLACEHOLDER = "\0";

/** On Windows a backslash separates folders, and escapes only before a double quote. */
const hideForWindows = (text: string): string => text.replace(/\\(?!\\*")/g, PLACEHOLDER);

/** shlex reads escapes in single quotes, if double quotes follow in the same word. */
const hideInSingleQuotes = (text: string): string =>
  text.replace(/\\.|"(?:\\.|[^"\\])*"|\$'(?:\\.|[^'\\])*'|'[^']*'/gs, (part) =>
    part.startsWith("'") ? part.replaceAll("\\", PLACEHOLDER) : part,
  );

const quoteForWindows = (word: string): string =>
  /^[\w@+=:./\\-]+$/.test(word) ? word : `"${word.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '\\"')}"`;

/** Splits a command into words as the platform's shell would. `role` names it in errors, such as "assembler". */
export function splitCommand(text: string, role = "adapter", platform = process.platform): Command {
  let words: string[];
  try {
    const hidden = platform === "win32" ? hideForWindows(text) : hideInSingleQuotes(text);
    words = split(hidden).map((word) => word.replaceAll(PLACEHOLDER, "\\"));
  } catch (error) {
    throw new InputError(`cannot split the ${role} command into words: ${(error as Error).message}`);
  }
  if (!words[0]) throw new InputError(`the ${role} command is empty`);
  return words as [string, ...string[]];
}

/** The text that `splitCommand` and the platform's shell read as these words. */
export const joinCommand = (words: readonly string[], platform = process.platform): string =>
  platform === "win32" ? words.map(quoteForWindows).join(" ") : join([...words]);
