import { join } from "node:path";
import { TWO_31 } from "../../reference/core/bits.js";
import type { Endian } from "../../spec/endian.js";
import { dollarHex } from "../../support/hex.js";
import { InputError, suggestion } from "../../support/input.js";
import { jsonText } from "../../support/json.js";
import { PACKAGE_NAME, SUITE_VERSION } from "../../support/package.js";
import { type Suite, suitesWithoutHello } from "../contract/case.js";
import { DEFAULT_SEED } from "../drafting/random.js";
import { VECTORS_UNIT } from "../placement/layout.js";
import { type Selection, selectGroups, suitesOf } from "../select.js";
import { chaptersOf } from "./chapters.js";
import { extensionOf, templateExporter } from "./custom.js";
import type { Exporter } from "./exporter.js";
import { Folder } from "./folder.js";
import { jsonlExporter } from "./jsonl.js";
import { type Contents, Ledger } from "./ledger.js";
import { programExporter } from "./programs.js";

import { machineOf, PROGRAM_BYTES } from "./selfcheck/state.js";
import { vitestExporter } from "./vitest.js";

export const FORMATS = ["jsonl", "vitest", "asm", "elf"] as const;
type Format = (typeof FORMATS)[number];

export interface GenerateOptions extends Selection {
  /** The folder to write. */
  readonly out: string;
  /** Needed unless there is a template. */
  readonly format?: Format;
  /** The path of a Handlebars template, which then writes the files in place of the format. */
  readonly template?: string;
  readonly seed?: number;
  /** For asm and elf: the byte order, by default big, and the lowest address, by default 0. */
  readonly endian?: Endian;
  readonly origin?: number;
}

export interface Generated extends Contents {
  /** The manifest's path. */
  readonly manifest: string;
  /** The suites that were left out whole, as programs cannot hold them. */
  readonly omittedSuites: readonly Suite[];
  /** Files of an earlier export that are no part of this one. Those that someone has changed are kept. */
  readonly removed: readonly string[];
  readonly kept: readonly string[];
}

const MANIFEST_FORMAT = 1;
const NOT_IN_PROGRAMS: readonly Suite[] = ["encoding", "interrupts", "eonce", "rules"];
/** Above this, an address would be negative in a data register. */
const LAST_ORIGIN = TWO_31 - PROGRAM_BYTES;

interface Plan {
  /** Exports of different kinds can share a folder, each with a manifest of its own. */
  readonly kind: string;
  readonly exporter: Exporter;
  readonly target?: { readonly endian: Endian; readonly origin: number };
}

function planOf(options: GenerateOptions, seed: number): Plan {
  const { format, template, endian = "big", origin = 0 } = options;
  if (format !== undefined && !FORMATS.includes(format))
    throw new InputError(`no format is named "${format}".${suggestion(format, FORMATS)}`);
  if (template === undefined && (format === "asm" || format === "elf")) {
    // VBA points at the origin.
    if (origin % VECTORS_UNIT !== 0 || origin < 0 || origin > LAST_ORIGIN)
      throw new InputError(
        `the origin must be a multiple of ${dollarHex(VECTORS_UNIT)}, up to ${dollarHex(LAST_ORIGIN)}`,
      );
    const exporter = programExporter(format, machineOf(seed, endian, origin));
    return { kind: format, exporter, target: { endian, origin } };
  }
  if ((options.endian ?? options.origin) !== undefined)
    throw new InputError("--endian and --origin are for the programs of --format asm and elf");
  if (template !== undefined) {
    if (format === "elf") throw new InputError("a template writes text, so it cannot go with --format elf");
    const extension = extensionOf(template) ?? (format === "vitest" ? "test.ts" : (format ?? "txt"));
    return { kind: `template-${extension}`, exporter: templateExporter(template, extension) };
  }
  if (!format) throw new InputError(`give --format (${FORMATS.join(", ")}) or --template`);
  return { kind: format, exporter: format === "jsonl" ? jsonlExporter : vitestExporter(options) };
}

/** Exports the suites into a folder, one file for each instruction or rule. The same options give the same bytes. */
export function generate(options: GenerateOptions): Generated {
  const { out, seed = DEFAULT_SEED, filter = [] } = options;
  const { kind, exporter, target } = planOf(options, seed);
  // Only the vitest files can ask an implementation what it offers.
  const selection = kind === "vitest" ? options : { suites: suitesWithoutHello(options), filter };
  const selected = selectGroups(selection);
  const omittedSuites = target ? NOT_IN_PROGRAMS.filter((name) => selected.some(({ suite }) => suite === name)) : [];
  const groups = selected.filter(({ suite }) => !omittedSuites.includes(suite));
  const manifest = `manifest-${kind}.json`;
  const folder = new Folder(out, manifest);
  try {
    const ledger = new Ledger(folder);
    exporter.begin?.(ledger);
    for (const chapter of chaptersOf(groups, seed)) exporter.chapter(chapter, ledger);
    const contents = ledger.contents();
    if (contents.cases === 0) {
      const why = contents.omitted.map(({ why }) => ` ${why}`).join("");
      const suites = omittedSuites.length > 0 ? ` Programs cannot hold the ${omittedSuites.join(" or ")} suite.` : "";
      throw new InputError(`none of the selected cases can be exported.${why}${suites}`);
    }
    const head = { format: MANIFEST_FORMAT, package: PACKAGE_NAME, version: SUITE_VERSION, kind, seed };
    const record = { ...head, suites: suitesOf(selection), filter, ...target, omittedSuites, ...contents };
    const changes = folder.commit(jsonText(record));
    return { ...contents, ...changes, omittedSuites, manifest: join(out, manifest) };
  } finally {
    folder.close();
  }
}
