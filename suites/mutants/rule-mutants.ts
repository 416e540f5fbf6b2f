import { answerCheck, Checker, type CheckReply, type CheckRequest } from "../../reference/rules/check.js";
import type { Clause, Link, Rule } from "../../spec/rules.js";
import type { InstructionClass, Role, Term } from "../../spec/rules-classes.js";
import { spec } from "../../spec/spec.js";
import { checkWith } from "../adapters/reference.js";
import type { Mutant } from "./mutant.js";

type Answer = (request: CheckRequest) => CheckReply;
/** Gives the clause to use instead, or none. */
type Edit = (clause: Clause, rule: Rule) => Clause | undefined;

/** The checker is built at its first use, as most mutants of a list are never run. */
function edited(edit: Edit): Answer {
  let checker: Checker | undefined;
  return (request) => {
    checker ??= new Checker(
      spec.rules.map((rule) => ({ ...rule, clauses: rule.clauses.flatMap((clause) => edit(clause, rule) ?? []) })),
    );
    return checker.answerCheck(request);
  };
}

const inRule = (id: string, edit: Edit): Answer =>
  edited((clause, rule) => (rule.id === id ? edit(clause, rule) : clause));

const rescoped =
  (shape: Clause["shape"], from: string, to: string): Edit =>
  (clause) =>
    clause.shape === shape && "scope" in clause && clause.scope === from
      ? ({ ...clause, scope: to } as Clause)
      : clause;

const unlinked =
  (link: Link): Edit =>
  (clause) => ({ ...clause, link: clause.link.filter((each) => each !== link) });

const recounted =
  (from: string, to: string): Edit =>
  (clause) =>
    "unit" in clause && clause.unit === from ? ({ ...clause, unit: to } as Clause) : clause;

/** Changes the terms of one class, or of all. */
const reclassed =
  (change: (term: Term) => Term, only?: string): Edit =>
  (clause) => {
    const changed = (each: InstructionClass) =>
      only && each.name !== only ? each : { ...each, terms: each.terms.map(change) };
    return {
      ...clause,
      ...("first" in clause && { first: changed(clause.first) }),
      ...("second" in clause && { second: changed(clause.second) }),
    };
  };

const withoutForms =
  (mnemonics: RegExp) =>
  (term: Term): Term => ({
    ...term,
    kinds: new Set([...term.kinds].filter((kind) => typeof kind === "string" || !mnemonics.test(kind.mnemonic))),
  });
const withoutState =
  (names: RegExp) =>
  (term: Term): Term => ({ ...term, state: new Set([...term.state].filter((name) => !names.test(name))) });
const withState =
  (...names: string[]) =>
  (term: Term): Term => ({ ...term, state: new Set([...term.state, ...names]) });
const withRoles =
  (...roles: Role[]) =>
  (term: Term): Term => ({ ...term, roles });

/** A checker that misreads the source. */
const misreading =
  (pattern: RegExp, replacement: string): Answer =>
  (request) =>
    answerCheck({ ...request, source: request.source.replace(pattern, replacement) });

