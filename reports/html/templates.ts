import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { runInThisContext } from "node:vm";
import type Handlebars from "handlebars";
import { HELPERS, read, STYLES, type Template } from "./assets.js";
import { precompiled } from "./precompiled.js";

/** Handlebars is loaded only here, so that a command that writes no page does not wait for it. */
function load(): typeof Handlebars {
  const handlebars = (createRequire(import.meta.url)("handlebars/runtime") as typeof Handlebars).create();
  handlebars.registerHelper(HELPERS);
  for (const [name, code] of Object.entries(precompiled()))
    handlebars.registerPartial(name, handlebars.template(runInThisContext(`(${code})`)));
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
