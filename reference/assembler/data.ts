import { BYTE_MASK } from "../../support/sizes.js";
import { SourceError } from "../syntax/scanner.js";
import { type Directive, type Line, readList, readString } from "./directive.js";
import type { Value } from "./statements.js";

function readDatum({ builder, scanner, place }: Line, width: number): Value | Uint8Array {
  const { column } = scanner;
  const text = scanner.attempt(() => {
    const isCharacter = scanner.peek() === "'";
    const found = readString(scanner);
    return isCharacter && found?.length === 1 && found !== "'" ? undefined : found;
  });
  if (text === undefined) return builder.value(scanner, place);
  const bytes = new Uint8Array(Math.ceil(text.length / width) * width);
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) > BYTE_MASK) throw new SourceError(`"${text[index]}" does not fit a byte`, column);
    bytes[index] = text.charCodeAt(index);
  }
  return bytes;
}

export const data = (width: number): Directive => ({
  label: "usual",
  read(line) {
    const { builder, scanner, place } = line;
    const values = readList(scanner, () => readDatum(line, width));
    builder.add({ kind: "data", place, width, values, setsBefore: builder.unit.sets.length });
  },
});

export const block: Directive = {
  label: "usual",
  read({ builder, scanner, place }) {
    const repeat = builder.value(scanner, place);
    const values = [scanner.take(",") ? builder.value(scanner, place) : new Uint8Array(1)];
    builder.add({ kind: "data", place, width: 1, values, repeat, setsBefore: builder.unit.sets.length });
  },
};

export const reserve: Directive = {
  label: "usual",
  read: ({ builder, scanner, place }) => builder.add({ kind: "reserve", place, value: builder.value(scanner, place) }),
};
