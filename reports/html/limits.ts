import { spec } from "../../spec/spec.js";
import { listOf } from "../formats/phrases.js";

/** What the suite cannot judge. It is the same for every run. */
export function limitsView() {
  const pointsOf = (standing: string) =>
    [...spec.points.values()]
      .filter((point) => point.standing === standing)
      .map(({ id, statement, page, forms }) => {
        const mnemonics = [...new Set([...forms].map(({ mnemonic }) => mnemonic))];
        return { id, statement, page, scope: forms.size < spec.forms.length ? listOf(mnemonics) : "" };
      });
  const unread = spec.rules.filter(({ text }) => text === "missing");
  return [
    {
      title: "Doubtful points",
      about:
        "These rest on an inference or on another core's model. A mismatch is shown, and fails only with --strict.",
      rows: pointsOf("doubtful"),
    },
    {
      title: "Open points",
      about: "The manual leaves these undefined, contradicts itself, or is silent. They are not compared.",
      rows: pointsOf("open"),
    },
    {
      title: "Rules whose text is not known",
      about: "The manual numbers these rules, but their text could not be read. No case tests them.",
      rows: unread.map(({ id, statement, page }) => ({ id, statement, page })),
    },
    {
      title: "Errata of the manual",
      about: "Places where the manual is wrong, or disagrees with itself.",
      rows: spec.errata.map(({ page, problem }) => ({ statement: problem, page })),
    },
  ];
}
