import type { Mutant } from "../../suites/mutants/mutant.js";
import { formatCount, table } from "../../support/text.js";

/**
 * `killed`: a case failed. `misblamed`: one did, but the first finding names something else.
 * `doubtful`: it changes only doubtful values. `equivalent`: it changes nothing that can be judged, for a known reason.
 */
const FATES = ["killed", "doubtful", "equivalent", "misblamed", "survived"] as const;
type Fate = (typeof FATES)[number];

export interface Trial {
  readonly mutant: Mutant;
  readonly fate: Fate;
  /** The first finding's cause, for a named mutant. */
  readonly cause?: string;
}

export const isEscape = ({ fate }: Trial): boolean => fate === "survived" || fate === "misblamed";

const FATE_WIDTH = Math.max(...FATES.map(({ length }) => length));

export function trialLine({ mutant, fate, cause }: Trial): string {
  const detail =
    fate === "equivalent" ? mutant.equivalent : cause === undefined ? mutant.description : `first finding: ${cause}`;
  return `${fate.padEnd(FATE_WIDTH)}  ${mutant.name}  (${detail})`;
}

export function mutationSummary(trials: readonly Trial[]): string {
  const row = (label: string, named: boolean): string[] => [
    label,
    ...FATES.map((fate) =>
      formatCount(trials.filter((each) => each.fate === fate && Boolean(each.mutant.blame) === named).length),
    ),
  ];
  const escapes = trials.filter(isEscape);
  const verdict = escapes.length === 0 ? ["No survivors."] : ["Survivors:", ...escapes.map(trialLine)];
  return ["", ...table([["mutants", ...FATES], row("named", true), row("mechanical", false)]), "", ...verdict, ""].join(
    "\n",
  );
}
