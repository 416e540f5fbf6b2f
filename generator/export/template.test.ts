import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../cli/fixtures/sc140.js";
import { readTemplate } from "./template.js";

const CONTEXT = { seed: 1, on: true, cases: [{ steps: 2, open: { registers: { d0: "ff" } } }, { steps: 3 }] };

function render(text: string): string {
  const path = join(scratch(), "t.hbs");
  writeFileSync(path, text);
  return readTemplate(path)(CONTEXT);
}

test.each([
  ["{{seed}}{{seed}}", "11"],
  ["{{{seed}}}{{{seed}}}", "11"],
  ["{{on}}{{seed}}{{eq seed 2}}{{cases.length}}", "true1false2"],
  ["{{#if on}}{{seed}}{{/if}}{{#with cases.[0]}}{{steps}}{{/with}}", "12"],
  ["{{#each cases}}{{@index}}{{steps}}{{../seed}}{{/each}}", "021131"],
  ['{{#*inline "p"}}{{seed}}{{/inline}}{{> p}}{{> p}}', "11"],
  ["{{#each cases}}{{#if open.registers}}{{open.registers.d0}}{{else}}-{{/if}}{{/each}}", "ff-"],
  ["{{#each cases as |c|}}{{#unless c.open.registers.d0}}{{c.steps}}{{/unless}}{{/each}}", "3"],
  ["{{#each cases}}{{#each open.registers}}{{@key}}{{/each}}{{json open.registers.d0}}{{/each}}", 'd0"ff"null'],
  ["[{{identifier no.such}}{{#each (lines @root.no.such)}}x{{/each}}]", "[]"],
])("%s gives %s", (text, expected) => expect(render(text)).toBe(expected));

test.each(["{{sed}}", "{{#each cases}}{{open.registers}}{{/each}}"])(
  "%s writes what is not there, and is refused",
  (text) => expect(() => render(text)).toThrow(/t\.hbs: "\w+" not defined/),
);
