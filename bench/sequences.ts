// The size of the sequences suite, and how much of its long programs stays firm.
import { type Case, isOp } from "../generator/contract/case.js";
import { DEFAULT_SEED } from "../generator/drafting/random.js";
import { selectGroups } from "../generator/select.js";
import { firmShareOf } from "../generator/sequences/firmness.js";
import { sumBy } from "../support/lists.js";

const stepsOf = ({ request }: Case<"execute">): number => request.steps;

console.table(
  selectGroups({ suites: ["sequences"] }).map((group) => {
    const cases = [...group.cases(DEFAULT_SEED)].filter((each) => isOp(each, "execute"));
    return {
      group: group.subject,
      cases: cases.length,
      steps: sumBy(cases, stepsOf),
      "most steps": cases.reduce((most, each) => Math.max(most, stepsOf(each)), 0),
      "words of code": sumBy(cases, ({ words }) => words.length),
      "firm %": Number((100 * firmShareOf(cases)).toFixed(1)),
    };
  }),
);
