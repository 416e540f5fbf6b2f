import { spec } from "../spec/spec.js";
import type { Glob } from "../support/glob.js";
import type { Case, CaseGroup } from "./contract/case.js";
import { goalsOf } from "./coverage/goals.js";
import { DEFAULT_SEED } from "./drafting/random.js";

// A filter can name what single cases have, and no group: a feature, or an alias in their source.

export const hasFeature = ({ features }: Case, glob: Glob): boolean => features.some((name) => glob.matches(name));

/** Those that follow from the forms. They are known without making a case. */
const formFeatures = (): string[] => [
  ...new Set(spec.forms.flatMap((form) => goalsOf(form).flatMap(({ feature }) => feature ?? []))),
];

/** Whether some case has the feature. It adds the features that it passes to `seen`, which are all if it finds none. */
export function isFeature(glob: Glob, groups: readonly CaseGroup[], seen: Set<string>): boolean {
  for (const name of formFeatures()) seen.add(name);
  if ([...seen].some((name) => glob.matches(name))) return true;
  // A mistyped mnemonic must not cost the making of all cases. The only other features of one word are named for their suites.
  const likely = glob.text.includes(" ") ? groups : groups.filter(({ suite }) => glob.matches(suite));
  // The largest suite has few features but those of the forms.
  const isLast = ({ suite }: CaseGroup): number => Number(suite === "semantics");
  for (const group of likely.toSorted((a, b) => isLast(a) - isLast(b))) {
    for (const testCase of group.cases(DEFAULT_SEED)) {
      if (hasFeature(testCase, glob)) return true;
      for (const name of testCase.features) seen.add(name);
    }
  }
  return false;
}

/** The subject of a few groups is a feature of cases in many others too, as `high registers` is. */
export function isSubjectAndFeature(glob: Glob, groups: readonly CaseGroup[]): boolean {
  const group =
    glob.text.includes(" ") && groups.find(({ subject }) => subject.toLowerCase() === glob.text.toLowerCase());
  const [first] = group ? group.cases(DEFAULT_SEED) : [];
  return first !== undefined && hasFeature(first, glob);
}

/** The aliases that a glob names, each with the instruction under whose subject its cases run. */
export const aliasesOf = (glob: Glob): { readonly mnemonic: string; readonly subject: string }[] =>
  spec.aliases
    .filter(({ mnemonic, name }) => glob.matches(mnemonic) || glob.matches(name))
    .map(({ mnemonic, form }) => ({ mnemonic: mnemonic.toLowerCase(), subject: form.mnemonic }));

export const spells = ({ subject, source }: Case, aliases: ReturnType<typeof aliasesOf>): boolean =>
  aliases.some((alias) => alias.subject === subject && source.toLowerCase().split(/\s+/).includes(alias.mnemonic));
