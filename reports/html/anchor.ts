import { brief } from "../../support/text.js";

/** The id under which an instruction, rule or feature opens. Names that differ get ids that differ. */
export const anchorOf = (subject: string): string =>
  `on-${brief(subject).replace(/[^a-z\d.]/gi, (character) => (character === " " ? "-" : `_${character.charCodeAt(0)}_`))}`;

export const PAGE_FILE = "index.html";
