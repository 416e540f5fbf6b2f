import type { Condition } from "../../spec/prefixes.js";
import type { Clause, ClauseOf, LandmarkName, Rule } from "../../spec/rules.js";
import type { InstructionClass, Kind, Term, Trust } from "../../spec/rules-classes.js";
import { isInstruction, maskedBits, type Subject, type Uses, usesOf, usesWhenSkipped } from "./uses.js";

/** A clause with its rule. */
export type Check<Shape extends Clause["shape"] = Clause["shape"]> = ClauseOf<Shape> & { readonly rule: Rule };

/** How an instruction belongs to a class. */
export interface Match {
  /** The registers or bits through which it does, once for each use. */
  readonly state: readonly string[];
  readonly trust: Trust;
}

/** What the rules need to know of an instruction. */
export interface Profile {
  readonly classes: ReadonlyMap<InstructionClass, Match>;
  /** The checks that can blame it for what it is grouped with, and for what came before it. */
  readonly grouped: readonly Check<"apart">[];
  readonly following: readonly Check<"distance" | "slot">[];
}

/** The terms and checks that can concern a form, whatever its operands. */
interface Candidates {
  readonly terms: readonly { readonly owner: InstructionClass; readonly term: Term }[];
  readonly grouped: Profile["grouped"];
  readonly following: Profile["following"];
  readonly profiles: Map<string, Profile>;
}

/** A fuzzer tries every combination of registers, and the cache must not grow with it. */
const PROFILES_PER_FORM = 24;

/** All that a profile depends on, besides the form. */
function keyOf(subject: Subject, condition: Condition): string {
  if (!isInstruction(subject)) return subject.mnemonic ?? "";
  let key = `${condition === "always" ? "" : "?"}${subject.loop ?? ""}`;
  for (const operand of subject.operands) {
    if (operand.kind === "register") key += `,${operand.name}`;
    else if (operand.kind === "memory") key += `,${operand.base}${operand.update}${operand.index}`;
  }
  return subject.form.group === "bit-mask" ? key + maskedBits(subject) : key;
}

/** Rules, indexed for checking. */
export class Rulebook {
  readonly limits: readonly Check<"limit">[];
  /** How many sets apart two things can be, and still concern each other. */
  readonly reach: number;

  private readonly checks: readonly Check[];
  private readonly restated: ReadonlySet<string>;
  private readonly placed = new Map<LandmarkName, Check<"position" | "target">[]>();
  private readonly candidates = new Map<Kind, Candidates>();

  constructor(rules: readonly Rule[]) {
    this.checks = rules.flatMap((rule) => rule.clauses.map((clause) => ({ ...clause, rule })));
    this.restated = new Set(rules.flatMap(({ restates }) => restates));
    this.limits = this.shaped("limit");
    const positions = this.shaped("position", "target");
    for (const check of positions) this.placed.set(check.at, [...this.at(check.at), check]);
    const offsets = positions.flatMap(({ from, to }) => [-from, to]);
    this.reach = Math.max(1, ...offsets, ...this.shaped("distance").map(({ count }) => count));
  }

  shaped<Shape extends Clause["shape"]>(...shapes: Shape[]): Check<Shape>[] {
    return this.checks.filter((check): check is Check<Shape> => shapes.includes(check.shape as Shape));
  }

  at(landmark: LandmarkName): readonly Check<"position" | "target">[] {
    return this.placed.get(landmark) ?? [];
  }

  /** Of a rule and its LPMARK form, one is for loops known by their marks, and the other for those with directives. */
  suits({ id, restates }: Rule, marked: boolean): boolean {
    return marked ? !this.restated.has(id) : restates.length === 0;
  }

  profileOf(subject: Subject, condition: Condition): Profile {
    const candidates = this.candidatesFor(subject.form);
    const key = keyOf(subject, condition);
    let profile = candidates.profiles.get(key);
    if (!profile) {
      profile = classify(usesOf(subject, condition), candidates);
      if (candidates.profiles.size < PROFILES_PER_FORM) candidates.profiles.set(key, profile);
    }
    return profile;
  }

  /** The profile of an instruction in a run, at a time when its condition fails. */
  skippedProfileOf(subject: Subject, condition: Condition): Profile {
    const candidates = this.candidatesFor(subject.form);
    const terms = candidates.terms.filter(({ term }) => term.roles.length > 0);
    return classify(usesWhenSkipped(usesOf(subject, condition)), { ...candidates, terms });
  }

  private candidatesFor(kind: Kind): Candidates {
    return this.candidates.get(kind) ?? this.gather(kind);
  }

  private gather(kind: Kind): Candidates {
    const classes = this.checks.flatMap((check) => [
      ...("first" in check ? [check.first] : []),
      ...("second" in check ? [check.second] : []),
    ]);
    const terms = [...new Set(classes)].flatMap((each) =>
      each.terms.filter(({ kinds }) => kinds.has(kind)).map((term) => ({ owner: each, term })),
    );
    const blames = ({ second }: { second: InstructionClass }) => terms.some(({ owner }) => owner === second);
    const grouped = this.shaped("apart").filter(blames);
    const candidates = {
      terms,
      grouped,
      following: this.shaped("distance", "slot").filter(blames),
      profiles: new Map(),
    };
    this.candidates.set(kind, candidates);
    return candidates;
  }
}

const NO_STATE: readonly string[] = [];

function stateOf(uses: Uses, term: Term): readonly string[] {
  let state = NO_STATE;
  for (const role of term.roles)
    for (const name of uses[role] ?? NO_STATE)
      if (term.state.has(name)) state = state === NO_STATE ? [name] : [...state, name];
  return state;
}

function classify(uses: Uses, { terms, grouped, following }: Candidates): Profile {
  const classes = new Map<InstructionClass, Match>();
  for (const { owner, term } of terms) {
    const state = stateOf(uses, term);
    if (term.roles.length > 0 && state.length === 0) continue;
    const known = classes.get(owner);
    if (!known || term.trust > known.trust) classes.set(owner, { state, trust: term.trust });
    else if (term.trust === known.trust) classes.set(owner, { state: [...known.state, ...state], trust: known.trust });
  }
  const blames = ({ second }: { second: InstructionClass }) => classes.has(second);
  return { classes, grouped: grouped.filter(blames), following: following.filter(blames) };
}
