import { printableLines } from "../../support/text.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "amp", "<": "lt", ">": "gt", '"': "quot" };

/** XML has no way to write most control characters, so they are spelled out. */
export const escapeXml = (text: string): string =>
  printableLines(text).replace(/[&<>"]/g, (character) => `&${ENTITIES[character]};`);

/** The attributes are escaped here. The content is XML already. */
export function element(name: string, attributes: Record<string, string | number>, content = ""): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`);
  return `<${name}${written.join("")}${content === "" ? "/>" : `>${content}</${name}>`}`;
}