/** `blame` is the rules and features that the first finding may name, separated by `|`. */
const NAMED: [name: string, blame: string, description: string, answer: Answer][] = [
  ["b-is-its-own-register", "B and R aliases", "B0-B7 are not seen as R8-R15", misreading(/\bb([0-3])\b/g, "m$1")],
  ["b-is-low-r", "B and R aliases", "B0-B7 are taken for R0-R7", misreading(/\bb([0-7])\b/g, "r$1")],
  ["bank-bit-dropped", "high registers", "D9 is taken for D1", misreading(/\bd9\b/g, "d1")],
  [
    "subgroups-not-exclusive",
    "G.G.4|exclusive subgroups",
    "IFT and IFF subgroups are judged as one",
    edited(rescoped("apart", "subgroup", "set")),
  ],
  ["ifa-is-exclusive", "exclusive subgroups", "IFA is taken to exclude IFT", misreading(/\bifa\b/g, "iff")],
  [
    "cof-in-each-subgroup",
    "G.G.4|exclusive subgroups",
    "each subgroup may have its own change of flow",
    edited(rescoped("apart", "set", "subgroup")),
  ],
  ["no-push-pairs", "push and pop pairs", "an even and an odd push may not share a set", edited(unlinked("unpaired"))],
  [
    "post-update-is-no-write",
    "G.G.4",
    "a post-update does not count as a write",
    edited(reclassed(withRoles("writes"), "register-write")),
  ],
  [
    "address-is-a-write",
    "G.G.4",
    "any address register counts as written",
    edited(reclassed(withRoles("addresses"), "pointer-update")),
  ],
  [
    "carry-is-exclusive",
    "G.G.4",
    "only one instruction of a set may affect C",
    edited(reclassed(withState("C"), "flag-write")),
  ],
  ["return-leaves-sp", "G.G.4", "RTS is not seen to write SP", edited(reclassed(withoutForms(/^RTS$/), "stack-write"))],
  [
    "bit-mask-takes-no-agu",
    "G.G.3",
    "a bit-mask instruction takes no AGU",
    inRule("G.G.3", reclassed(withoutForms(/^BM/), "agu")),
  ],
  [
    "bit-mask-is-no-move",
    "SR.3",
    "bit-mask instructions are not MOVE-like",
    inRule("SR.3", reclassed(withoutForms(/^BM/))),
  ],
  ["pop-is-no-move", "A.2", "PUSH and POP are not MOVE-like", inRule("A.2", reclassed(withoutForms(/^(PUSH|POP)/)))],
  [
    "cycles-as-sets",
    "cycles of a grouped instruction|across a change of flow",
    "a slow instruction in the same set gives no distance",
    edited(recounted("cycles", "sets")),
  ],
  [
    "sets-as-cycles",
    "L.D.7|cycles of a grouped instruction",
    "a slow instruction counts as a set between",
    edited(recounted("sets", "cycles")),
  ],
  ["any-pointer-stalls", "A.2", "a move into one pointer stalls them all", inRule("A.2", unlinked("same"))],
  ["offsets-do-not-stall", "A.2", "N0-N3 need no time after a move", inRule("A.2", reclassed(withoutState(/^n/)))],
  [
    "mctl-stalls-plain-pointers",
    "A.1|A.1a",
    "(Rn) and R8-R15 wait for MCTL too",
    edited(reclassed(withRoles("modifies", "addresses"), "modified-pointer")),
  ],
  ["loops-unseen", "L.L.1|L.L.3", "LOOPSTART and LOOPEND are ignored", misreading(/loop(start|end)\d/g, "")],
  ["stack-ignores-exp", "SR.2|D.2", "the use of SP does not depend on SR", edited(reclassed(withoutState(/^EXP$/)))],
  ["clr-is-sub", "SR.2a", "CLR depends on SR as SUB does", misreading(/\bclr (d\d+)/g, "sub d0,d1,$1")],
  ["osp-is-sp", "D.6", "OSP is barred from the slot of a return", edited(reclassed(withState("osp"), "sp-use"))],
  [
    "dosetup-reads-no-pc",
    "D.4",
    "DOSETUPn is not seen to read PC",
    edited(reclassed(withoutForms(/^DOSETUP/), "pc-read")),
  ],
  ["di-allowed-in-slot", "D.1", "DI may stand in a delay slot", inRule("D.1", reclassed(withoutForms(/^DI$/)))],
  [
    "loop-cof-is-no-cof",
    "L.L.1|D.1",
    "BREAK, CONT and SKIPLS are no changes of flow",
    edited(reclassed(withoutForms(/^(BREAK|CONT|SKIPLS)/), "disruptive")),
  ],
  [
    "no-nested-exit",
    "L.C.1|nested loops",
    "a nested loop may not exit to the end of the one around it",
    edited(unlinked("not-nested")),
  ],
  ["break-leaves-all-loops", "L.C.7", "BREAK may not go into an enveloping loop", edited(unlinked("own-loop"))],
  ["any-counter", "L.D.3", "a write of any loop's counter delays a short loop", edited(unlinked("loop"))],
  [
    "stops-at-jumps",
    "across a change of flow|rules at run time",
    "distances are not counted across a change of flow",
    edited(rescoped("distance", "path", "")),
  ],
  ["never-runs", "rules at run time", "code to run is only read", ({ source }) => answerCheck({ source })],
  [
    "always-line-one",
    "G.G.4",
    "every violation is put on the first line",
    (request) => ({ violations: answerCheck(request).violations.map(({ rule }) => ({ rule, line: 1 })) }),
  ],
];

/** A clause that reaches one set or cycle further or less far, or allows one more or one fewer. */
function shifted(clause: Clause, by: number): Clause | undefined {
  if (clause.shape === "limit" && clause.count + by === 0) return undefined;
  if ("count" in clause) return { ...clause, count: clause.count + by };
  if (!("at" in clause) || (clause.from === 0 && clause.to === 0)) return undefined;
  return clause.to > 0 ? { ...clause, to: clause.to + by } : { ...clause, from: clause.from - by };
}

function mechanical(rule: Rule): Mutant[] {
  const { id, clauses } = rule;
  const stem = id.toLowerCase().replaceAll("?", "x").replace(/[ +]+/g, "-");
  const made = (name: string, description: string, edit: Edit): Mutant => ({
    name: `${stem}-${name}`,
    description,
    op: "check",
    needs: `rule ${id}`,
    build: () => ({ check: checkWith(inRule(id, edit)) }),
  });
  // Limits on one class back each other up, as the encoder backs up the limit on words. They move together.
  const together = (a: Clause, b: Clause) =>
    a === b || (a.shape === "limit" && b.shape === "limit" && a.second === b.second);
  const distinct = clauses.filter((clause, index) => clauses.findIndex((each) => together(each, clause)) === index);
  const shifts = distinct.flatMap((clause, index) =>
    [1, -1].flatMap((by) => {
      const name = `${distinct.length > 1 ? `${index + 1}-` : ""}${by > 0 ? "plus" : "minus"}-one`;
      const what = clause.shape === "limit" ? "limit" : "distance";
      const edit: Edit = (each) =>
        together(each, clause) ? shifted(each, by) : each.shape === "encoding" ? undefined : each;
      return shifted(clause, by) ? made(name, `${id} has a ${what} one too ${by > 0 ? "large" : "small"}`, edit) : [];
    }),
  );
  return clauses.length > 0 ? [made("dropped", `${id} is not checked`, () => undefined), ...shifts] : [];
}

export const RULE_MUTANTS: readonly Mutant[] = [
  ...NAMED.map(
    ([name, blame, description, answer]): Mutant => ({
      name,
      description: description.charAt(0).toUpperCase() + description.slice(1),
      op: "check",
      blame: new RegExp(`^(rule )?(${blame.replace(/[.?+]/g, "\\$&")})$`),
      build: () => ({ check: checkWith(answer) }),
    }),
  ),
  ...spec.rules.flatMap(mechanical),
];
