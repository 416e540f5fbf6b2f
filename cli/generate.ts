import { Option } from "commander";
import { FORMATS, type GenerateOptions, generate } from "../generator/export/index.js";
import { renderExport } from "../reports/commands/generate.js";
import { ENDIANS } from "../spec/endian.js";
import { command, wholeNumber } from "./command.js";
import { filterOption, seedOption, suiteOption } from "./options.js";

export default command(
  "generate",
  "Export the suites as vectors, vitest files or self-checking programs",
  "generate --format jsonl --out vectors",
  "generate --format vitest --out test/sc140",
  'generate --format elf --filter "MAC*" --endian little --out programs',
  "generate --template cases.c.hbs --suite semantics --out test/generated",
)
  .addOption(new Option("--format <format>", "what to write").choices(FORMATS))
  .option("--template <file>", "write the cases through your own Handlebars template")
  .requiredOption("--out <dir>", "the folder to write")
  .addOption(suiteOption())
  .addOption(filterOption())
  .addOption(seedOption())
  .addOption(new Option("--endian <order>", "for asm and elf: the byte order (default: big)").choices(ENDIANS))
  .option("--origin <address>", "for asm and elf: where the program's memory starts (default: 0)", wholeNumber(0))
  .action((flags: GenerateOptions & { suite?: string[] }) => {
    process.stdout.write(renderExport(generate({ ...flags, suites: flags.suite })));
  });
