import { spec } from "../../spec/spec.js";
import type { Case, CaseGroup } from "../contract/case.js";
import type { Label } from "../drafting/draft.js";
import { featureGroup, formGroup } from "../drafting/groups.js";
import { type Chooser, Random } from "../drafting/random.js";
import { EncodingCases } from "./cases.js";
import { aliasCases, formCases } from "./forms.js";
import { GROUPING_FAMILIES } from "./grouping.js";
import { rejectCases } from "./rejects.js";

const maker =
  (about: Omit<Label, "id" | "suite">, fill: (cases: EncodingCases, chooser: Chooser) => void) =>
  (id: string, seed: number): Case[] => {
    const cases = new EncodingCases({ id, suite: "encoding", ...about });
    fill(cases, new Random(seed, id));
    return cases.made;
  };

export const encodingGroups = (): CaseGroup[] => [
  ...spec.forms.map((form) => {
    const fill = (cases: EncodingCases, chooser: Chooser): void => {
      formCases(cases, form, chooser);
      rejectCases(cases, form, chooser);
    };
    return formGroup("encoding", form, maker({ subject: form.mnemonic, form: form.id, page: form.page }, fill));
  }),
  ...spec.aliases.map((alias) => {
    const about = { subject: alias.mnemonic, form: alias.id, page: alias.page };
    return formGroup(
      "encoding",
      alias,
      maker(about, (cases, chooser) => aliasCases(cases, alias, chooser)),
    );
  }),
  ...GROUPING_FAMILIES.map(([subject, page, fill]) =>
    featureGroup("encoding", subject, page, maker({ subject, page }, fill)),
  ),
];
