// biome-ignore-all lint/suspicious/noControlCharactersInRegex: the signatures of files are made of them
import { decodeText } from "../../support/input.js";

/** A kind of file that is neither code nor source, and what to do with one. */
export interface Foreign {
  readonly name: string;
  readonly advice?: string;
}

const UNPACK = "Unpack it first";
const CONVERT = "Convert it first, as `objcopy -O binary` does";

/**
 * By the first bytes, read as Latin-1. Almost any one word is an SC140 instruction, so the two-byte marks that file-type
 * libraries go by would refuse real code, and each of these is longer.
 */
const SIGNATURES: readonly (readonly [start: RegExp, name: string, advice?: string])[] = [
  [/^!<(arch|thin)>\n/, "a library (an ar archive)", "`ar x` takes its object files out"],
  [/^PK(\x03\x04|\x05\x06)/, "a ZIP archive", UNPACK],
  [/^\x1f\x8b\x08[\0-\x1f]/, "a gzip file", UNPACK],
  [/^BZh[1-9]1AY&SY/, "a bzip2 file", UNPACK],
  [/^\xfd7zXZ\0/, "an xz file", UNPACK],
  [/^\x28\xb5\x2f\xfd/, "a Zstandard file", UNPACK],
  [/^7z\xbc\xaf\x27\x1c/, "a 7-Zip archive", UNPACK],
  [/^Rar!\x1a\x07/, "a RAR archive", UNPACK],
  [/^.{257}ustar/s, "a tar archive", UNPACK],
  [/^S\d[\dA-F]{8,}\r?(\n|$)/i, "a Motorola S-record file", CONVERT],
  [/^:[\dA-F]{10,}\r?(\n|$)/i, "an Intel HEX file", CONVERT],
  [/^MZ.{58,}PE\0\0/s, "a Windows executable"],
  [/^(\xfe\xed\xfa[\xce\xcf]|[\xce\xcf]\xfa\xed\xfe)/, "a Mach-O executable"],
  [/^\0asm\x01\0\0\0/, "a WebAssembly module"],
  [/^(looc\x03\0\0\0|cool\0\0\0\x03)/, "a CodeWarrior project file", "The executable that it builds is a .eld file"],
  [/^%PDF-\d/, "a PDF document"],
  [/^\xd0\xcf\x11\xe0\xa1\xb1/, "a Microsoft Office document"],
  [/^\x89PNG\r\n/, "a PNG image"],
  [/^\xff\xd8\xff(\xdb\0|[\xe0-\xef]..[A-Z][\w ]{3})/s, "a JPEG image"],
  [/^GIF8[79]a/, "a GIF image"],
  [/^RIFF....(WAVE|AVI |WEBP)/s, "a RIFF media file"],
];
const HEAD_BYTES = 4096;

/** What a file is by its first bytes, if that is plain. */
export function signedFormatOf(bytes: Uint8Array): Foreign | undefined {
  const head = Buffer.from(bytes.subarray(0, HEAD_BYTES)).toString("latin1");
  const found = SIGNATURES.find(([start]) => start.test(head));
  return found && { name: found[1], advice: found[2] };
}

const TEXT_NAME = /\.(asm|s|sl|inc|lst|txt|c|h)$/i;
const CONTROL = /[^\P{Cc}\t\n\f]/u;
const NUMBERS = /^(?=.*[\da-f]{3}\s|.*\d\s+\d+\s)[-\da-fx$\s.,]+$/is;
const SHORTEST_TEXT = 4;
const UNCOMMON = /[^\t\n -~]/g;
/** Text may have a few letters beyond ASCII: one in this many. */
const UNCOMMON_ONE_IN = 10;

/** A few words of code can all be printable, as `inc d0` is "xA". So text must also have lines of words, or numbers, or a name that says so. */
function isText(path: string, bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, HEAD_BYTES));
  if (text === "" || CONTROL.test(text.slice(0, -2))) return false;
  if ((text.match(UNCOMMON)?.length ?? 0) * UNCOMMON_ONE_IN > text.length) return false;
  const hasWords = /(^|\s)[a-z]{3}/i.test(text) && text.includes("\n");
  return TEXT_NAME.test(path) || (text.length > SHORTEST_TEXT && (hasWords || NUMBERS.test(text)));
}

/** What a file is, if it is plainly not raw code. */
export const foreignFormatOf = (path: string, bytes: Uint8Array): Foreign | undefined =>
  signedFormatOf(bytes) ??
  (isText(path, bytes) ? { name: "text", advice: "If it is a source, `sc140 asm` lists its words" } : undefined);

export const refusalOf = (path: string, { name, advice }: Foreign, wanted: string): string =>
  `${path} is ${name}, not ${wanted}${advice ? `. ${advice}` : ""}`;
