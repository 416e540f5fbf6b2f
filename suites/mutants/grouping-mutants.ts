import { T } from "../../reference/core/flags.js";
import { intercept } from "../../support/intercept.js";
import { around, coreMutants, withStatus } from "./mutant.js";
import { banksByOrder, decoding, swappedSubgroups } from "./words.js";

export const GROUPING = /^parallel instructions$/;

export const GROUPING_MUTANTS = coreMutants([
  [
    "set-runs-in-sequence",
    "Each instruction of a set sees the results of those before it",
    GROUPING,
    (core) =>
      intercept(core, "execute", (execute) => (schedule) => {
        for (const operation of schedule.operations) {
          execute({ ...schedule, operations: [operation] });
          core.commit(schedule);
        }
      }),
  ],
  [
    "stores-before-loads",
    "A load sees what a store of the same set wrote",
    /^a load and a store of one byte in a set$/,
    (core) =>
      intercept(core, "execute", (execute) => (schedule) => {
        const isDalu = ({ member }: (typeof schedule.operations)[number]): boolean =>
          member?.instruction.form.group === "dalu";
        execute({
          ...schedule,
          operations: [
            ...schedule.operations.filter(isDalu),
            ...schedule.operations.filter((each) => !isDalu(each)).reverse(),
          ],
        });
      }),
  ],
  [
    "true-bit-forwarded",
    "An instruction sees the T that its own set writes",
    /^parallel instructions$|^one-word prefix$|^setting T$|^(instruction|form) CMP/,
    (core) =>
      around(
        core,
        ({ reads }) => reads.includes("T"),
        (run) => withStatus(core, T, core.registers.sr.next & T, run),
      ),
  ],
  [
    "paired-push-moves-twice",
    "Two pushes in one set move SP by 16",
    /^(instruction|form) PUSH|^stack instructions$|^pushes and pops$|^parallel/,
    (core) =>
      around(core, "PUSH", (run) => {
        const { sp } = core.registers;
        const moved = sp.next - sp.value;
        run();
        sp.next = (sp.next + moved) | 0;
      }),
  ],
  [
    "high-bits-by-order",
    "High-bank bits go to instructions in their order, not by word position",
    /^the two-word prefix$|^high registers$|^parallel/,
    decoding(banksByOrder),
  ],
  [
    "subgroups-swapped",
    "The first subgroup is taken from the odd word positions",
    /^conditional subgroups$/,
    decoding(swappedSubgroups),
  ],
  [
    "ifa-is-iff",
    "The IFA subgroup runs only when the other does not",
    /^conditional subgroups$/,
    decoding((set) => {
      const other = set.members.find(({ condition }) => condition !== "always")?.condition;
      return {
        ...set,
        members: set.members.map((member) =>
          other && member.condition === "always" ? { ...member, condition: other === "ift" ? "iff" : "ift" } : member,
        ),
      };
    }),
  ],
]);
