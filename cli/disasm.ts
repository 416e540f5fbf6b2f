import { codeOf, disassemble, rawCode } from "../reference/disassembler/disassemble.js";
import { foreignFormatOf, refusalOf } from "../reference/elf/foreign.js";
import { isElf, readElf } from "../reference/elf/read.js";
import { isElfFile } from "../reference/host/load.js";
import { processStreams } from "../reference/host/streams.js";
import type { Endian } from "../spec/endian.js";
import { InputError, readBytes } from "../support/input.js";
import { LineWriter } from "../support/line-writer.js";
import { counted } from "../support/text.js";
import { collect, command } from "./command.js";
import { endianOption, parseAddress } from "./source-options.js";

interface Flags {
  readonly section?: readonly string[];
  readonly raw?: boolean;
  readonly address?: number;
  readonly endian?: Endian;
}

export default command(
  "disasm",
  "disassemble an ELF file or a raw binary",
  "disasm project.eld --section .text",
  "disasm boot.bin --address 0x1000",
)
  .argument("<file>", "an ELF executable, an object file or a raw binary")
  .option("--section <name>", "only this section of an ELF file; may be repeated (default: all code)", collect)
  .option("--raw", "take the file as a raw binary, whatever it looks like")
  .option("--address <address>", "where a raw binary starts (default: 0)", parseAddress)
  .addOption(endianOption("byte order of a raw binary (default: big)"))
  .action((file: string, { section, raw, address, endian }: Flags) => {
    const bytes = readBytes(file);
    const isRaw = raw || !isElfFile(file, bytes);
    const foreign = raw || isElf(bytes) ? undefined : foreignFormatOf(file, bytes);
    if (foreign) throw new InputError(`${refusalOf(file, foreign, "code")}. --raw reads it as code all the same`);
    if (isRaw && section) throw new InputError(`--section is for ELF files, and ${file} is a raw binary`);
    if (!isRaw && (address !== undefined || endian)) {
      throw new InputError(`--address and --endian are for raw binaries, and ${file} is an ELF file`);
    }
    const stretches = isRaw ? [rawCode(bytes, address ?? 0, endian ?? "big")] : codeOf(readElf(bytes, file), section);
    const tally = { sets: 0, unknownWords: 0 };
    const output = new LineWriter(processStreams.output);
    for (const code of stretches) for (const line of disassemble(code, tally)) output.add(line);
    output.add(`; ${counted(tally.sets, "set")}, ${counted(tally.unknownWords, "unknown word")}`);
    output.flush();
    if (isRaw && !raw && tally.unknownWords > tally.sets)
      process.stderr.write(
        "sc140: warning: much of the file is no SC140 code. Is it data, or of another byte order?\n",
      );
  });
