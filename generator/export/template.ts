import { fileURLToPath } from "node:url";
import Handlebars from "handlebars";
import { InputError, readText } from "../../support/input.js";

/** What every template is told. */
export interface Heading {
  readonly package: string;
  readonly version: string;
  readonly seed: number;
  readonly suite: string;
  /** The file's name without its folder and extension. */
  readonly name: string;
  readonly subject: string;
  readonly page: string;
}

export type Template = (context: object) => string;

const engine = Handlebars.create();
engine.registerHelper({
  json: (value: unknown) => JSON.stringify(value ?? null),
  eq: (a: unknown, b: unknown) => a === b,
  identifier: (text: unknown) => String(text).replace(/\W/g, "_"),
  lines: (text: unknown) => String(text).split("\n"),
});

/** Nothing is escaped, as the output is code. A name that the context lacks is an error, and not an empty string. */
export function readTemplate(path: string): Template {
  const explained = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw new InputError(`${path}: ${(error as Error).message}`);
    }
  };
  const text = readText(path);
  const render = engine.compile(
    explained(() => engine.parseWithoutProcessing(text)),
    { noEscape: true, strict: true },
  );
  return (context) => explained(() => render(context));
}

const templates = new Map<string, Template>();

export function builtIn(name: string): Template {
  if (!templates.has(name))
    templates.set(name, readTemplate(fileURLToPath(new URL(`templates/${name}.hbs`, import.meta.url))));
  return templates.get(name)!;
}
