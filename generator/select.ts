import { type Glob, globOf } from "../support/glob.js";
import { InputError, suggestion } from "../support/input.js";
import { type Case, type CaseGroup, SUITES, type Suite } from "./contract/case.js";
import { encodingGroups } from "./encoding/index.js";
import { eonceGroups } from "./eonce/index.js";
import { aliasesOf, hasFeature, isFeature, isSubjectAndFeature, spells } from "./features.js";
import { interruptGroups } from "./interrupts/index.js";
import { programGroups } from "./programs/index.js";
import { ruleGroups } from "./rules/index.js";
import { semanticsGroups } from "./semantics/index.js";
import { sequenceGroups } from "./sequences/index.js";

const GROUPS: Readonly<Record<Suite, () => CaseGroup[]>> = {
  encoding: encodingGroups,
  semantics: semanticsGroups,
  programs: programGroups,
  sequences: sequenceGroups,
  interrupts: interruptGroups,
  eonce: eonceGroups,
  rules: ruleGroups,
};

export interface Selection {
  /** All, if not given. */
  readonly suites?: readonly string[];
  /** Globs. A case is taken if one matches its id, its group's id, its subject, its form, an alias in it, or a feature. */
  readonly filter?: readonly string[];
}

export function suitesOf({ suites = SUITES }: Selection): Suite[] {
  const names = suites.map((name) => name.trim().toLowerCase());
  const wrong = names.find((name) => !SUITES.some((suite) => suite === name));
  if (wrong !== undefined)
    throw new InputError(
      `no suite is named "${wrong}".${suggestion(wrong, SUITES)} The suites are ${SUITES.join(", ")}.`,
    );
  return SUITES.filter((suite) => names.includes(suite));
}

/** Besides its id, a group answers to its id without the suite, and to the folder that holds it. */
function namesOf({ id, suite, subject, title }: CaseGroup): string[] {
  const local = id.slice(suite.length + 1);
  return [subject, title, id, local, id.split("/").slice(0, 2).join("/"), local.split("/")[0] ?? local];
}

const takesWhole = (glob: Glob, group: CaseGroup): boolean => namesOf(group).some((name) => glob.matches(name));

/** A way to pick single cases, and the groups in which it may find any. */
interface Sieve {
  reaches(group: CaseGroup): boolean;
  takes(testCase: Case): boolean;
}

/** A group, or a part of one. Whoever has the whole group's cases at hand can pick from those. */
export interface SelectedGroup extends CaseGroup {
  readonly partOf?: { readonly whole: CaseGroup; takes(testCase: Case): boolean };
}

function narrowed(whole: CaseGroup, sieves: readonly Sieve[]): SelectedGroup {
  const takes = (testCase: Case): boolean => sieves.some((sieve) => sieve.takes(testCase));
  return {
    ...whole,
    partOf: { whole, takes },
    *cases(seed) {
      for (const testCase of whole.cases(seed)) if (takes(testCase)) yield testCase;
    },
  };
}

function refusal({ text }: Glob, groups: readonly CaseGroup[], features: Iterable<string>): InputError {
  const names = text.includes("/")
    ? groups.flatMap((group) => namesOf(group).slice(2))
    : [
        ...groups.map(({ subject }) => subject),
        ...[...features].filter((name) => text.includes(" ") || !name.includes(" ")),
      ];
  return new InputError(
    `the filter "${text}" matches nothing.${suggestion(text.replace(/\/?\*|\?/g, ""), names)}${text.includes(",") ? " For several, repeat --filter." : ""}`,
  );
}

/** Looking at single cases means making them all, so each sieve is used only where no quicker one will do. */
function sievesFor(glob: Glob, groups: readonly CaseGroup[]): Sieve[] {
  const aliases = aliasesOf(glob);
  const byAlias: Sieve = {
    reaches: ({ subject }) => aliases.some((alias) => alias.subject === subject),
    takes: (testCase) => spells(testCase, aliases),
  };
  const byId: Sieve = {
    reaches: ({ id }) => /^[^ ]*[/-][^ ]*$/.test(glob.text) && glob.mayMatchUnder(`${id}/`),
    takes: ({ id }) => glob.matches(id),
  };
  const byFeature: Sieve = { reaches: () => true, takes: (testCase) => hasFeature(testCase, glob) };
  if (groups.some((group) => takesWhole(glob, group) || byAlias.reaches(group)))
    return isSubjectAndFeature(glob, groups) ? [byFeature] : [byAlias];
  if (groups.some(byId.reaches)) return [byId];
  const seen = new Set<string>();
  if (isFeature(glob, groups, seen)) return [byFeature];
  throw refusal(glob, groups, seen);
}

/** The groups that a selection takes, some of them cut down to the cases that it names. Those may then be empty. */
export function selectGroups(selection: Selection = {}): SelectedGroup[] {
  const groups = suitesOf(selection).flatMap((suite) => GROUPS[suite]());
  const globs = (selection.filter ?? []).map(globOf);
  if (globs.length === 0) return groups;
  const sieves = globs.flatMap((glob) => sievesFor(glob, groups));
  return groups.flatMap((group) => {
    if (globs.some((glob) => takesWhole(glob, group))) return [group];
    const own = sieves.filter((sieve) => sieve.reaches(group));
    return own.length > 0 ? [narrowed(group, own)] : [];
  });
}

/** Whether a saved case is one that some globs take. */
export function isTaken(testCase: Case, globs: readonly Glob[]): boolean {
  const { id, subject, form = id } = testCase;
  const names = [id, id.slice(0, id.lastIndexOf("/")), subject, form];
  const takes = (glob: Glob): boolean =>
    names.some((name) => glob.matches(name)) || hasFeature(testCase, glob) || spells(testCase, aliasesOf(glob));
  return globs.length === 0 || globs.some(takes);
}
