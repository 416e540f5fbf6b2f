import type { Measure } from "../../spec/rules.js";
import { leastTrust } from "../../spec/rules-classes.js";
import { spec } from "../../spec/spec.js";
import { NOP, usesHighBank } from "../encoding/instruction.js";
import { serialLayout } from "../encoding/layout.js";
import { AGU_UNITS } from "../encoding/units.js";
import { actsWhen, has, type Item } from "./item.js";
import type { Check, Match, Rulebook } from "./rulebook.js";
import { isInstruction } from "./uses.js";
import { type Findings, quote } from "./violation.js";

const { oneWord, twoWord, isap } = spec.prefixes;

/** No limit counts the words of a loop mark, so what is no instruction is an ISAP's. */
const wordsOf = ({ subject }: Item): number => (isInstruction(subject) ? subject.form : isap).pattern.words;

/** The words that a set's prefix adds (5-11). Where only NOPs call for one, a NOP is the prefix (7-61). */
function prefixWords(items: readonly Item[]): number {
  const members = items.flatMap(({ subject, condition }) =>
    isInstruction(subject) && subject.form !== NOP.form ? [{ instruction: subject, condition }] : [],
  );
  if (members.some(({ instruction }) => usesHighBank(instruction))) return twoWord.pattern.words;
  if (items.some(({ subject }) => subject.form === "ISAP" || subject.form === "ISAP-OPCODE"))
    return oneWord.pattern.words;
  const plain = items.every(({ subject, condition }) => isInstruction(subject) && condition === "always");
  return members.length === 0 || (plain && serialLayout(members)) ? 0 : oneWord.pattern.words;
}

/** What each measure is called, and what it counts of an item: a register or a condition each on its own, or else `""`. */
const MEASURES: Record<Measure, [noun: string, count: (item: Item, match: Match) => number | Iterable<string>]> = {
  instructions: ["instructions", () => 1],
  "long-instructions": ["instructions with extension words", (item) => Number(wordsOf(item) > 1)],
  units: ["units", (item) => (has(item, "both-agu") ? AGU_UNITS : 1)],
  words: ["words", wordsOf],
  "extension-words": ["extension words", (item) => wordsOf(item) - 1],
  subgroups: ["subgroups", () => 0],
  readers: ["instructions that read", (_, { state }) => new Set(state)],
  operands: ["uses of", (_, { state }) => state],
};

/** The first item that takes a group over a limit, and the register concerned if the count is by register. */
function overLimit(check: Check<"limit">, items: readonly Item[]): [Item, string?] | undefined {
  let total = 0;
  let names: string[] | undefined;
  for (const item of items) {
    const match = item.profile.classes.get(check.second);
    if (!match) continue;
    if (check.unit === "subgroups") {
      names ??= [];
      if (!names.includes(item.condition)) total = names.push(item.condition);
    }
    const counted = MEASURES[check.unit][1](item, match);
    if (typeof counted === "number") total += counted;
    else {
      names ??= [];
      for (const name of counted) {
        names.push(name);
        if (names.length > check.count && names.filter((each) => each === name).length > check.count)
          return [item, name];
      }
    }
    if (total > check.count) return [item];
  }
  const mayOverflow = check.unit === "words" && total + twoWord.pattern.words > check.count;
  return mayOverflow && total + prefixWords(items) > check.count ? [items.at(-1)!] : undefined;
}

/** The parts of a set that each scope judges on their own. */
function groupsOf(items: readonly Item[]): Record<Check<"limit">["scope"], (readonly Item[])[]> {
  const whole = [items];
  if (items.every(({ condition }) => condition === "always")) return { set: whole, subgroup: whole, half: [] };
  const conditions = new Set(
    items.filter(({ subject }) => isInstruction(subject) && subject.form !== NOP.form).map((item) => item.condition),
  );
  return {
    set: whole,
    subgroup: [true, false].map((t) => items.filter((item) => actsWhen(item, t))),
    half: conditions.size > 1 ? [...conditions].map((each) => items.filter((item) => item.condition === each)) : [],
  };
}

