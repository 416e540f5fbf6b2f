import { spec } from "../../spec/spec.js";
import { ruleBins } from "../rules/index.js";
import { type Bin, binOf } from "./bin.js";
import { sequencingBins } from "./credits.js";
import { exceptionBins } from "./exception-credits.js";
import { exclusionOf } from "./exclusions.js";
import { goalsOf } from "./goals.js";
import { historyBins } from "./history.js";
import { linkBins } from "./links.js";
import { setBins } from "./set-bins.js";

let bins: readonly Bin[] | undefined;

/** Every coverage bin, the excluded ones too. */
export function allBins(): readonly Bin[] {
  bins ??= [
    ...spec.forms.flatMap((form) => [
      ...["decoded", "encoded"].map((name) => binOf("encoding", form.id, name)),
      ...goalsOf(form).flatMap(({ bin }) => (bin ? [binOf(bin[0], form.id, bin[1], exclusionOf(form, bin[1]))] : [])),
    ]),
    ...setBins(),
    ...sequencingBins(),
    ...exceptionBins(),
    ...linkBins(),
    ...historyBins(),
    ...ruleBins(),
  ];
  return bins;
}
