import type { Pattern } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { hex8 } from "../../support/hex.js";
import { range } from "../../support/lists.js";
import { BYTE_BITS } from "../../support/sizes.js";
import { countsIn, STATUSES, type Status, statusOf, WRONG } from "../analysis/status.js";
import type { Summary } from "../analysis/summary.js";
import { anchorOf } from "./anchor.js";

const DIGITS = range(16);
const WORST_FIRST = Object.keys(STATUSES);

/** The page's script paints the map from these. A prefix has no cases of its own, so it has no result. */
function occupantOf(name: string, { masks, values, words, text }: Pattern, status: Status | "prefix", anchor = "") {
  return { name, anchor, status, words, first: text.split(" ")[0], mask: masks[0] ?? 0, value: values[0] ?? 0 };
}

/** The first words of all forms: a cell for each high byte, which is marked when a form in it went wrong. */
export function opcodesView({ forms }: Summary) {
  const { oneWord, twoWord } = spec.prefixes;
  const judged = spec.forms
    .map(({ id, name, pattern, mnemonic }) =>
      occupantOf(name, pattern, statusOf(countsIn(forms[id])), anchorOf(mnemonic)),
    )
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
