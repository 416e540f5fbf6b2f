import { interned } from "../../spec/table.js";

/** Registers in a bank: D0-D7, D8-D15, R0-R7 or R8-R15. */
export const BANK_SIZE = 8;

const NINE = "9".charCodeAt(0);

/** Names are few and asked about often. Only those that fit a form come here, so the table stays small. */
export function remembered<T>(compute: (name: string) => T): (name: string) => T {
  const known = new Map<string, { readonly answer: T }>();
  return (name) => {
    let entry = known.get(name);
    if (!entry) {
      entry = { answer: compute(name) };
      known.set(name, entry);
    }
    return entry.answer;
  };
}

/** The same register, part or group in the high bank, if it has one. */
export const highName = remembered((name) =>
  /^[dr]\d/.test(name) ? interned(name.replace(/\d/g, (digit) => String(Number(digit) + BANK_SIZE))) : undefined,
);

export const isHighName = remembered((name) => /^[dr](8|9|1\d)/.test(name));

/** Spells B0-B7 as R8-R15, which they are (7-5). */
export const withoutBaseNames = (name: string): string =>
  name.charAt(0) === "b" ? `r${Number(name.charAt(1)) + BANK_SIZE}` : name;

/** The whole registers behind an operand's name: `d0.e:d1.e` gives `d0` and `d1`, and `b0` gives `r8`. */
export const registersIn = remembered((name): readonly string[] =>
  name.split(":").map((member) => interned(withoutBaseNames(member.replace(/\..$/, "")))),
);

/** `h`, `l` or `e` for a part of a register, and otherwise nothing. */
export const partOf = (name: string): string | undefined =>
  name.length > 2 && name[name.length - 2] === "." ? name[name.length - 1] : undefined;

export const isDataRegister = (name: string): boolean => name[0] === "d";
/** Whether a whole register is one of D, L, R, N and M. Only their names have a digit in the second place. */
export const isGeneral = (name: string): boolean => name.charCodeAt(1) <= NINE;
export const isTag = (name: string): boolean => name[0] === "l" && isGeneral(name);

/** The limit tag of a data register. */
export const tagOf = remembered((dataRegister) => interned(`l${dataRegister.slice(1)}`));

/** The number of R0-R7, the pointers that MCTL governs, or else -1. */
export const modifiedPointer = remembered((name) => (/^r[0-7]$/.test(name) ? Number(name.charAt(1)) : -1));
