import { PACKAGE_NAME, SUITE_VERSION } from "../../support/package.js";
import type { Case, CaseGroup } from "../contract/case.js";
import type { Heading } from "./template.js";

/** The groups of one instruction, rule or feature in one suite. They make one file. */
export interface Chapter {
  /** From the export's folder, without an extension. */
  readonly path: string;
  readonly heading: Heading;
  readonly groups: readonly CaseGroup[];
}

/** Windows takes these for devices, whatever follows the first dot. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/;

/** A name that is safe, and distinct, on every file system and in every shell. */
export const fileNameOf = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[^a-z\d.-]|^[.-]|\.$/g, "_")
    .replace(DEVICE, "$1_");

export function chaptersOf(groups: readonly CaseGroup[], seed: number): Chapter[] {
  const byPath = new Map<string, CaseGroup[]>();
  for (const group of groups) {
    const path = `${group.suite}/${fileNameOf(group.id.split("/")[1]!)}`;
    byPath.set(path, [...(byPath.get(path) ?? []), group]);
  }
  return [...byPath].map(([path, own]) => {
    const all = (values: string[]): string[] => [...new Set(values)].filter(Boolean);
    const [suite = "", name = ""] = path.split("/");
    const subject = all(own.map((group) => group.subject)).join(", ");
    const page = all(own.flatMap((group) => group.page.split(" "))).join(" ");
    const heading = { package: PACKAGE_NAME, version: SUITE_VERSION, seed, suite, name, subject, page };
    return { path, heading, groups: own };
  });
}

export function* casesIn({ groups, heading }: Chapter): Generator<Case> {
  for (const group of groups) yield* group.cases(heading.seed);
}