function checkLimits(book: Rulebook, items: readonly Item[], findings: Findings): void {
  const groups = groupsOf(items);
  let broken: Check["rule"] | undefined;
  for (const check of book.limits) {
    for (const group of groups[check.scope]) {
      const over = check.rule === broken ? undefined : overLimit(check, group);
      if (!over) continue;
      broken = check.rule;
      const [item, register] = over;
      const kind =
        ["instructions", "units"].includes(check.unit) && check.second.name !== "instruction"
          ? check.second.name.toUpperCase()
          : "";
      const what = [check.count, kind, MEASURES[check.unit][0], register].filter(Boolean).join(" ");
      findings.add(check, check.trust, item, () => [
        `${quote(item)} takes its ${check.scope === "half" ? "subgroup" : "set"} over the limit of ${what}`,
        "move an instruction to another set",
      ]);
    }
  }
}

/** Two pushes, or two pops, of an even and an odd register move the stack pointer once (7-10). */
function isStackPair({ subject: a }: Item, { subject: b }: Item): boolean {
  if (!isInstruction(a) || !isInstruction(b)) return false;
  return a.form.group === "stack" && a.form.mnemonic === b.form.mnemonic && a.form !== b.form;
}

/** Whether two items meet a clause on pairs, and if so through which register or bit. */
export function clashOf(
  check: Check<"apart" | "distance" | "slot">,
  first: Item,
  second: Item,
): { shared: string; trust: Match["trust"] } | undefined {
  const a = first.profile.classes.get(check.first);
  const b = a && second.profile.classes.get(check.second);
  if (!a || !b) return undefined;
  const shared = check.link.includes("same") ? a.state.find((name) => b.state.includes(name)) : "";
  if (shared === undefined || (check.link.includes("unpaired") && isStackPair(first, second))) return undefined;
  return { shared, trust: leastTrust(check.trust, a.trust, b.trust) };
}

const actTogether = (a: Item, b: Item): boolean =>
  (actsWhen(a, true) && actsWhen(b, true)) || (actsWhen(a, false) && actsWhen(b, false));

function checkPair(check: Check<"apart">, a: Item, b: Item, items: readonly Item[], findings: Findings): void {
  if ((a === b) !== (check.scope === "instruction")) return;
  const clash = clashOf(check, a, b);
  if (!clash || (check.scope === "subgroup" && !actTogether(a, b))) return;
  if (a === b) {
    findings.add(check, clash.trust, a, () => [`${quote(a)} writes ${clash.shared} twice`, "drop the post-update"]);
    return;
  }
  const [earlier, later] = items.indexOf(a) < items.indexOf(b) ? [a, b] : [b, a];
  const why = clash.shared && `, as both use ${clash.shared}`;
  const message = () => `${quote(later)} cannot share a set with ${quote(earlier)}${why}`;
  findings.add(check, clash.trust, later, () => [message(), "move one of them to another set"], earlier);
}

/** Checks the rules that concern one set. */
export function checkGrouping(book: Rulebook, items: readonly Item[], findings: Findings): void {
  if (items.length > 1) checkLimits(book, items, findings);
  for (const second of items) {
    for (const check of second.profile.grouped)
      for (const first of items) checkPair(check, first, second, items, findings);
  }
}

/** Checks the order of a set's subgroups, which only its source has. */
export function checkOrder(checks: readonly Check<"ifa-last">[], items: readonly Item[], findings: Findings): void {
  for (const check of checks) {
    const own = items.filter(({ profile }) => profile.classes.has(check.second));
    const always = own.findIndex(({ condition }) => condition === "always");
    const late = always < 0 ? undefined : own.slice(always).find(({ condition }) => condition !== "always");
    if (!late) continue;
    const explain = (): [string, string] => [
      `${quote(late)} comes after the unconditional ${quote(own[always]!)}`,
      "put the unconditional instructions last, after IFA",
    ];
    findings.add(check, check.trust, late, explain, own[always]);
  }
}
