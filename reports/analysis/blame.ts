import { spec } from "../../spec/spec.js";
import { entry } from "./counts.js";
import type { Finding } from "./findings.js";
import { countsIn, type Status, statusOf, worstOf } from "./status.js";
import type { Summary } from "./summary.js";

/** The subjects of a finding's cases, and the instructions that it shows going wrong under any subject. */
export const blamedBy = (finding: Finding): string[] => [
  ...new Set([...finding.subjects.map(({ name }) => name), ...(finding.instructions ?? [])]),
];

/**
 * The status of each instruction, rule and feature. An instruction is no better than a finding that blames it, and an
 * alias is no better than the form that it spells.
 */
export function statusesOf({ subjects, forms, findings }: Summary): Map<string, Status> {
  const all = new Map<string, Status[]>(
    Object.entries(subjects).map(([name, row]) => [name, [statusOf(countsIn(row))]]),
  );
  const add = (name: string, status: Status): number => entry(all, name, () => []).push(status);
  for (const finding of findings) for (const name of blamedBy(finding)) add(name, finding.outcome);
  for (const { mnemonic, form } of spec.aliases) if (forms[form.id]) add(mnemonic, statusOf(countsIn(forms[form.id])));
  return new Map([...all].map(([name, statuses]) => [name, worstOf(statuses)]));
}
