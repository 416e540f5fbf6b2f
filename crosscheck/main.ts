// Holds the tools and the core against a checkout of projects that were built with the vendor's toolchain:
//   node dist/crosscheck/main.js CHECKOUT
// It changes nothing in the checkout, and exits with 1 if anything differs.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { readElf } from "../reference/elf/read.js";
import { InputError, readBytes } from "../support/input.js";
import { printable } from "../support/text.js";
import { checkDecoding, checkListing } from "./code.js";
import type { Build, Finding } from "./finding.js";
import { checkOutputs } from "./outputs.js";
import { checkRoutines } from "./routines.js";

const PROBLEMS_SHOWN = 10;

/** The files under a folder, by their paths from it. Links are left out. */
const filesUnder = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.isFile()) return [entry.name];
    if (!entry.isDirectory() || entry.name === ".git") return [];
    return filesUnder(join(folder, entry.name)).map((path) => join(entry.name, path));
  });

function report(path: string, check: () => Finding[]): void {
  let findings: Finding[];
  try {
    findings = check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    findings = [{ summary: "could not be checked", problems: error.message.split("\n") }];
  }
  console.log(printable(path));
  for (const { summary, problems } of findings) {
    console.log(`  ${problems.length > 0 ? "FAIL" : "ok  "}  ${printable(summary)}`);
    for (const problem of problems.slice(0, PROBLEMS_SHOWN)) console.log(`          ${printable(problem)}`);
    if (problems.length > 0) process.exitCode = 1;
  }
}

const [checkout = ""] = process.argv.slice(2);
const files = statSync(checkout, { throwIfNoEntry: false })?.isDirectory() ? filesUnder(checkout).sort() : [];
const named = (pattern: RegExp): string[] => files.filter((path) => pattern.test(path));
if (named(/\.el[dn]$/i).length === 0) {
  console.error("Usage: node dist/crosscheck/main.js CHECKOUT, a folder that holds .eld or .eln files");
  process.exit(2);
}

const executables: Build[] = [];
for (const path of named(/\.el[dn]$/i)) {
  report(path, () => {
    const build = { path, elf: readElf(readBytes(join(checkout, path)), path) };
    if (build.elf.isObject) return checkDecoding(build.elf);
    executables.push(build);
    return [...checkDecoding(build.elf), checkOutputs(build, checkout, files), ...checkRoutines(build.elf)];
  });
}
for (const path of named(/\.sl$/i)) report(path, () => [checkListing(checkout, path, executables)]);
