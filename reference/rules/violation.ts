import { Trust } from "../../spec/rules-classes.js";
import { printInstruction } from "../syntax/print.js";
import type { Item, Place } from "./item.js";
import type { Check } from "./rulebook.js";
import { isInstruction } from "./uses.js";

/** An instruction or a directive, and where it stands. */
export interface Located extends Place {
  /** With its condition. */
  readonly text: string;
  /** In a source, the column after its last character. */
  readonly endColumn: number;
}

/** A broken rule. Its place and `text` are those of the instruction at fault. */
export interface Violation extends Located {
  readonly rule: string;
  /** A warning rests on an inferred rule, or on instructions that may never run together. */
  readonly severity: "error" | "warning";
  /** The instruction that it clashes with. */
  readonly other?: Located;
  readonly message: string;
  readonly fix: string;
  readonly page: string;
}

export const isError = ({ severity }: Violation): boolean => severity === "error";

/** What can get the blame: an item, or a directive by its place. */
type Culprit = Item | { readonly place: Place };

function ownText(culprit: Culprit): string {
  if (!("subject" in culprit)) return culprit.place.text ?? "";
  const { subject, place } = culprit;
  return place.text ?? (isInstruction(subject) ? printInstruction(subject) : subject.form.toLowerCase());
}

const textOf = (culprit: Culprit): string =>
  "subject" in culprit && culprit.condition !== "always"
    ? `${culprit.condition} ${ownText(culprit)}`
    : ownText(culprit);

const located = (culprit: Culprit): Located => ({
  ...culprit.place,
  text: textOf(culprit),
  endColumn: culprit.place.column + ownText(culprit).length,
});

export const quote = (culprit: Culprit): string => `\`${textOf(culprit)}\``;

export const amount = (count: number, plural: string): string =>
  `${count} ${count === 1 ? plural.slice(0, -1) : plural}`;

/** Collects violations, one for each rule and culprit however often the code runs. */
export class Findings {
  private readonly found = new Map<Culprit, Map<string, Violation>>();

  /** `explain` is called only for a violation that is new, or graver than the one known. */
  add({ rule }: Check, trust: Trust, culprit: Culprit, explain: () => [message: string, fix: string], other?: Culprit) {
    const severity = trust === Trust.inferred ? "warning" : "error";
    const own = this.found.get(culprit) ?? new Map<string, Violation>();
    const known = own.get(rule.id);
    if (known && (isError(known) || severity === "warning")) return;
    const [message, fix] = explain();
    const violation = { rule: rule.id, severity, ...located(culprit), message, fix, page: rule.page } as const;
    this.found.set(culprit, own.set(rule.id, other ? { ...violation, other: located(other) } : violation));
  }

  hasError(culprit: Culprit): boolean {
    return [...(this.found.get(culprit)?.values() ?? [])].some(isError);
  }

  /** By file, and in the order of the text or of memory. */
  list(): Violation[] {
    if (this.found.size === 0) return [];
    const order = (a: Violation, b: Violation) =>
      (a.file ?? "").localeCompare(b.file ?? "") ||
      a.line - b.line ||
      a.column - b.column ||
      (a.address ?? 0) - (b.address ?? 0);
    return [...this.found.values()].flatMap((own) => [...own.values()]).sort(order);
  }
}
