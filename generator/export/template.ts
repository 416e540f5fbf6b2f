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

/** The part of Handlebars' code generator that is meant to be overridden. Code is text, or a list of pieces. */
interface CodeGenerator {
  nameLookup(parent: unknown, name: string, type: string): unknown;
  appendToBuffer(code: unknown, location: unknown, explicit: boolean): unknown;
}
const { JavaScriptCompiler } = Handlebars as unknown as { JavaScriptCompiler: new () => CodeGenerator };

class TextGenerator extends JavaScriptCompiler {
  /** For the blocks inside a template. */
  readonly compiler = TextGenerator;

  /** Strict mode takes every step of a path for granted, even in the condition that tests for it. */
  override nameLookup(parent: unknown, name: string, type: string): unknown {
    return ["(", parent, " == null ? undefined : ", super.nameLookup(parent, name, type), ")"];
  }

  /** Values that are not escaped are joined with +, which adds numbers. */
  override appendToBuffer(code: unknown, location: unknown, explicit: boolean): unknown {
    return super.appendToBuffer(["String(", code, ")"], location, explicit);
  }
}

const engine = Object.assign(Handlebars.create(), { JavaScriptCompiler: TextGenerator });
engine.registerHelper({
  json: (value: unknown) => JSON.stringify(value ?? null),
  eq: (a: unknown, b: unknown) => a === b,
  identifier: (text: unknown) => String(text ?? "").replace(/\W/g, "_"),
  lines: (text: unknown) => (text === undefined || text === null ? [] : String(text).split("\n")),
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
