import type { Form } from "../../spec/form.js";
import type { Pattern } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { hex8 } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import { BYTE_BITS } from "../../support/sizes.js";
import { blamedBy } from "../analysis/blame.js";
import { countsIn, type Status, statusOf, WORST_FIRST, WRONG, worstOf } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { anchorOf } from "./anchor.js";

const DIGITS = range(16);

/** The page's script paints the map from these. A prefix has no cases of its own, so it has no result. */
function occupantOf<S extends Status | "prefix">(
  name: string,
  { masks, values, words, text }: Pattern,
  status: S,
  anchor = "",
) {
  return { name, anchor, status, words, first: text.split(" ")[0], mask: masks[0] ?? 0, value: values[0] ?? 0 };
}

/** The first words of all forms: a cell for each high byte, which is marked when a form in it went wrong. */
export function opcodesView({ forms, findings }: Summary) {
  const blames = findings.flatMap((finding) => blamedBy(finding).map((name) => ({ name, outcome: finding.outcome })));
  const ownStatusOf = ({ id }: Form): Status => statusOf(countsIn(forms[id]));
  /** A finding names no form. If no form of its instruction shows it, any of them may be the one. */
  const statusOfForm = (form: Form): Status => {
    const shown = spec.forms.filter(({ mnemonic }) => mnemonic === form.mnemonic).map(ownStatusOf);
    const unshown = blames.filter(({ name, outcome }) => name === form.mnemonic && !shown.includes(outcome));
    return worstOf([ownStatusOf(form), ...unshown.map(({ outcome }) => outcome)]);
  };
  const { oneWord, twoWord } = spec.prefixes;
  const judged = spec.forms
    .map((form) => occupantOf(form.name, form.pattern, statusOfForm(form), anchorOf(form.mnemonic)))
    .sort((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status) || a.words - b.words);
  const wrong = judged.filter(({ status }) => WRONG.some((outcome) => outcome === status));
  const cellOf = (byte: number) => ({
    byte: hex8(byte),
    status: wrong.find(({ mask, value }) => (byte & (mask >> BYTE_BITS)) === value >> BYTE_BITS)?.status,
  });
  return {
    digits: DIGITS.map((digit) => digit.toString(DIGITS.length)),
    cells: range(1 << BYTE_BITS).map(cellOf),
    statuses: [...new Set(judged.map(({ status }) => status))],
    occupants: [
      ...judged,
      occupantOf("One-word prefix", oneWord.pattern, "prefix"),
      occupantOf("Two-word prefix", twoWord.pattern, "prefix"),
    ],
  };
}
