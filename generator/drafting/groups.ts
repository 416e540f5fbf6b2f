import type { Alias, Form } from "../../spec/form.js";
import type { Case, CaseGroup, Suite } from "../contract/case.js";

type Make = (prefix: string, seed: number) => Iterable<Case>;

export function formGroup(suite: Suite, form: Form | Alias, make: Make): CaseGroup {
  const { id: formId, mnemonic, name } = form;
  const page = suite === "semantics" ? form.behaviourPage : form.page;
  const id = `${suite}/${formId}`;
  return { suite, id, subject: mnemonic, title: name, page, cases: (seed) => make(id, seed) };
}

/** The group of something that is no single instruction. Its subject is its name in words. */
export function featureGroup(suite: Suite, subject: string, page: string, make: Make): CaseGroup {
  const id = `${suite}/${subject.toLowerCase().replace(/[ _]/g, "-")}`;
  return { suite, id, subject, title: subject, page, cases: (seed) => make(id, seed) };
}
