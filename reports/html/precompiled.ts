import { createRequire } from "node:module";
import type Handlebars from "handlebars";
import { HELPERS, read, TEMPLATES } from "./assets.js";

/** The code of each template. The bundle holds the result, and so needs only the runtime of Handlebars. */
export function precompiled(): Record<string, string> {
  const { precompile } = createRequire(import.meta.url)("handlebars") as typeof Handlebars;
  // Any other name is then looked up only in the view, which saves time.
  const knownHelpers = Object.fromEntries(Object.keys(HELPERS).map((name) => [name, true]));
  const codeOf = (name: string): string =>
    // Indentation is for the reader of the template, and would be a fifth of the page.
    String(
      precompile(read(`templates/${name}.hbs`).replace(/^ +/gm, ""), {
        strict: true,
        knownHelpers,
        knownHelpersOnly: true,
      }),
    );
  return Object.fromEntries(TEMPLATES.map((name) => [name, codeOf(name)]));
}
