/** A pattern in which `*` is any text, slashes too, and `?` any one character. Case does not matter. */
export interface Glob {
  readonly text: string;
  matches(name: string): boolean;
  /** Whether it could match some name that begins so. */
  mayMatchUnder(prefix: string): boolean;
}

export const isLiteral = (text: string): boolean => !/[*?]/.test(text);

/** Goes back only to the last star, so no pattern takes long, as a regular expression with many stars would. */
function matches(pattern: string, name: string): boolean {
  let [at, star, resume] = [0, -1, 0];
  for (let index = 0; index < name.length; ) {
    if (pattern[at] === "*") [star, resume] = [at++, index];
    else if (pattern[at] === "?" || pattern[at] === name[index]) [at, index] = [at + 1, index + 1];
    else if (star < 0) return false;
    else [at, index] = [star + 1, ++resume];
  }
  while (pattern[at] === "*") at++;
  return at === pattern.length;
}

export function globOf(text: string): Glob {
  const pattern = text.toLowerCase();
  const literalStart = pattern.split(/[*?]/)[0] ?? "";
  return {
    text,
    matches: (name) => matches(pattern, name.toLowerCase()),
    mayMatchUnder: (prefix) =>
      literalStart.startsWith(prefix) || (literalStart !== pattern && prefix.startsWith(literalStart)),
  };
}
