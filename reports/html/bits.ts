import type { Alias, Form } from "../../spec/form.js";
import type { AddressMode, FormOperand } from "../../spec/operands.js";
import { type BitPlace, WORD_BITS } from "../../spec/pattern.js";
import { entry } from "../analysis/counts.js";

/** The stylesheet has this many colours for fields. */
const HUES = 4;

const placesOfMode = (mode: AddressMode | undefined): BitPlace[] =>
  [mode?.base, mode?.index, mode?.offset].flatMap((part) => part?.places ?? []);

function placesOf(operand: FormOperand): readonly BitPlace[] {
  if (operand.kind === "register") return operand.register.places;
  if (operand.kind === "memory") return [...operand.mode.places, ...operand.mode.values.flatMap(placesOfMode)];
  return operand.number.places;
}

/** A form's opcode as the manual draws it, with the operand that each letter belongs to. */
export function bitsView(listed: Form | Alias) {
  const { operands, loop } = "form" in listed ? listed.form : listed;
  const words = listed.pattern.text.split(" ");
  const fields = [
    ...operands.map((operand) => ({ name: operand.name, places: placesOf(operand) })),
    ...operands.flatMap((operand) => (operand.kind === "register" && operand.sign) || []),
    ...(loop ? [{ name: "loop number", places: loop.places }] : []),
  ];
  // An alias may fix some of its form's fields.
  const free = listed.pattern.letters;
  const namesByLetters = new Map<string, string[]>();
  for (const { name, places } of fields) {
    const symbols = new Set(places.map(({ word, bit }) => words[word]?.[WORD_BITS - 1 - bit] ?? ""));
    const letters = [...symbols].filter((symbol) => free.has(symbol)).join(" ");
    if (letters) entry(namesByLetters, letters, () => []).push(name);
  }
  const legend = [...namesByLetters].map(([letters, names], index) => ({
    letters,
    hue: `f${index % HUES}`,
    name: names.join(","),
  }));
  if (listed.pattern.serialMask) legend.push({ letters: "*", hue: "serial", name: "serial grouping" });
  // The page has thousands of these, too many for a template. A symbol is a digit, * or a letter, and needs no escape.
  const cellOf = (symbol: string): string => {
    const hue = legend.find(({ letters }) => letters.includes(symbol))?.hue;
    return hue ? `<i class="${hue}">${symbol}</i>` : `<i>${symbol}</i>`;
  };
  return {
    text: listed.pattern.text,
    words: words.map((word) => [...word].map(cellOf).join("")),
    legend,
  };
}
