import { z } from "zod";
import { citation, standingOf, type Witness } from "./evidence.js";
import type { Form, Trait } from "./form.js";
import { selects } from "./points.js";
import type { RegisterSpec, StatusBit } from "./registers.js";
import { cell, readTable } from "./table.js";

/** How far a part of a rule can be trusted. */
export const Trust = {
  /** Only deduced: a warning, and its cases are doubtful. */
  inferred: 0,
  /** A source shows it, but its extent is deduced: an error, and its cases are doubtful. */
  shown: 1,
  read: 2,
} as const;
export type Trust = (typeof Trust)[keyof typeof Trust];

export function trustOf(evidence: readonly Witness[]): Trust {
  if (standingOf(evidence) !== "firm") return Trust.inferred;
  return evidence.includes("inferred") ? Trust.shown : Trust.read;
}

export const leastTrust = (...trusts: Trust[]): Trust => Math.min(...trusts) as Trust;

/** The ways in which an instruction can use a register or a status bit. */
const ROLES = [
  /** A whole register or memory, as data. */
  ...["reads", "writes"],
  /** A register that forms an address, is post-updated, or picks its arithmetic by MCTL. */
  ...["addresses", "updates", "modifies"],
  /** A status bit that it depends on, may change, is under the IFc of, or has in its mask. */
  ...["tests", "affects", "obeys", "masks"],
] as const;
export type Role = (typeof ROLES)[number];

/** What a set can hold besides the core's instructions. An ISAP instruction is text in braces, and its opcode only bits. */
const EXTRAS = ["ISAP", "ISAP-OPCODE", "LPMARKA", "LPMARKB"] as const;
export type Kind = Form | (typeof EXTRAS)[number];

/** One way to belong to a class: to be of a kind, and to use some of `state` in one of `roles`, if there are any. */
export interface Term {
  readonly kinds: ReadonlySet<Kind>;
  readonly roles: readonly Role[];
  readonly state: ReadonlySet<string>;
  readonly trust: Trust;
}

/** Instructions that a rule treats alike. */
export interface InstructionClass {
  readonly name: string;
  readonly terms: readonly Term[];
}

interface Tables {
  readonly forms: readonly Form[];
  readonly registers: readonly RegisterSpec[];
  readonly statusBits: ReadonlyMap<string, StatusBit>;
}

/** The state that a name stands for: itself, a numbered family such as `r*`, or the bits of `sr.*`. */
function stateNamed(name: string, { registers, statusBits }: Tables): string[] {
  const bits = [...statusBits.values()];
  if (name.endsWith(".*")) return bits.filter(({ register }) => `${register}.*` === name).map((bit) => bit.name);
  const all = ["sp", "osp", "memory", ...[...registers, ...bits].map((each) => each.name)];
  return all.filter((each) => each === name || each.replace(/\d+$/, "*") === name);
}

/** A row's selectors are those of points.csv, a `+trait`, one of `EXTRAS`, or a class from a row above. */
export function loadClasses(directory: string, tables: Tables): Map<string, InstructionClass> {
  const rows = readTable(directory, "rule-classes.csv", {
    class: cell.required,
    instructions: cell.phrases,
    except: cell.phrases,
    role: cell.list(z.enum(ROLES)),
    state: cell.list(cell.text),
    ...citation,
  });
  const classes = new Map<string, { name: string; terms: Term[] }>();
  for (const row of rows) {
    const kindsOf = (column: "instructions" | "except", selector: string): Kind[] => {
      const named = (form: Form) =>
        selects(selector, form) || (selector.startsWith("+") && form.traits.has(selector.slice(1) as Trait));
      const kinds = [...tables.forms.filter(named), ...EXTRAS.filter((extra) => extra === selector)];
      return kinds.length > 0 ? kinds : row.fail(column, `${selector} names no form, and no class above`);
    };
    const state = row.state.flatMap((name) => {
      const named = stateNamed(name, tables);
      return named.length > 0 ? named : row.fail("state", `${name} names no register or status bit`);
    });
    if ((state.length === 0) !== (row.role.length === 0)) row.fail("state", "a role and its state go together");
    const excepted = new Set(row.except.flatMap((selector) => kindsOf("except", selector)));
    const own = { roles: row.role, state: new Set(state), trust: trustOf(row.evidence) };
    const terms = row.instructions
      .flatMap((name): readonly Term[] => {
        return classes.get(name)?.terms ?? [{ ...own, roles: [], kinds: new Set(kindsOf("instructions", name)) }];
      })
      .map((term) => {
        if (term.roles.length > 0 && own.roles.length > 0) row.fail("role", "a class in this row has a role already");
        const kinds = new Set([...term.kinds].filter((kind) => !excepted.has(kind)));
        return { ...(own.roles.length > 0 ? own : term), kinds, trust: leastTrust(term.trust, own.trust) };
      });
    classes.set(row.class, { name: row.class, terms: [...(classes.get(row.class)?.terms ?? []), ...terms] });
  }
  return classes;
}
