import { type Case, isOp } from "../../generator/contract/case.js";
import { formFeature } from "../../generator/coverage/goals.js";
import { spec } from "../../spec/spec.js";

/** With more instructions than this, the case's own page says more than theirs. */
const MOST_FORMS = 3;

/** Where the manual describes what went wrong: the features that the finding names, and then the instructions. */
export function pagesOf(testCase: Case, scope: readonly string[]): string {
  if (isOp(testCase, "check")) return testCase.page;
  const forms = spec.forms.filter((form) => testCase.features.includes(formFeature(form)));
  const own =
    forms.length === 0 || forms.length > MOST_FORMS || (!isOp(testCase, "execute") && testCase.form)
      ? [testCase.page]
      : forms.map((form) => (isOp(testCase, "execute") ? form.behaviourPage : form.page));
  const pages = [...scope.map((feature) => spec.topics.get(feature) ?? ""), ...own].flatMap((each) => each.split(" "));
  return [...new Set(pages)].filter(Boolean).join(" ");
}
