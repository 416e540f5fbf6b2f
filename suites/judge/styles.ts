import type { ExecutionSet } from "../../reference/encoding/instruction.js";
import { isMnemonic, takesOperands } from "../../reference/encoding/spellings.js";
import { beginsItem } from "../../reference/syntax/parse.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { InputError, plainPunctuation } from "../../support/input.js";
import { type Dialect, respelled } from "./spelling.js";

// Reads a set as other disassemblers print it. Only the spelling is free: every instruction and operand must be there.

/** One instruction, condition or loop mark, as written. */
interface Part {
  readonly text: string;
  readonly tokens: readonly string[];
}

/** Why a text has no meaning. It quotes the part that is at fault. */
export class Unreadable {
  readonly reason: string;

  constructor(part: string, why: string) {
    this.reason = `cannot read "${part}": ${why}`;
  }
}

const COMMENT = /\/\*.*?\*\/|\/\/.*|(?<=[\w)+>-])[ \t]+#[ \t].*/g;
/** Such as `<main+0x10>` after an address, and the `=>DAT_00001000` that Ghidra puts after a pointer. */
const [ANNOTATED, REFERENCE] = [/\b(?:0x)?([\da-f]+)\s*<[^<>\s,]+>/gi, /=>[\w.]+(?:\[[^\]]*\]|\+\d+)?/g];
/** What stands for the prefix words themselves. Their condition and loop marks must be printed apart. */
const PREFIX = /\[\d ?w\]|(?<![\w.])\.?(?:prefix|pfx)\d?\b(?:[ \t,]+[#$]*\d\w*)*/gi;
const TOKEN = /\|\||[$%]?[\w.]+|\S/g;
const SEPARATORS = new Set(["||", "|"]);
const CLOSERS = new Map([
  ["[", "]"],
  ["{", "}"],
]);

/** Ghidra marks a delay slot with an underscore. */
const wordOf = (token = ""): string => token.toLowerCase().replace(/^_/, "");

const NO_INSTRUCTION =
  /(?:^|[\s[{|])(?:\?\?|[(<*?]*(?:bad|invalid|unknown|undefined|unaligned|reserved)\b|[(<*?]+illegal\b|illegal (?:opcode|instruction|word)|\.(?:h?word|short|byte|2byte|long|inst|dc\w?|d[bw])\b|(?:dc\.?[bwl]?|d[bwd])\s+[$#\d])/i;

/** Whether a text says that its words are no instruction. ILLEGAL alone is one. */
export const saysIllegal = (text: string): boolean =>
  NO_INSTRUCTION.test(text.replace(ANNOTATED, "").replace(/;(?!\s*[.(?]).*|\/\/.*/g, ""));

export const withoutPrefix = (text: string): string => text.replace(PREFIX, " ");

/** Whether a line begins as a set does, or as a further line of one. */
export const beginsCode = (line: string): boolean =>
  /^[[\]{}|]/.test(line) || beginsItem(wordOf(/^[\w.]*/.exec(line)?.[0])) || line.search(PREFIX) === 0;

/** Whether a word begins the next part, though it may be no instruction that we know. */
function beginsPart(token: string, before: readonly string[]): boolean {
  const [mnemonic, last] = [wordOf(before[0]), before.at(-1) ?? ""];
  if (before.length === 1 && beginsItem(mnemonic)) return !(isMnemonic(mnemonic) && takesOperands(mnemonic));
  return beginsItem(wordOf(token)) || (/^[a-z]{2}/i.test(token) && /[\w)]$/.test(last) && before.length > 1);
}

/** `open` has the brackets that earlier stretches of the text left open, and "" once the set's own have closed. */
function partsOf(text: string, open: string[]): Part[] {
  const parts: { start: number; end: number; tokens: string[] }[] = [];
  const matches = [...text.matchAll(TOKEN)];
  let current: (typeof parts)[number] | undefined;
  let inOperand = 0;
  for (const [at, { 0: token, index }] of matches.entries()) {
    const next = matches[at + 1]?.[0];
    const closer = CLOSERS.get(token);
    if (closer && (!current || next === undefined || beginsItem(wordOf(next)))) {
      const isSubgroup = /^if[tfa]$/i.test(parts.at(-1)?.tokens[0] ?? "");
      if (open[0] === "" && open.length === 1 && !isSubgroup)
        throw new Unreadable(text.slice(index), "it is a second set");
      open.push(closer);
      current = undefined;
    } else if (token === open.at(-1) && inOperand === 0) {
      open.pop();
      if (open.length === 0) open.push("");
      current = undefined;
    } else if (SEPARATORS.has(token) || (token === "," && beginsItem(wordOf(next)))) {
      current = undefined;
    } else if (!(token === ":" && /^if[tfa]$/i.test(current?.tokens[0] ?? ""))) {
      inOperand += token === "[" ? 1 : token === "]" ? -1 : 0;
      if (!current || beginsPart(token, current.tokens)) {
        current = { start: index, end: index, tokens: [] };
        parts.push(current);
      }
      current.tokens.push(token);
      current.end = index + token.length;
    }
  }
  return parts.map(({ start, end, tokens }) => ({ text: text.slice(start, end), tokens }));
}

const sourceOf = ({ tokens: [mnemonic, ...operands] }: Part, dialect: Dialect): string =>
  `${wordOf(mnemonic)} ${respelled(wordOf(mnemonic), operands, dialect)}`;

function setOf(parts: readonly Part[], address: number, dialect: Dialect): ExecutionSet | Unreadable {
  const read = (each: readonly Part[]): ExecutionSet | InputError => {
    try {
      return parseSet(each.map((part) => sourceOf(part, dialect)).join("  "), address, { lenient: true });
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  };
  const set = read(parts);
  if (!(set instanceof InputError)) return set;
  for (const part of parts) {
    const alone = read([part]);
    if (alone instanceof InputError) return new Unreadable(part.text, alone.message);
  }
  return new Unreadable(parts.map(({ text }) => text).join(" "), set.message);
}

export interface Reading {
  readonly set: ExecutionSet;
  /** What follows a `;` and begins as an instruction does, but is none, and so was taken for a comment. */
  readonly doubtful?: Unreadable;
}

/** A `;` separates where an instruction follows it, and otherwise begins a comment. */
function readAs(text: string, address: number, dialect: Dialect): Reading | Unreadable {
  const parts: Part[] = [];
  const open: string[] = [];
  let doubtful: Unreadable | undefined;
  for (const line of text.split("\n")) {
    for (const [at, stretch] of line.split(";").entries()) {
      const stillOpen = [...open];
      const more = partsOf(stretch, stillOpen);
      const read = at > 0 && more.length > 0 ? setOf(more, address, dialect) : undefined;
      if (read instanceof Unreadable) {
        doubtful ??= read;
        break;
      }
      open.splice(0, open.length, ...stillOpen);
      parts.push(...more);
    }
  }
  const set = setOf(parts, address, dialect);
  return set instanceof Unreadable ? set : { set, doubtful };
}

/** What a text may mean. Digits alone after a branch are decimal to some and hexadecimal to others, which gives two. */
export function readingsOf(text: string, address: number, dialect: Dialect = {}): (Reading | Unreadable)[] {
  const plain = withoutPrefix(plainPunctuation(text))
    .replace(ANNOTATED, "0x$1")
    .replace(REFERENCE, "")
    .replace(COMMENT, (comment, at: number, whole: string) =>
      // SLEIGH puts a space after each piece of an instruction, and so after the # of an immediate.
      comment.trimStart().startsWith("#") && isMnemonic(wordOf(/[\w.]*$/.exec(whole.slice(0, at))?.[0]))
        ? comment
        : " ",
    );
  return [false, true].map((hasHexTargets) => {
    try {
      return readAs(plain, address, { ...dialect, hasHexTargets });
    } catch (error) {
      if (error instanceof Unreadable) return error;
      throw error;
    }
  });
}
