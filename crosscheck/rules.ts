// Holds the rule checker against a checkout of projects that were built with the vendor's toolchain:
//   node dist/crosscheck/rules.js CHECKOUT
// Nothing there may break a rule, as written or when run, and each NOP that the compiler marked must be missed when
// it is taken out. It changes nothing in the checkout, and exits with 1 if any of that fails.
import { cpSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execute } from "../reference/host/execute.js";
import { readImage } from "../reference/host/load.js";
import { checkSource, isError, type Violation } from "../reference/rules/check.js";
import { checkFile, runChecker } from "../reference/rules/files.js";
import { DIAGNOSTICS } from "../reports/commands/check.js";
import { readText } from "../support/input.js";
import { counted, printable } from "../support/text.js";

/** The compiler names a rule with underscores, or one of two stalls. */
const MARKED_NOP = /^\s+nop\s*;\[\d+,\d+\]\s*(\S.*?)\s*$/i;
const STALLS: Record<string, string> = { "AGU stall": "A.2", "TBIT stall": "T.1" };

function say(passed: boolean, text: string): void {
  console.log(`  ${passed ? "ok  " : "FAIL"}  ${printable(text)}`);
  if (!passed) process.exitCode = 1;
}

function sayClean(what: string, violations: readonly Violation[]): void {
  say(!violations.some(isError), `${what}: ${counted(violations.length, "violation")}`);
  process.stdout.write(DIAGNOSTICS.text(violations));
}

function removeNops(path: string): void {
  const lines = readText(path).split("\n");
  for (const [index, line] of lines.entries()) {
    const mark = MARKED_NOP.exec(line)?.[1];
    if (!mark) continue;
    const rule = STALLS[mark] ?? mark.replaceAll("_", ".");
    const found = checkSource(lines.with(index, "").join("\n"), { file: path });
    const names = found.map((each) => `${each.rule} ${each.severity}`).join(", ") || "nothing";
    say(
      found.some((each) => each.rule === rule),
      `without the NOP of line ${index + 1} (${mark}): ${names}`,
    );
  }
}

/** A program writes files, so it runs in a copy. */
function run(checkout: string, path: string): void {
  const root = mkdtempSync(join(tmpdir(), "sc140-rules-"));
  try {
    cpSync(checkout, root, { recursive: true });
    const image = readImage(join(root, path));
    const checker = runChecker(path, image);
    const streams = { input: () => 0, output() {}, error() {} };
    const { core, failure } = execute(image, {
      root,
      folder: join(root, dirname(path)),
      streams,
      observers: [checker],
    });
    if (failure) say(false, failure);
    sayClean(`run of ${counted(core.sets, "set")}`, checker.violations());
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

const [checkout = ""] = process.argv.slice(2);
const isFolder = statSync(checkout, { throwIfNoEntry: false })?.isDirectory();
const all = isFolder ? readdirSync(checkout, { recursive: true, encoding: "utf8" }) : [];
const files = all.filter((path) => /\.(sl|el[dn])$/i.test(path)).sort();
if (files.length === 0) {
  console.error("Usage: node dist/crosscheck/rules.js CHECKOUT, a folder that holds .sl, .eld or .eln files");
  process.exit(2);
}
for (const path of files) {
  console.log(printable(path));
  sayClean("as written", checkFile(join(checkout, path)));
  if (/\.sl$/i.test(path)) removeNops(join(checkout, path));
  if (/\.eld$/i.test(path)) run(checkout, path);
}
