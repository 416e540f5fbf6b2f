import { stemOf } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";

// Other disassemblers' operands, in the spelling of the manual.

/** What one text cannot show of its style, as it would mean something else in another. */
export interface Dialect {
  /** Digits alone after a branch are hexadecimal. */
  readonly hasHexTargets?: boolean;
  /** Immediates have no `#`, so a number alone is no address in memory. */
  readonly hasBareImmediates?: boolean;
  /** The addresses of the names that the listing defines. */
  readonly labels?: ReadonlyMap<string, number>;
}

const BRANCHES = new Set(
  spec.forms
    .filter(({ operands }) => operands.some(({ kind }) => kind === "target"))
    .flatMap(({ mnemonic, loop }) => (loop?.values ?? [""]).map((number) => `${stemOf(mnemonic)}${number}`)),
);

/** The names that IDA, Ghidra and radare2 make of an address. */
export const ADDRESS_NAME =
  /^(?:(?:loc|locret|sub|unk|off|byte|[dq]?word|lab|label|fun|fcn|dat)[_.](?:ram_)?|\.?l_|\.?l(?=\w{4}))(?:0x)?([\da-f]+)$/i;
/** A negative number, printed in 64 bits. */
const WIDE = /^0xf{8}[\da-f]{8}$/i;
/** A target that has not been wrapped to 32 bits. */
const PAST_THE_TOP = /^0x1(?=[\da-f]{8}$)/i;

function respelledToken(token: string, next: string | undefined, { labels }: Dialect): string {
  const named = ADDRESS_NAME.exec(token) ?? /^(\d[\da-f]*)h$/i.exec(token);
  const label = labels?.get(token);
  const number = named ? `0x${named[1]}` : label === undefined ? token : `0x${label.toString(16)}`;
  if ((token === "$" || token === ".") && (next === undefined || next === "+" || next === "-")) return "*";
  if (token === "[" || token === "]") return token === "[" ? "(" : ")";
  return number
    .replace(WIDE, (wide) => String(BigInt(wide) - 2n ** 64n))
    .replace(/^%(?=[a-z])/i, "")
    .replace(/^([dr]\d+)_?([hle])$/i, "$1.$2");
}

/** Writes the tokens of an instruction's operands as one text. */
export function respelled(mnemonic: string, tokens: readonly string[], dialect: Dialect): string {
  const isBranch = BRANCHES.has(mnemonic);
  const spelled = tokens.map((token, at) => {
    const isFirst = at === 0 || (at === 1 && /[<>]/.test(tokens[0] ?? ""));
    if (isBranch && isFirst && dialect.hasHexTargets && /^[\da-f]+$/i.test(token))
      return respelledToken(`0x${token}`, undefined, dialect);
    const own = respelledToken(isBranch ? token.replace(PAST_THE_TOP, "0x") : token, tokens[at + 1], dialect);
    const isNumber = /^-?[$\d]/.test(own === "-" ? `-${tokens[at + 1]}` : own);
    const beginsOperand = at === 0 || tokens[at - 1] === ",";
    return dialect.hasBareImmediates && !isBranch && beginsOperand && isNumber ? `#${own}` : own;
  });
  // Two names or numbers in a row stay two, but for a register's part, as in `D0 .L`.
  return spelled.reduce((text, each) => text + (/\w$/.test(text) && /^[\w$]/.test(each) ? " " : "") + each, "");
}
