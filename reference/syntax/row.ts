import { hex16, hex32 } from "../../support/hex.js";
import { MAX_SET_WORDS } from "../encoding/instruction.js";

export const wordsText = (words: readonly number[]): string => words.map(hex16).join(" ");

const CONTENTS_WIDTH = wordsText(new Array<number>(MAX_SET_WORDS).fill(0)).length;

/** A line of a listing or a disassembly. */
export const row = (address: number, contents: string, text: string): string =>
  `${hex32(address)}  ${contents.padEnd(CONTENTS_WIDTH)}  ${text}`.trimEnd();
