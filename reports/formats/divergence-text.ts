import type { Divergence, NamedSet } from "../../suites/compare/divergence.js";
import { counted, firstOf, formatCount, table } from "../../support/text.js";
import type { Part } from "./parts.js";

const MOST_SETS = 12;
const MOST_GIVEN = 6;

/** Labelled lines on the first set that goes wrong. `placeOf` writes a set's address. */
export function divergenceParts(
  { set, span, earlier, needs }: Divergence,
  placeOf = (address: string): string => `$${address}`,
): Part[] {
  const cells = ({ step, address, text }: NamedSet): string[] => [`set ${formatCount(step)}`, placeOf(address), text];
  const others = span.filter(({ step }) => step !== set.step);
  const [first = "", ...rest] = table(
    [
      [...cells(set), ""],
      ...others.map((each) => [...cells(each), ""]),
      ...earlier.map((each) => [...cells(each), `; gives ${firstOf(each.gives, MOST_GIVEN).join(" ")}`]),
    ],
    4,
  );
  const hidden = `It goes wrong only after the ${counted(needs, "set")} before it, so state that no register shows is involved.`;
  return [
    ["first at", [first]],
    ["or at", rest.slice(0, others.length)],
    ["after", firstOf(rest.slice(others.length), MOST_SETS)],
    ["history", needs > 0 ? [hidden] : []],
  ];
}
