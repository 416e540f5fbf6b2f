import { decodeText, InputError, readBytes } from "../../support/input.js";
import { type AssembleOptions, AssemblyError, assemble, type Program } from "../assembler/assemble.js";
import { Core } from "../core/core.js";
import { refusalOf, signedFormatOf } from "../elf/foreign.js";
import { type Elf, isElf, readElf } from "../elf/read.js";

/** What a core can be loaded with. */
export type Image = Program | Elf;

const ELF_NAME = /\.(eld|eln|elf)$/i;

/** By its name too, so that a damaged ELF file is not taken for something else. */
export const isElfFile = (path: string, bytes: Uint8Array): boolean => isElf(bytes) || ELF_NAME.test(path);

/** Assembles the bytes of a file, in any encoding that editors save. */
export function assembleFile(
  path: string,
  options: AssembleOptions = {},
  bytes: Uint8Array = readBytes(path),
): Program {
  if (isElf(bytes)) throw new InputError(`${path} is an ELF file, not assembly source`);
  const foreign = signedFormatOf(bytes);
  if (foreign) throw new InputError(refusalOf(path, foreign, "assembly source or an ELF file"));
  const text = decodeText(bytes);
  if (text.includes("\0")) throw new InputError(`${path} is a binary file, not assembly source`);
  return assemble(text, { ...options, file: path });
}

/** As `assembleFile`, but errors in the source are returned. */
export function tryAssembleFile(path: string, options: AssembleOptions, bytes: Uint8Array): Program | AssemblyError {
  try {
    return assembleFile(path, options, bytes);
  } catch (error) {
    if (error instanceof AssemblyError) return error;
    throw error;
  }
}

/** Reads an ELF file, or assembles a source. */
export function readImage(path: string, options: AssembleOptions = {}): Image {
  const bytes = readBytes(path);
  return isElfFile(path, bytes) ? readElf(bytes, path) : assembleFile(path, options, bytes);
}

/** Resets a core, a new one by default, puts an image in its memory, and points PC at the entry. */
export function load(image: Image, core: Core = new Core()): Core {
  core.reset(image.endian);
  for (const { address, bytes } of image.segments) core.memory.writeBytes(address, bytes);
  core.registers.jumpTo(image.entry);
  return core;
}
