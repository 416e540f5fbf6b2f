import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type Handlebars from "handlebars";
import { counted, formatCount } from "../../support/text.js";
import { STATUSES, type Status } from "../analysis/status.js";

const TEMPLATES = [
  "frame",
  "page",
  "comparison",
  "compared",
  "verdict",
  "bar",
  "search",
  "findings",
  "finding",
  "headline",
  "instructions",
  "rules",
  "opcodes",
  "coverage",
  "points",
  "limits",
  "subject",
  "bins",
] as const;
type Template = (typeof TEMPLATES)[number];

/** In the order of the cascade. */
const STYLES = [
  "base",
  "parts",
  "verdict",
  "findings",
  "subjects",
  "dialog",
  "opcodes",
  "coverage",
  "comparison",
  "narrow",
];

/** A browser hashes a script or a style with LF line ends, whatever a checkout made of them. */
const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8").replaceAll("\r", "");

/** Handlebars is loaded only here, so that a command that writes no page does not wait for it. */
function load(): typeof Handlebars {
  const handlebars = (createRequire(import.meta.url)("handlebars") as typeof Handlebars).create();
  const mark = (status: Status): string => `<i class="mark" aria-hidden="true">${STATUSES[status].mark}</i>`;
  const helpers = {
    number: formatCount,
    counted: (count: number, noun: string) => counted(count, noun),
    mark: (status: Status) => new handlebars.SafeString(mark(status)),
    labelOf: (status: Status) => STATUSES[status].label,
  };
  handlebars.registerHelper(helpers);
  // Any other name is then looked up only in the view, which saves time.
  const knownHelpers = Object.fromEntries(Object.keys(helpers).map((name) => [name, true]));
  for (const name of TEMPLATES) {
    // Indentation is for the reader of the template, and would be a fifth of the page.
    const source = read(`templates/${name}.hbs`).replace(/^ +/gm, "");
    handlebars.registerPartial(
      name,
      handlebars.compile(source, { strict: true, knownHelpers, knownHelpersOnly: true }),
    );
  }
  return handlebars;
}

let loaded: typeof Handlebars | undefined;

export function render(name: Template, view: object): string {
  loaded ??= load();
  return (loaded.partials[name] as Handlebars.TemplateDelegate)(view);
}

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** Puts a body into a page that loads nothing, and can run no script or style but its own. */
export function framed(title: string, sections: Readonly<Record<string, string>>, body: string): string {
  const style = STYLES.map((name) => read(`styles/${name}.css`)).join("\n");
  const script = read("script.js");
  const policy = `default-src 'none'; style-src ${hashOf(style)}; script-src ${hashOf(script)}; img-src data:; base-uri 'none'; form-action 'none'`;
  return render("frame", { title, sections, body, style, script, policy });
}
