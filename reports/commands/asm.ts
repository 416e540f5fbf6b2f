import { rawBinary } from "../../reference/assembler/binary.js";
import { listing } from "../../reference/assembler/listing.js";
import type { Program } from "../../reference/assembler/program.js";
import { writeElf } from "../../reference/elf/write.js";
import { printable } from "../../support/text.js";

/** The ways to write an assembled program. */
export const PROGRAM_FORMATS = {
  listing: (program: Program): Uint8Array =>
    Buffer.from(Array.from(listing(program), (line) => `${printable(line)}\n`).join("")),
  bin: rawBinary,
  elf: writeElf,
};
export type ProgramFormat = keyof typeof PROGRAM_FORMATS;

/** The format that an output file's name suggests. */
export function formatFor(output: string | undefined): ProgramFormat {
  if (output === undefined || /\.(lst|txt)$/i.test(output)) return "listing";
  return /\.bin$/i.test(output) ? "bin" : "elf";
}
