import { Fraction, type Quantity } from "./fraction.js";
import { BINARY, type Binary, CONVERSIONS, checked, OPERATOR, UNARY } from "./operators.js";
import { type Scanner, SourceError } from "./scanner.js";

/** What an expression can refer to. */
export interface Context {
  /** The value of `*`, once it is known. */
  readonly address: number | undefined;
  /** A symbol's value, or nothing while it is not known. It throws for a symbol that never will be. */
  symbol(name: string, column: number): Quantity | undefined;
  /** Whether any line that has been read defines a symbol. */
  has(name: string): boolean;
  /** For `@DEF`. */
  isDefined(name: string): boolean;
}

/** The context of an execution set, whose address is the value of `*`. */
export interface Scope extends Context {
  readonly address: number;
}

/** Gives nothing while a symbol in it is not known. */
export type Expression<Result = Quantity> = (scope: Context) => Result | undefined;

/** Whether an `&` that the scanner has just passed ends the expression. */
export type Stop = (scanner: Scanner) => boolean;

/** The scope of text that has no symbols. */
export const scopeAt = (address: number): Scope => ({
  address,
  symbol(name, column) {
    throw new SourceError(`undefined symbol "${name}"`, column);
  },
  has: () => false,
  isDefined: () => false,
});

const MAX_NESTING = 200;

const NUMBER = /[$%\d][\w.]*/y;
const FRACTION = /(\d+\.\d*|\.\d+|\d+(?=e))(e[-+]?\d+)?(?![\w.])/iy;
const CHARACTER = /'[^']'/y;
const FUNCTION = /@\w+/y;
const QUOTED_NAME = /'[^']*'|"[^"]*"/y;

function numberOf(text: string, column: number): number {
  const spelled = text.replace(/^\$/, "0x").replace(/^%/, "0b");
  if (!/^(0x[\da-f]+|0b[01]+|\d+)$/i.test(spelled)) throw new SourceError(`"${text}" is not a number`, column);
  return checked(Number(spelled), column);
}

/** Applies something to an expression's value, once that is known. */
export const mapped =
  <From, To>(operand: Expression<From>, apply: (value: From) => To): Expression<To> =>
  (scope) => {
    const value = operand(scope);
    return value === undefined ? undefined : apply(value);
  };

export function parseEnclosed(scanner: Scanner, depth = 0): Expression {
  scanner.expect("(");
  const inner = parseBinary(scanner, 0, depth + 1);
  scanner.expect(")");
  return inner;
}

function parseFunction(scanner: Scanner, depth: number): Expression {
  const { column } = scanner;
  const written = (scanner.match(FUNCTION) ?? scanner.expected("a value")).toUpperCase();
  if (written === "@DEF") {
    scanner.expect("(");
    const name = scanner.match(QUOTED_NAME)?.slice(1, -1) ?? scanner.name() ?? scanner.expected("a symbol");
    scanner.expect(")");
    return (scope) => Number(scope.isDefined(name));
  }
  const convert = CONVERSIONS.get(written);
  if (convert) return mapped(parseEnclosed(scanner, depth), (value) => convert(value, column));
  throw new SourceError(`${written} is none of the functions ${["@DEF", ...CONVERSIONS.keys()].join(", ")}`, column);
}

function parseTerm(scanner: Scanner, depth: number): Expression {
  const { column } = scanner;
  if (depth > MAX_NESTING)
    throw new SourceError(`the expression nests deeper than the limit of ${MAX_NESTING}`, column);
  const next = scanner.peek();
  const unary = UNARY[next];
  if (unary) {
    scanner.offset++;
    return mapped(parseTerm(scanner, depth + 1), (value) => unary(value, column));
  }
  if (next === "(") return parseEnclosed(scanner, depth);
  if (next === "@") return parseFunction(scanner, depth);
  if (scanner.take("*")) return (scope) => scope.address;
  const decimal = scanner.match(FRACTION);
  if (decimal) {
    const fraction = new Fraction(Number(decimal));
    // `.5` is a name too.
    return (scope) => (scope.has(decimal) ? scope.symbol(decimal, column) : fraction);
  }
  const digits = scanner.match(NUMBER);
  const value = digits ? numberOf(digits, column) : scanner.match(CHARACTER)?.charCodeAt(1);
  if (value !== undefined) return () => value;
  const name = scanner.name() ?? scanner.expected("a value");
  return (scope) => scope.symbol(name, column);
}

function parseBinary(scanner: Scanner, lowestRank: number, depth: number, stops?: Stop): Expression {
  const first = parseTerm(scanner, depth);
  const rest: { apply: Binary; operand: Expression; column: number }[] = [];
  for (;;) {
    const { column } = scanner;
    const operator = scanner.attempt(() => {
      const symbol = scanner.match(OPERATOR) ?? "";
      const found = BINARY.get(symbol);
      return found && found.rank >= lowestRank && !(symbol === "&" && stops?.(scanner)) ? found : undefined;
    });
    if (!operator) break;
    rest.push({ apply: operator.apply, operand: parseBinary(scanner, operator.rank + 1, depth, stops), column });
  }
  if (rest.length === 0) return first;
  return (scope) =>
    rest.reduce((left, { apply, operand, column }) => {
      const right = operand(scope);
      return left === undefined || right === undefined ? undefined : apply(left, right, column);
    }, first(scope));
}

export const parseExpression = (scanner: Scanner, stops?: Stop): Expression => parseBinary(scanner, 0, 0, stops);
