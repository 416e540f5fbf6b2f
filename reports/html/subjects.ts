import { OPS } from "../../generator/contract/protocol.js";
import { type Alias, type Form, GROUPS, type Group } from "../../spec/form.js";
import type { Rule } from "../../spec/rules.js";
import { spec } from "../../spec/spec.js";
import { brief } from "../../support/text.js";
import { blamedBy, statusesOf } from "../analysis/blame.js";
import { byText, entry } from "../analysis/counts.js";
import { countsIn, countsText, STATUSES, type Status, statusOf } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { anchorOf } from "./anchor.js";
import { bitsView } from "./bits.js";
import { binsByOwner, binsView, type JudgedBin } from "./coverage.js";
import { findingId } from "./findings.js";
import { resultOf } from "./verdict.js";

// Instructions, rules and features: each has a tile or a row, which opens to all that the page knows about it.

const GROUP_TITLES: Record<Group, string> = {
  dalu: "Data ALU",
  address: "AGU arithmetic",
  move: "Moves",
  stack: "Stack",
  "bit-mask": "Bit mask",
  flow: "Change of flow",
  loop: "Loops",
  control: "Program control",
  prefix: "Prefix",
};

const TEXTS: Record<Rule["text"], string> = {
  whole: "",
  partial: "text known in part",
  inferred: "inferred from examples",
  missing: "text not known",
};

const MOST_LINKS = 5;
/** Replayed cases can have any subject. */
const MOST_FEATURES = 300;

function formsByMnemonic(): Map<string, (Form | Alias)[]> {
  const forms = new Map<string, (Form | Alias)[]>();
  for (const form of [...spec.forms, ...spec.aliases]) entry(forms, form.mnemonic, () => []).push(form);
  return new Map([...forms].sort(([a], [b]) => byText(a, b)));
}

/** `linkable` is the number of findings that the page shows in full. */
export function subjectsView(summary: Summary, bins: readonly JudgedBin[], linkable: number) {
  const owned = binsByOwner(bins);
  const links = new Map<string, { id: string; outcome: Status; cause: string }[]>();
  for (const [index, finding] of summary.findings.slice(0, linkable).entries()) {
    const link = { id: findingId(index), outcome: finding.outcome, cause: brief(finding.cause) };
    for (const name of blamedBy(finding)) entry(links, name, () => []).push(link);
  }
  const statuses = statusesOf(summary);

  const textOf = (name: string): string => {
    const [counts, status = "untested"] = [countsIn(summary.subjects[name]), statuses.get(name)];
    if (status === statusOf(counts)) return countsText(counts);
    const spelled = spec.aliases.filter(({ mnemonic }) => mnemonic === name).map(({ form }) => form.name);
    return `${STATUSES[status].label} ${spelled.length > 0 ? `as ${spelled.join(" or ")}` : "in the cases of others"}`;
  };

  const subjectView = (name: string) => ({
    name: brief(name),
    anchor: anchorOf(name),
    status: statuses.get(name) ?? "untested",
    text: textOf(name),
    suites: Object.entries(summary.subjects[name] ?? {}).map(([suite, counts]) => ({
      name: brief(suite),
      ...resultOf(counts),
    })),
    findings: (links.get(name) ?? []).slice(0, MOST_LINKS),
  });

  const formView = (form: Form | Alias) => ({
    name: form.name,
    page: [...new Set([form.behaviourPage, form.page])].filter(Boolean).join(", its opcode on "),
    note: form.note,
    isDoubtful: form.standing !== "firm",
    aliasOf: "form" in form && form.form.name,
    cycles: "form" in form ? "" : form.cycles.join(" / "),
    bits: bitsView(form),
    ops: OPS.flatMap((name) => {
      const counts = summary.forms[form.id]?.[name] ?? ("form" in form && summary.forms[form.form.id]?.[name]);
      return counts ? [{ name, ...resultOf(counts) }] : [];
    }),
    bins: binsView(owned.get(form.id)),
  });

  const mnemonics = formsByMnemonic();
  const instructions = [...mnemonics].map(([mnemonic, forms]) => ({
    ...subjectView(mnemonic),
    group: forms[0]?.group,
    forms: forms.map(formView),
  }));
  const rules = spec.rules.map(({ id, kind, page, statement, text, unchecked }) => ({
    ...subjectView(id),
    rule: { kind, page, statement, unchecked, caveat: TEXTS[text], bins: binsView(owned.get(id)) },
  }));
  const features = Object.keys(summary.subjects)
    .filter((name) => !mnemonics.has(name) && !spec.rules.some(({ id }) => id === name))
    .slice(0, MOST_FEATURES)
    .map(subjectView);
  const groups = [
    ...GROUPS.map((group) => ({
      title: GROUP_TITLES[group],
      tiles: instructions.filter((each) => each.group === group),
    })),
    { title: "Programs and features", tiles: features, isWide: true },
  ];
  return {
    groups: groups.filter(({ tiles }) => tiles.length > 0),
    rules,
    checksRules: summary.implementation.ops.includes("check"),
    all: [...instructions, ...rules, ...features],
    instructionSearch: searchView("instructions", [...instructions, ...features]),
    ruleSearch: searchView("rules", rules),
  };
}

/** The search box of a section, with the results that occur in it as a legend and a filter. */
export const searchView = (what: string, items: readonly { readonly status: Status }[]) => ({
  what,
  statuses: Object.keys(STATUSES)
    .map((status) => ({ status, count: items.filter((item) => item.status === status).length }))
    .filter(({ count }) => count > 0),
});
