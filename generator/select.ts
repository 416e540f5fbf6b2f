import { type Glob, globOf } from "../support/glob.js";
import { InputError, suggestion } from "../support/input.js";
import { type Case, type CaseGroup, SUITES, type Suite } from "./contract/case.js";
import { encodingGroups } from "./encoding/index.js";
import { eonceGroups } from "./eonce/index.js";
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
  /** Globs. A case is taken if one matches its id, its group's id, its instruction, rule or feature, or its form. */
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

function narrowed(group: CaseGroup, globs: readonly Glob[]): CaseGroup {
  return {
    ...group,
    *cases(seed) {
      for (const testCase of group.cases(seed)) if (globs.some((glob) => glob.matches(testCase.id))) yield testCase;
    },
  };
}

/** The groups that a selection takes, some of them cut down to the cases whose ids it names. */
export function selectGroups(selection: Selection = {}): CaseGroup[] {
  const groups = suitesOf(selection).flatMap((suite) => GROUPS[suite]());
  const globs = (selection.filter ?? []).map(globOf);
  if (globs.length === 0) return groups;
  // Looking at single cases means making them all, so it is done only for a glob that names no group.
  const ofCases = globs.filter((glob) => !groups.some((group) => takesWhole(glob, group)));
  const reaches = (glob: Glob, { id }: CaseGroup): boolean => /[/-]/.test(glob.text) && glob.mayMatchUnder(`${id}/`);
  const idle = ofCases.find((glob) => !groups.some((group) => reaches(glob, group)));
  if (idle) {
    const names = groups.flatMap(
      idle.text.includes("/") ? (group) => namesOf(group).slice(2) : ({ subject }) => [subject],
    );
    throw new InputError(
      `the filter "${idle.text}" matches nothing.${suggestion(idle.text.replace(/\/?\*|\?/g, ""), names)}${idle.text.includes(",") ? " For several, repeat --filter." : ""}`,
    );
  }
  return groups.flatMap((group) => {
    if (globs.some((glob) => takesWhole(glob, group))) return [group];
    return ofCases.some((glob) => reaches(glob, group)) ? [narrowed(group, ofCases)] : [];
  });
}

/** Whether a saved case is one that some globs take. */
export const isTaken = ({ id, subject, form }: Case, globs: readonly Glob[]): boolean =>
  globs.length === 0 ||
  globs.some((glob) => [id, id.slice(0, id.lastIndexOf("/")), subject, form ?? id].some((name) => glob.matches(name)));
