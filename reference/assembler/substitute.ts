import { type Context, parseEnclosed } from "../syntax/expression.js";
import { Scanner, SourceError } from "../syntax/scanner.js";
import { Limit } from "./limits.js";

/** A comment, a string, a number or a name. Only a name can be replaced. */
const TOKEN = /;.*|"[^"]*"|'[^']*'|[$\d][\w.]*|[A-Za-z_.][\w.]*/g;
/** These name a substitution, and do not use it. */
const NAMES_IT = /^\s*(un)?def(ine)?\s|@def\s*\(\s*$/i;
const LOOK_BEHIND = 40;

/** Replaces whole names, outside strings and comments. It stops adding text once the line is too long. */
export function substitute(line: string, substitutions: ReadonlyMap<string, string>): string {
  if (substitutions.size === 0 || line.length > Limit.lineLength) return line;
  let added = 0;
  return line.replace(TOKEN, (token, offset: number) => {
    const text = substitutions.get(token);
    if (text === undefined || added > 2 * Limit.lineLength) return token;
    if (NAMES_IT.test(line.slice(Math.max(offset - LOOK_BEHIND, 0), offset))) return token;
    added += text.length;
    return text;
  });
}

const VALUE_MARK = /;.*|"[^"]*"|'[^']*'|(\\\?)/g;

/** Replaces each `\?(x)` by the value of x in decimal. One that is not known yet stays an expression, if it can. */
export function withValues(line: string, context: Context): string {
  let [result, done] = ["", 0];
  for (const { 1: mark, index } of line.matchAll(VALUE_MARK)) {
    if (!mark || index < done) continue;
    const scanner = new Scanner(line, index + mark.length);
    const value = parseEnclosed(scanner)(context);
    const written = line.slice(index + mark.length, scanner.offset);
    if (value === undefined && /[\w.]/.test(line.charAt(index - 1) + line.charAt(scanner.offset)))
      throw new SourceError(`${written} has no value yet, and this name needs it at once`, index + 1);
    result += line.slice(done, index) + (value ?? written);
    done = scanner.offset;
  }
  return result + line.slice(done);
}
