import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execute } from "../reference/host/execute.js";
import type { Streams } from "../reference/host/streams.js";
import { counted } from "../support/text.js";
import type { Build, Finding } from "./finding.js";

const SILENT: Streams = { input: () => 0, output() {}, error() {} };

/** Runs an executable in a copy of the checkout, and compares what it writes with what the vendor's simulator saved. */
export function checkOutputs({ path, elf }: Build, checkout: string, files: readonly string[]): Finding {
  const copy = mkdtempSync(join(tmpdir(), "sc140-vendor-"));
  try {
    for (const file of files) {
      const target = join(copy, file);
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, readFileSync(join(checkout, file)));
      // A file that is written then shows by its time, even if it comes out the same.
      utimesSync(target, 0, 0);
    }
    const problems: string[] = [];
    const folder = join(copy, dirname(path));
    const { core, status, failure } = execute(elf, {
      root: copy,
      folder,
      streams: SILENT,
      warn: (text) => problems.push(text),
    });
    if (failure) problems.push(failure);
    const written = readdirSync(copy, { recursive: true, encoding: "utf8" }).filter((file) => {
      const stats = statSync(join(copy, file));
      return stats.isFile() && stats.mtimeMs > 0;
    });
    const verdicts = written.map((file) => {
      const ours = readFileSync(join(copy, file));
      if (!existsSync(join(checkout, file))) return `${file} (no saved file to compare with)`;
      const isSame = ours.equals(readFileSync(join(checkout, file)));
      if (!isSame) problems.push(`${file} differs from the saved file`);
      return `${file} (${counted(ours.length, "byte")}, ${isSame ? "identical" : "different"})`;
    });
    const summary = `ran ${counted(core.sets, "set")}, exit status ${status}, wrote ${verdicts.join(", ") || "no file"}`;
    return { summary, problems };
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
