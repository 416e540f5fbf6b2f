import { statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { InputError, readText } from "../../support/input.js";
import { SourceError } from "../syntax/scanner.js";
import { type Line, readString } from "./directive.js";

export function readInclude({ builder, scanner, place }: Line): void {
  const { column } = scanner;
  const { file, includeFolders = [] } = builder.unit.options;
  const written = readString(scanner) ?? scanner.match(/<[^>]*>/y)?.slice(1, -1) ?? scanner.match(/[^\s;]+/y);
  const name = (written ?? scanner.expected("a file name")).replaceAll("\\", "/");
  if (file === undefined) throw new SourceError("INCLUDE works only in a source that is a file", place.column);
  const paths = isAbsolute(name) ? [name] : [dirname(place.file), ...includeFolders].map((each) => join(each, name));
  const path = paths.find(isFile);
  if (!path) throw new SourceError(`found no file to include at ${paths.join(" or ")}`, column);
  let text: string;
  try {
    text = readText(path);
  } catch (error) {
    throw error instanceof InputError ? new SourceError(error.message, column) : error;
  }
  builder.budget.nested(place, () => builder.readFile(text, path));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
